"""How far a group of runs lies from its history, and how sure that is."""

import math
from collections.abc import Mapping, Sequence
from itertools import pairwise
from statistics import fmean, median
from typing import NamedTuple

from harness.verdicts.history import History, Key
from harness.verdicts.measures import SHARP_BLUR, STEADY_BLUR, Measure, Reading

FEWEST_READINGS = 3
# How many nights make up one level of the history.
WINDOW = 7
# Under load, code slows by more or less than the reference does: by about this share of it.
STRAIN_NOISE = 0.12
_MAD_TO_DEVIATION = 1.4826
# A median of n readings is about as noisy as a mean of n / 1.5.
_MEDIAN_COST = 1.5


class Effect(NamedTuple):
    """Logarithms. `drift` says that the level is the best since the last accept, not the latest."""

    size: float
    error: float
    before: float
    drift: bool


class Past:
    """The history's readings of one measure, night by night, for the keys that have enough."""

    def __init__(self, history: History, measure: Measure) -> None:
        self.measure, current, nights = measure, history.current, history.comparable()
        chosen = (
            [history.chosen] if history.chosen and history.chosen.machine == current.machine else []
        )
        self._nights: dict[Key, list[list[float]]] = {}
        self._blur: dict[Key, float] = {}
        deviations: dict[Key, list[float]] = {}
        self.unjudged = 0
        for key in (k for k in current.runs if not k.setting.estimator and measure.of(current, k)):
            like = current.solved(key)[0]
            values = [
                [r.value for r in measure.of(night, key, like)]
                for night in dict.fromkeys(nights + chosen)
            ]
            flat = [value for night in values[-4 * WINDOW :] for value in night]
            levels = (
                [[r.value for r in measure.of(night, key, like)] for night in chosen]
                if history.chosen
                else values
            )
            if len(flat) < FEWEST_READINGS or not any(levels):
                self.unjudged += 1
                continue
            self._nights[key] = levels
            self._blur[key] = measure.blur(like, median(flat))
            # Successive differences, so that a real change in the history is not taken for noise.
            deviations[key] = [abs(b - a) / math.sqrt(2) for a, b in pairwise(flat)]
        sharp = [d for key, own in deviations.items() if self._blur[key] < SHARP_BLUR for d in own]
        pooled = _MAD_TO_DEVIATION * median(sharp or [0.0])
        self.freedom = max(len(sharp), FEWEST_READINGS - 1)
        self._noise = {
            key: math.hypot(
                max(pooled, _MAD_TO_DEVIATION * median(own) * (len(own) > 5)), self._blur[key]
            )
            for key, own in deviations.items()
        }

    @property
    def keys(self) -> list[Key]:
        return list(self._nights)

    def is_steady(self, key: Key) -> bool:
        return self._blur[key] < STEADY_BLUR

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
        for key, now in readings.items():
            if then := [value for night in self._nights[key][window] for value in night]:
                levels.append(median(then))
                sizes.append(median(reading.value for reading in now) - levels[-1])
                variances.append(self._noise[key] ** 2 * (_cost(len(now)) + _cost(len(then))))
        if len(sizes) < len(readings) and (drift or not sizes):
            return None
        if len(sizes) == 2:
            # The mean of two would blame both instances for one.
            sizes = [median([*sizes, 0.0])] * 2
        strain = STRAIN_NOISE * fmean(abs(r.strain) for now in readings.values() for r in now)
        shared = self.measure.least_noise**2 + strain**2
        return Effect(
            median(sizes),
            math.sqrt(fmean(variances) * _cost(len(sizes)) + shared),
            fmean(levels),
            drift,
        )


def _cost(count: int) -> float:
    return (_MEDIAN_COST if count > 2 else 1) / count
