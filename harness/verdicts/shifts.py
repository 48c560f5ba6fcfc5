"""Time, memory and the other noisy measures, judged against the history's own noise."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence

from harness.identity import Key
from harness.verdicts.effects import FEWEST_READINGS, Effect, Past
from harness.verdicts.finding import CENSORED, NOTE, Caveat, Finding, Kind
from harness.verdicts.history import WINDOW, History
from harness.verdicts.machine import MachineSpeed
from harness.verdicts.measures import Reading, Varying, measures_of
from harness.verdicts.records import Rerun, Run
from harness.verdicts.statistics import bonferroni_tail
from solver.specs.spelling import counted

RERUNS, RERUNS_USED = 6, 4
# Now and then one run is a third slower for no reason, so without reruns it must be this far off.
LONE_EFFECT = math.log(2)
Group = tuple[Key, ...]


def shifted_measures(history: History, varying: Varying, rerun: Rerun | None) -> Iterator[Finding]:
    earlier = [*history.comparable(), *filter(None, [history.chosen])]
    speed = MachineSpeed([*earlier, history.current])
    measures = measures_of([history.current], earlier[-WINDOW:], varying)
    pasts = [Past(history, measure, speed) for measure in measures]
    groups = [_groups(past) for past in pasts]
    tail = bonferroni_tail(sum(map(len, groups)))
    for past, own in zip(pasts, groups, strict=True):
        yield from _Judge(history, past, tail).findings(own, rerun)
    if abs(slowdown := speed.slowdown(history.current)) > 0.1:
        message = f"times are corrected: the reference took {math.exp(slowdown):.2f} times as long"
        yield Finding(Kind.MACHINE, NOTE, message, ratio=math.exp(slowdown))
    if lacking := [past for past in pasts if past.unjudged]:
        what = ", ".join(past.measure.kind for past in lacking)
        runs = counted(len({key for past in lacking for key in past.unjudged}), "run")
        needs = f"{FEWEST_READINGS} earlier green runs on this machine, measured in the same way"
        yield Finding(
            Kind.NO_HISTORY, NOTE, f"{what} of {runs} could not be judged: each needs {needs}"
        )


def _groups(past: Past) -> list[Group]:
    """Each configuration across its instances, and then each run alone."""
    by_configuration = defaultdict(list)
    for key in filter(past.is_resolved, past.keys):
        by_configuration[key.configuration].append(key)
    return list(dict.fromkeys([*map(tuple, by_configuration.values()), *((k,) for k in past.keys)]))


def _repeats(size: float, reported: float | None) -> bool:
    """Whether an instance only did much the same as its whole configuration."""
    return reported is not None and size * reported > 0 and abs(size - reported) < math.log(1.5)


class _Judge:
    def __init__(self, history: History, past: Past, tail: float) -> None:
        self._current, self._past, self._measure = history.current, past, past.measure
        self._instances, self._tail = Counter(key.configuration for key in past.keys), tail

    def findings(self, groups: list[Group], rerun: Rerun | None) -> Iterator[Finding]:
        past = self._past
        readings = {key: past.readings(self._current.runs[key], key) for key in past.keys}
        suspects = [group for group in groups if self._is_suspect(group, readings)]
        keys = list(dict.fromkeys(key for group in suspects for key in group))
        if rerun and keys:
            # Only the fresh runs decide, since the first was chosen for being unusual.
            fresh = {key: self._calmest(key, runs) for key, runs in rerun(keys, RERUNS).items()}
            readings |= {key: own for key, own in fresh.items() if own}
        reported: dict[Key, float] = {}
        for group in suspects:
            effect = self._significant(group, readings)
            if effect and not _repeats(effect.size, reported.get(group[0])):
                remark = CENSORED * any(r.is_censored for key in group for r in readings[key])
                yield (finding := self._describe(group, effect, remark, rerun is not None))
                reported |= dict.fromkeys(group if finding.severity != NOTE else (), effect.size)

    def _is_whole(self, group: Group) -> bool:
        return len(group) > 1 or self._instances[group[0].configuration] == 1

    def _matters(self, group: Group, effect: Effect) -> bool:
        return self._measure.matters(self._past.runs[group[0]], effect.level, effect.size)

    def _is_suspect(self, group: Group, readings: Mapping[Key, Sequence[Reading]]) -> bool:
        latest, worst = self._past.effects({key: readings[key] for key in group})
        least, error = self._measure.least_effect, worst.estimate.standard_error
        if not (self._matters(group, worst) or self._matters(group, latest)):
            return False
        if self._is_whole(group):
            return worst.size > 0.7 * least or -latest.size > max(least, 2 * error)
        doubt = min(worst.estimate.margin(self._tail) - error, 4 * error)
        return max(worst.size, -latest.size) > max(least, doubt)

    def _calmest(self, key: Key, runs: list[Run]) -> list[Reading]:
        readings = sorted(self._past.readings(runs, key), key=lambda r: abs(r.slowdown))
        return readings[:RERUNS_USED] if self._measure.has_outliers else readings

    def _significant(
        self, group: Group, readings: Mapping[Key, Sequence[Reading]]
    ) -> Effect | None:
        latest, worst = self._past.effects({key: readings[key] for key in group})
        # One instance alone has quirks of layout and cache that a whole configuration averages out.
        least = self._measure.least_effect * (1 if self._is_whole(group) else 2)
        is_censored = any(reading.is_censored for key in group for reading in readings[key])
        for effect, sign in [(latest, 1), (worst, 1)] + [(latest, -1)] * (not is_censored):
            is_clear = sign * effect.size > max(least, effect.estimate.margin(self._tail))
            if is_clear and self._matters(group, effect):
                return effect
        return None

    def _describe(self, group: Group, effect: Effect, remark: str, is_confirmed: bool) -> Finding:
        runs, margin = [self._past.runs[key] for key in group], effect.estimate.margin(self._tail)
        finding = self._measure.finding(runs, effect.level, effect.size, margin).adding(remark)
        if effect.drift:
            finding = finding.qualified(Caveat.DRIFT)
        may_be_fluke = len(group) < 3 and abs(effect.size) < LONE_EFFECT
        if may_be_fluke and not (is_confirmed or group[0].is_imported):
            return finding.adding("; not confirmed by a rerun", NOTE)
        return finding
