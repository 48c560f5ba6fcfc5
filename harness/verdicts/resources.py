"""Time and memory, judged against the history's own noise."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from harness.verdicts.effects import FEWEST_READINGS, Effect, Past
from harness.verdicts.finding import IMPROVEMENT, NOTE, REGRESSION, Finding
from harness.verdicts.history import SOLVED, History, Key, Rerun, Run
from harness.verdicts.measures import Memory, Reading, Time
from solver.estimators.student import t_quantile
from solver.specs.spelling import counted

# The chance of any false alarm in a night, shared out among the comparisons.
ALPHA = 0.05
RERUNS, RERUNS_USED = 6, 4
# Now and then one run is a third slower for no reason, so without reruns it must be this far off.
LONE_EFFECT = math.log(2)
Group = tuple[Key, ...]


def changed_resources(history: History, rerun: Rerun | None) -> Iterator[Finding]:
    time = Time([*history.comparable(), *filter(None, [history.chosen]), history.current])
    pasts = [Past(history, measure) for measure in (time, Memory())]
    groups = [_groups(past) for past in pasts]
    for past, own in zip(pasts, groups, strict=True):
        yield from _Judge(history, past, sum(map(len, groups))).findings(own, rerun)
    if abs(strain := time.strain(history.current)) > 0.1:
        message = f"times are corrected: the reference took {math.exp(strain):.2f} times as long"
        yield Finding("machine", NOTE, message, ratio=math.exp(strain))
    if unjudged := pasts[0].unjudged or pasts[1].unjudged:
        what = "time and memory" if pasts[0].unjudged else "the memory"
        needs = f"{FEWEST_READINGS} earlier green runs on this machine, measured in the same way"
        yield Finding(
            "no_history",
            NOTE,
            f"{what} of {counted(unjudged, 'run')} could not be judged: each needs {needs}",
        )


def _groups(past: Past) -> list[Group]:
    """Each configuration across its instances, and then each run alone."""
    by_configuration = defaultdict(list)
    for key in filter(past.is_steady, past.keys):
        by_configuration[key.configuration].append(key)
    return list(dict.fromkeys([*map(tuple, by_configuration.values()), *((k,) for k in past.keys)]))


def _repeats(ratio: float, reported: float | None) -> bool:
    """Whether an instance only did much the same as its whole configuration."""
    return reported is not None and (ratio > 1) == (reported > 1) and 2 / 3 < ratio / reported < 1.5


class _Judge:
    def __init__(self, history: History, past: Past, comparisons: int) -> None:
        self._current, self._past, self._measure = history.current, past, past.measure
        self._instances = Counter(key.configuration for key in past.keys)
        self._margin = t_quantile(ALPHA / 2 / max(comparisons, 1), past.freedom)

    def findings(self, groups: list[Group], rerun: Rerun | None) -> Iterator[Finding]:
        readings = {key: self._measure.of(self._current, key) for group in groups for key in group}
        suspects = [group for group in groups if self._is_suspect(group, readings)]
        keys = list(dict.fromkeys(key for group in suspects for key in group))
        if rerun and keys:
            # Only the fresh runs decide, since the first was chosen for being unusual.
            readings |= {
                k: fresh
                for k, runs in rerun(keys, RERUNS).items()
                if (fresh := self._calmest(runs))
            }
        reported: dict[Key, float] = {}
        for group in suspects:
            finding = self._verdict(group, readings, is_confirmed=rerun is not None)
            if finding and finding.ratio and not _repeats(finding.ratio, reported.get(group[0])):
                yield finding
                reported |= dict.fromkeys(group if finding.severity != NOTE else (), finding.ratio)

    def _is_whole(self, group: Group) -> bool:
        return len(group) > 1 or self._instances[group[0].configuration] == 1

    def _is_suspect(self, group: Group, readings: Mapping[Key, Sequence[Reading]]) -> bool:
        latest, worst = self._past.effects({key: readings[key] for key in group})
        least = self._measure.least_effect
        if self._is_whole(group):
            return worst.size > 0.7 * least or -latest.size > max(least, 2 * latest.error)
        return max(worst.size, -latest.size) > max(least, (self._margin - 1) * worst.error)

    def _calmest(self, runs: list[Run]) -> list[Reading]:
        readings = self._measure.readings([r for r in runs if r.status in SOLVED], self._current)
        return sorted(readings, key=lambda reading: abs(reading.strain))[:RERUNS_USED]

    def _verdict(
        self, group: Group, readings: Mapping[Key, Sequence[Reading]], is_confirmed: bool
    ) -> Finding | None:
        latest, worst = self._past.effects({key: readings[key] for key in group})
        # One instance alone has quirks of layout and cache that a whole configuration averages out.
        least = self._measure.least_effect * (1 if self._is_whole(group) else 2)
        for effect, sign in ((latest, 1), (worst, 1), (latest, -1)):
            if sign * effect.size > max(least, self._margin * effect.error):
                finding, run = self._describe(group, effect), self._current.solved(group[0])[0]
                is_fluke = len(group) < 3 and abs(effect.size) < LONE_EFFECT and run.status != "ok"
                if is_fluke and not is_confirmed:
                    return replace(
                        finding,
                        severity=NOTE,
                        message=f"{finding.message}; not confirmed by a rerun",
                    )
                return finding
        return None

    def _describe(self, group: Group, effect: Effect) -> Finding:
        measure, before = self._measure, math.exp(effect.before)
        ratio, low, high = (
            math.exp(effect.size + s * self._margin * effect.error) for s in (0, -1, 1)
        )
        direction = measure.more if ratio > 1 else measure.less
        message = f"{direction}: {ratio:.2f} times ({low:.2f} to {high:.2f})"
        instances = len({key.content_hash for key in group})
        message += (
            f" across {instances} instances"
            if instances > 1
            else f", from {before:.3g} {measure.unit}"
        )
        message += ", by a drift since the best nights" * effect.drift
        figures = {"before": before, "after": before * ratio, "low": low, "high": high}
        severity = REGRESSION if ratio > 1 else IMPROVEMENT
        finding = self._current.solved(group[0])[0].finding(
            measure.kind, severity, message, ratio=ratio, **figures
        )
        if len(group) > 1:
            finding = replace(finding, algorithm=group[0].setting.unseeded)
        return replace(finding, instance=None) if instances > 1 else finding
