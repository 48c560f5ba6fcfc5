"""How far a group of runs lies from its history, and the standard error of that."""

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from statistics import fmean, median, stdev
from typing import NamedTuple

from harness.identity import Key
from harness.verdicts.history import WINDOW, History
from harness.verdicts.machine import MachineSpeed
from harness.verdicts.measures import FAIR_RESOLUTION, FINE_RESOLUTION, Measure, Reading, Time
from harness.verdicts.records import Campaign, Run
from harness.verdicts.statistics import (
    Estimate,
    mad_standard_deviation,
    root_mean_square,
    successive_deviations,
    variance_of_median,
)

FEWEST_READINGS = 3
# No number of readings takes the standard error below this, since some error is systematic.
LEAST_STANDARD_ERROR = 0.01


class Effect(NamedTuple):
    """`drift` says that the `level` is the best since the last accept, and not the latest."""

    estimate: Estimate
    level: float
    drift: bool

    @property
    def size(self) -> float:
        return self.estimate.value


class Past:
    """The history's readings of one measure, night by night, for the keys that have enough."""

    def __init__(self, history: History, measure: Measure, speed: MachineSpeed) -> None:
        self.measure, self._speed, self._current = measure, speed, history.current
        # One of tonight's runs for each key that has the measure.
        self.runs: dict[Key, Run] = {}
        self.unjudged: list[Key] = []
        self._nights: dict[Key, list[list[float]]] = {}
        self._resolution: dict[Key, float] = {}
        self._deviations: dict[Key, list[float]] = {}
        chosen = [c for c in [history.chosen] if c and c.ran_on == history.current.ran_on]
        nights = list(dict.fromkeys(history.comparable() + chosen))
        for run in history.current.all_runs():
            is_new = not (run.key.setting.estimator or run.key in self.runs)
            if is_new and self._usable(measure.readings([run], history.current, speed)):
                self.runs[run.key] = run
                self._recall(run, nights, chosen if history.chosen else nights)
        self._pools = defaultdict[str, list[float]](list)
        for key, own in self._deviations.items():
            if self._resolution[key] < FINE_RESOLUTION or not measure.has_outliers:
                self._pools[_pool_of(key)] += own
        self._pooled = {name: mad_standard_deviation(pool) for name, pool in self._pools.items()}

    def _recall(self, run: Run, nights: list[Campaign], baselines: list[Campaign]) -> None:
        values = {
            night: [
                r.value
                for r in self.readings(night.runs.get(run.key, ()), run.key, night)
                if not r.is_censored
            ]
            for night in nights
        }
        series = [value for night in nights[-4 * WINDOW :] for value in values[night]]
        levels = [values[night] for night in baselines]
        if len(series) < FEWEST_READINGS or not any(levels):
            self.unjudged.append(run.key)
            return
        self._nights[run.key] = levels
        self._resolution[run.key] = self.measure.relative_resolution(run, median(series))
        self._deviations[run.key] = successive_deviations(series)

    def readings(self, runs: Sequence[Run], key: Key, of: Campaign | None = None) -> list[Reading]:
        campaign = of or self._current
        return self._usable(self.measure.readings(runs, campaign, self._speed, self.runs[key]))

    def _usable(self, readings: list[Reading]) -> list[Reading]:
        # A search that no longer ends has a rule of its own.
        return [r for r in readings if not (r.is_censored and isinstance(self.measure, Time))]

    @property
    def keys(self) -> list[Key]:
        return list(self._nights)

    def is_resolved(self, key: Key) -> bool:
        return self._resolution[key] < FAIR_RESOLUTION

    def _standard_deviation(self, key: Key, now: Sequence[float]) -> float:
        """Of one reading: the solver's pooled one, or the key's own where that is larger."""
        own, pooled = self._deviations[key], self._pooled.get(_pool_of(key), 0.0)
        if self.measure.has_outliers:
            spreads = [pooled, mad_standard_deviation(own) * (len(own) > 5)]
        else:
            fresh = stdev(now) if len(now) > 1 else 0.0
            spreads = [pooled, root_mean_square(own), fresh]
        return math.hypot(max(spreads), self._resolution[key])

    def effects(self, readings: Mapping[Key, Sequence[Reading]]) -> tuple[Effect, Effect]:
        """Against the latest nights, and against the best run of nights since the last accept."""
        nights = len(next(iter(self._nights.values())))
        windows = [
            slice(max(end - WINDOW, 0), end) for end in range(nights, min(WINDOW, nights) - 1, -1)
        ]
        latest = self._effect(readings, windows[0], drift=False) or self._effect(
            readings, slice(None), drift=False
        )
        assert latest
        older = (
            self._effect(readings, window, drift=True)
            for window in windows[1:][::-1][:: WINDOW // 2]
        )
        return latest, max([latest, *filter(None, older)], key=lambda effect: effect.size)

    def _effect(
        self, readings: Mapping[Key, Sequence[Reading]], window: slice, drift: bool
    ) -> Effect | None:
        """The median over the instances, each paired with its own past."""
        sizes, levels, variances = [], [], []
        for key, own in readings.items():
            if then := [value for night in self._nights[key][window] for value in night]:
                now = [reading.value for reading in own]
                levels.append(median(then))
                sizes.append(median(now) - levels[-1])
                medians = variance_of_median(len(now)) + variance_of_median(len(then))
                variances.append(self._standard_deviation(key, now) ** 2 * medians)
        if len(sizes) < len(readings) and (drift or not sizes):
            return None
        if len(sizes) == 2:
            # The mean of two would blame both instances for one.
            sizes = [median([*sizes, 0.0])] * 2
        slowdown = fmean(abs(reading.slowdown) for own in readings.values() for reading in own)
        sampling = math.sqrt(fmean(variances) * variance_of_median(len(sizes)))
        error = math.hypot(sampling, LEAST_STANDARD_ERROR, self.measure.machine_error * slowdown)
        return Effect(Estimate(median(sizes), error, self._freedom(readings)), fmean(levels), drift)

    def _freedom(self, readings: Mapping[Key, Sequence[Reading]]) -> int:
        key, now = next(iter(readings.items()))
        if self._resolution[key] >= FAIR_RESOLUTION:
            # The resolution is known, not estimated, and is most of the error.
            return 30
        fresh = 0 if self.measure.has_outliers else len(now) - 1
        return max(len(self._pools[_pool_of(key)]), FEWEST_READINGS - 1) + fresh


def _pool_of(key: Key) -> str:
    """Each outside solver has noise of its own: a JVM has far more than a C program."""
    return key.setting.unseeded if key.setting.is_outside else ""
