"""The one test for counts. If its repeats agree, a count is steady, and a change in it is news."""

import json
import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from harness.identity import Key
from harness.metrics import INSTRUCTIONS, OWN_COUNTS
from harness.outcome import FINISHED
from harness.verdicts.finding import IMPROVEMENT, NOTE, REGRESSION, Caveat, Finding, Kind
from harness.verdicts.history import History
from harness.verdicts.records import Campaign, Measured, Rerun, Run

# A count that has changed must have come this often, to show that it repeats.
REPEATS = 3
# Instructions move a little with the environment and with the layout of memory. So they have
# changed only beyond this share and this number, and are steady within a third of those.
LEAST_SHARE, LEAST_INSTRUCTIONS, STEADY = 0.003, 50_000, 1 / 3
MOST_FUNCTIONS = 3


class Counts(NamedTuple):
    findings: list[Finding]
    # By name, the keys on which it is not steady, and so is to be judged like time.
    varying: dict[str, list[Key]]
    # Only counting both builds again can tell whether their instructions have changed.
    doubted: set[Key]
    # By configuration, the least rise in instructions that would have been seen, as a share.
    visible: dict[object, float]


def least_change(count: Measured) -> float:
    return max(LEAST_SHARE * count.value, LEAST_INSTRUCTIONS) if count.counted_with else 0


def differ(counts: Sequence[Measured], share: float = 1) -> bool:
    """By more than this share of the least change."""
    if not counts:
        return False
    least, most = (end(counts, key=lambda count: count.value) for end in (min, max))
    return most.value - least.value > share * least_change(least)


def log_ratio(before: float, after: float) -> float | None:
    """A count of 0 has a ratio only once 1 is added to both, and one below 0 has none."""
    if min(before, after) < 0:
        return None
    shift = 0 if before and after else 1
    return math.log((after + shift) / (before + shift))


def _cost(count: Measured) -> float:
    return count.value if count.better == "less" else -count.value


def _exceeds(history: History, then: Measured, now: Measured) -> bool:
    """Whether it is worse by more than the gate allows. A share as it is written is allowed."""
    tolerated = history.gate.tolerance * abs(then.value) * (1 + 1e-12)
    return _cost(now) - _cost(then) > max(least_change(then), tolerated)


def counts_in(runs: Iterable[Run], name: str, like: Run | None = None) -> list[Measured]:
    """Those of the runs that ended, and that were counted as the one `like` them was."""
    having = (run for run in runs if run.status in FINISHED and name in run.gated)
    return [run.gated[name] for run in having if not like or run.compares(like, name)]


def changed_counts(history: History, rerun: Rerun | None) -> Counts:
    found, changes = Counts([], {}, set(), {}), dict[tuple[Key, str], Campaign]()
    for key in history.measured:
        runs = history.current.solved(key)
        for name, run in {n: own for own in runs[::-1] for n in own.gated}.items():
            now, earlier = counts_in(runs, name, run), _reference(history, run, name)
            then = counts_in(earlier.runs[key], name, run) if earlier else []
            is_counted = bool(now[0].counted_with)
            if (then or is_counted) and _is_unsteady(history, run, name, now):
                if differ([*then, *now], STEADY):
                    _note_unsteady(found, run, name, now, then)
                continue
            if earlier and differ([then[0], *now]):
                changes[key, name] = earlier
            if is_counted and earlier:
                share = max(least_change(then[0]) / then[0].value, history.gate.tolerance)
                found.visible[key.configuration] = min(
                    share, found.visible.get(key.configuration, 1)
                )
            elif is_counted and history.latest_with(key, solved=True):
                found.doubted.add(key)
    again = _repeated(history, list(changes), rerun) if rerun else {}
    for (key, name), earlier in changes.items():
        _judge(history, found, [*history.current.solved(key), *again.get(key, ())], name, earlier)
    return found


def _repeated(
    history: History, changes: list[tuple[Key, str]], rerun: Rerun
) -> dict[Key, list[Run]]:
    again: dict[Key, list[Run]] = {}
    doubted = [(key, name) for key, name in changes if needs_repeats(key, name)]
    lacking = [(k, n) for k, n in doubted if len(counts_in(history.current.runs[k], n)) < REPEATS]
    for counted in (True, False):
        if keys := [key for key, name in lacking if (name == INSTRUCTIONS) == counted]:
            again |= rerun(list(dict.fromkeys(keys)), REPEATS - 1, counted)
    return again


def _judge(history: History, found: Counts, runs: list[Run], name: str, earlier: Campaign) -> None:
    run = next(run for run in runs if name in run.gated)
    before = next(old for old in earlier.solved(run.key) if run.compares(old, name))
    now, then = counts_in(runs, name, run), before.gated[name]
    if _is_unsteady(history, run, name, now):
        _note_unsteady(found, run, name, now, [then])
        return
    after = max(now, key=lambda count: abs(count.value - then.value))
    finding = _describe(run, name, then, after)
    if after.counted_with:
        finding = finding.adding(functions_in([(before, run)]) * (finding.severity == REGRESSION))
    is_latest = earlier is next(nights_with(history, run, name))
    finding = finding.qualified(None if is_latest else Caveat.DRIFT).since(earlier.id)
    if finding.severity == REGRESSION and not (
        history.gate.by_total or _exceeds(history, then, after)
    ):
        finding = finding.qualified(Caveat.TOLERATED, NOTE).since(None)
    elif after.counted_with and run.has_build_of(before) and not history.current.side:
        finding = finding.excused()
        found.doubted.add(run.key)
    found.findings.append(finding)


def nights_with(history: History, run: Run, name: str) -> Iterator[Campaign]:
    """Latest first. Accepting a night accepts its instructions on every kind of machine."""
    for night in reversed(history.baselines):
        if counts_in(night.runs.get(run.key, ()), name, run):
            yield night
        if night.is_accepted and run.gated[name].counted_with:
            break


def _reference(history: History, run: Run, name: str) -> Campaign | None:
    """The latest night with this count; or the best, if steps too small to report have added up."""
    latest, now = next(nights_with(history, run, name), None), run.gated[name]
    if not latest or history.gate.by_total or _exceeds(history, _count(latest, run, name), now):
        return latest
    best = min(_level(history, run, name), key=lambda c: _cost(_count(c, run, name)), default=None)
    return best if best and _exceeds(history, _count(best, run, name), now) else latest


def lowest_night(history: History, run: Run, name: str) -> Campaign:
    """The one to keep, so that a drift can be seen. Jitter must not make that another each time."""
    nights, now = [history.current, *_level(history, run, name)], run.gated[name]
    costs = {night: _cost(_count(night, run, name)) for night in nights}
    bound = min(costs.values()) + STEADY * least_change(now)
    good = [night for night in nights if costs[night] <= bound]
    return good[-1] if now.counted_with else good[0]


def _count(night: Campaign, run: Run, name: str) -> Measured:
    return counts_in(night.runs[run.key], name, run)[0]


def _level(history: History, run: Run, name: str) -> Iterator[Campaign]:
    """The nights over which small rises may have added up, latest first."""
    later, may_creep = None, history.gate.tolerance or run.gated[name].counted_with
    for night in nights_with(history, run, name) if may_creep else ():
        # A larger step on a green night was no fault of the build's.
        if later and (
            later.is_accepted
            or _exceeds(history, _count(night, run, name), _count(later, run, name))
        ):
            return
        yield (later := night)


def needs_repeats(key: Key, name: str) -> bool:
    """Our own solver's counts are steady by design."""
    is_users = key.setting.is_outside or key.setting.runs_users_code or key.is_benchmark
    return is_users or name not in (*OWN_COUNTS, INSTRUCTIONS)


def may_vary(key: Key, name: str) -> bool:
    return name == INSTRUCTIONS or needs_repeats(key, name)


def _is_unsteady(history: History, run: Run, name: str, now: Sequence[Measured]) -> bool:
    key = run.key
    return may_vary(key, name) and (
        differ(now, STEADY) or history.is_random(key) or varies(key, name, history.recent_with(key))
    )


def varies(key: Key, name: str, campaigns: Iterable[Campaign]) -> bool:
    """What a night's reruns showed is in its note, which older formats have too."""
    for campaign in campaigns:
        runs = campaign.solved(key)
        if runs and (
            differ(counts_in(runs, name), STEADY) or campaign.says_unsteady(name, runs[0])
        ):
            return True
    return False


def _note_unsteady(
    found: Counts, run: Run, name: str, now: Sequence[Measured], then: Sequence[Measured]
) -> None:
    found.varying.setdefault(name, []).append(run.key)
    before = (then or now)[0]
    finding = _describe(run, name, before, max(now, key=lambda c: abs(c.value - before.value)))
    found.findings.append(finding.qualified(Caveat.UNSTEADY, NOTE))


def _describe(run: Run, name: str, then: Measured, now: Measured) -> Finding:
    before, after = then.value, now.value
    ratio = after / before if before else None
    change = f"{ratio - 1:+.2%}" if ratio and now.counted_with else f"{after - before:+,}"
    severity = IMPROVEMENT if (after < before) == (now.better == "less") else REGRESSION
    message = f"{before:,} to {after:,} {name} ({change})"
    return run.finding(name, severity, message, before=before, after=after, ratio=ratio)


def functions_in(pairs: Sequence[tuple[Run, Run]]) -> str:
    """Those whose counts rose most from before to after, each as a mean share of the whole."""
    rises = defaultdict[str, float](float)
    for before, after in pairs:
        if before.functions and after.functions:
            old, total = json.loads(before.functions), before.gated[INSTRUCTIONS].value
            for name, count in json.loads(after.functions).items():
                rises[name] += (count - old.get(name, 0)) / total / len(pairs)
    most = sorted(rises, key=rises.__getitem__, reverse=True)[:MOST_FUNCTIONS]
    named = [f"{n} ({rises[n]:+.2%})" for n in most if rises[n] > max(rises[most[0]] / 10, 0)]
    return f", most in {', '.join(named)}" * bool(named)


def count_notes(history: History) -> Iterator[Finding]:
    """A gate that no longer sees its counter would otherwise stay green for ever, in silence."""
    notes: dict[tuple[tuple[str, str], str, str], None] = {}
    for key, runs in history.measured.items():
        solved, baseline = history.current.solved(key), history.latest_with(key, solved=True)
        said = [(Kind.COUNTING, f"no instructions: {r.count_note}") for r in solved if r.count_note]
        latest = history.latest_with(key)
        if latest and runs[0].counting and not runs[0].counts_like(latest.runs[key][0]):
            afresh = "its counters and times start afresh; its answers are judged"
            said.append((Kind.COUNTING, f"it counts in a new way, so {afresh}"))
        for name, then in baseline.solved(key)[0].gated.items() if baseline and solved else ():
            now = counts_in(solved, name)
            if not now and not (said and then.counted_with):
                said.append((Kind.MISSING, f"{name} is no longer reported, so is not judged"))
            elif now and now[0].counted_with != then.counted_with:
                way = f"{now[0].counted_with}, and not {then.counted_with}"
                said.append((Kind.COUNTING, f"its instructions have another history, by {way}"))
        notes |= dict.fromkeys((key.configuration, *note) for note in said)
    for configuration, kind, message in notes:
        yield Finding(kind, NOTE, message, None, *configuration)
