"""Time and memory on a logarithmic scale, where a ratio is a difference."""

import math
from abc import ABC, abstractmethod
from collections.abc import Iterable
from statistics import median
from typing import NamedTuple

from harness.verdicts.history import Campaign, Key, Run

# A time is blurred by about this much, which matters only for short runs.
CLOCK_NOISE_SECONDS = 0.0004
# Readings less blurred than this show the machine's own noise, and steps in a history.
SHARP_BLUR = 0.02
# Those less blurred than this count towards their configuration.
STEADY_BLUR = 0.05


class Reading(NamedTuple):
    value: float
    # How much slower than usual the machine was, as a logarithm. `value` is corrected for it.
    strain: float


class Measure(ABC):
    kind: str
    unit: str
    more: str
    less: str
    # The least change worth an alarm, and the least noise that we ever assume.
    least_effect: float
    least_noise: float

    @abstractmethod
    def readings(self, runs: Iterable[Run], campaign: Campaign) -> list[Reading]: ...

    def method(self, run: Run) -> str | None:
        """Readings compare only if this is the same, so a corrected measure starts afresh."""
        return run.method

    def of(self, campaign: Campaign, key: Key, like: Run | None = None) -> list[Reading]:
        runs = campaign.solved(key)
        alike = (run for run in runs if not like or self.method(run) == self.method(like))
        return self.readings(alike, campaign)

    def blur(self, run: Run, level: float) -> float:
        """The noise that a reading has just for being small."""
        return 0.0


class Memory(Measure):
    kind, unit, more, less = "memory", "MB", "more memory", "less memory"
    least_effect, least_noise = math.log(1.1), 0.01

    def readings(self, runs: Iterable[Run], campaign: Campaign) -> list[Reading]:
        return [Reading(math.log(run.peak_memory_mb), 0.0) for run in runs if run.peak_memory_mb]


class Time(Measure):
    """CPU time, divided by the reference workload's time just after the run."""

    kind, unit, more, less = "time", "s", "slower", "faster"
    least_effect, least_noise = math.log(1.05), 0.01

    def __init__(self, campaigns: Iterable[Campaign]) -> None:
        self._nightly = {}
        for campaign in campaigns:
            references = [r.reference_seconds for runs in campaign.runs.values() for r in runs]
            if any(references):
                self._nightly[campaign] = median(filter(None, references))
        self._usual = median(self._nightly.values()) if self._nightly else 1.0

    def method(self, run: Run) -> str | None:
        # Our search is timed alike, however its problem was loaded.
        return run.method if run.key.setting.is_outside else None

    def strain(self, campaign: Campaign) -> float:
        return math.log(self._nightly.get(campaign, self._usual) / self._usual)

    def readings(self, runs: Iterable[Run], campaign: Campaign) -> list[Reading]:
        readings = []
        for run in runs:
            own = run.reference_seconds and math.log(run.reference_seconds / self._usual)
            strain = self.strain(campaign) if own is None else own
            readings.append(Reading(math.log(max(run.cpu_seconds, 1e-9)) - strain, strain))
        return readings

    def blur(self, run: Run, level: float) -> float:
        # An imported benchmark's time is already the median of many rounds.
        return 0.0 if run.status == "ok" else CLOCK_NOISE_SECONDS / math.exp(level)
