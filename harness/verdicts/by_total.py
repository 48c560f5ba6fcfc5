"""Judges each configuration's counts by their geometric mean, for a gate that asks for that."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from statistics import fmean

from harness.verdicts.counts import (
    LEAST_SHARE,
    Counts,
    counts_in,
    functions_in,
    log_ratio,
    nights_with,
)
from harness.verdicts.finding import IMPROVEMENT, NOTE, REGRESSION, Caveat, Finding
from harness.verdicts.history import History, since_accept
from harness.verdicts.records import Campaign, Run
from solver.specs.spelling import counted

# Far below any change in a count, and far above the rounding of their logarithms.
_ROUNDING = 1e-13


def by_total(history: History, counts: Counts) -> list[Finding]:
    """What rose or fell on one instance becomes a note, unless it has no ratio."""
    found, pooled = list[Finding](), set()
    excused = {(f.kind, f.subject()) for f in counts.findings if f.caveat == Caveat.SAME_BUILD}
    for name, runs in series_of(history, counts):
        runs = [run for run in runs if (name, run.subject) not in excused]
        pooled |= {(name, run.subject) for run in runs}
        found += _judged(history, name, runs) if runs else ()
    for finding in counts.findings:
        has_ratio = log_ratio(finding.before or 0, finding.after or 0) is not None
        is_pooled = has_ratio and (finding.kind, finding.subject()) in pooled
        found.append(finding.qualified(Caveat.POOLED, NOTE).since(None) if is_pooled else finding)
    return found


def series_of(history: History, counts: Counts | None = None) -> Iterator[tuple[str, list[Run]]]:
    """Each configuration's steady counts, with a run for each of its instances."""
    series = defaultdict[tuple[object, str], list[Run]](list)
    varying = {
        (key, name) for name, keys in (counts.varying if counts else {}).items() for key in keys
    }
    for key in history.measured:
        for name, run in {n: own for own in history.current.solved(key) for n in own.gated}.items():
            if (key, name) not in varying:
                series[key.configuration, name].append(run)
    return ((name, runs) for (_, name), runs in series.items())


def _loss(run: Run, name: str, earlier: Campaign | None, later: Campaign) -> float | None:
    """As a logarithm, which is positive if it got worse."""
    then, now = (
        counts_in(c.runs.get(run.key, ()), name, run) if c else [] for c in (earlier, later)
    )
    size = log_ratio(then[0].value, now[0].value) if then and now else None
    return size if size is None or now[0].better == "less" else -size


def _allowed(history: History, name: str, runs: Sequence[Run]) -> float:
    count = runs[0].gated[name]
    share = max(history.gate.tolerance, LEAST_SHARE * bool(count.counted_with))
    return _ROUNDING + (math.log1p(share) if count.better == "less" else -math.log1p(-share))


def best_night(history: History, name: str, runs: Sequence[Run]) -> tuple[Campaign, float]:
    """And the loss since. It is chained from night to night, so that a new instance makes none."""
    allowed, later = _allowed(history, name, runs), history.current
    best, most, lost = later, 0.0, 0.0
    for night in reversed(since_accept(history.baselines)):
        if losses := [loss for r in runs if (loss := _loss(r, name, night, later)) is not None]:
            # A larger step on a green night was no fault of the build's.
            if fmean(losses) > allowed and later is not history.current:
                break
            lost, later = lost + fmean(losses), night
            best, most = (night, lost) if lost > most + _ROUNDING else (best, most)
    return best, most


def _judged(history: History, name: str, runs: list[Run]) -> Iterator[Finding]:
    nights = [next(nights_with(history, run, name), None) for run in runs]
    each = (
        _loss(run, name, night, history.current) for run, night in zip(runs, nights, strict=True)
    )
    if not (losses := [loss for loss in each if loss is not None]):
        return
    loss, allowed, count = fmean(losses), _allowed(history, name, runs), runs[0].gated[name]
    since, caveat = min(filter(None, nights), key=history.baselines.index), None
    least = math.log1p(LEAST_SHARE) if count.counted_with else _ROUNDING
    if loss <= allowed:
        best, lost = best_night(history, name, runs)
        if lost > allowed:
            loss, since, caveat = lost, best, Caveat.DRIFT
        elif loss > least:
            caveat = Caveat.TOLERATED
        elif loss >= -least:
            return
    ratio = math.exp(loss if count.better == "less" else -loss)
    severity = NOTE if caveat == Caveat.TOLERATED else REGRESSION if loss > 0 else IMPROVEMENT
    message = f"{ratio - 1:+.2%} in the geometric mean of {counted(len(losses), 'instance')}"
    if count.counted_with and loss > 0:
        pairs = [
            (night.solved(run.key)[0], history.current.solved(run.key)[0])
            for run, latest in zip(runs, nights, strict=True)
            if (night := since if caveat == Caveat.DRIFT else latest)
            and _loss(run, name, night, history.current) is not None
        ]
        message += functions_in(pairs)
    finding = Finding(name, severity, message, None, *runs[0].key.configuration)
    yield replace(finding, ratio=ratio).qualified(caveat).since(since.id)
