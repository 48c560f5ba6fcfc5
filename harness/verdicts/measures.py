"""The noisy numbers that verdicts judge, each on a logarithmic scale where more is worse."""

import math
from abc import ABC, abstractmethod
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from statistics import median
from typing import NamedTuple

from harness.identity import Key
from harness.outcome import FINISHED, Status
from harness.verdicts.finding import IMPROVEMENT, REGRESSION, Finding, Kind
from harness.verdicts.records import Campaign, Measured, Run

# Readings whose relative resolution is within this show the machine's own noise, and steps in a
# history. Those within the second count towards their configuration.
FINE_RESOLUTION, FAIR_RESOLUTION = 0.02, 0.05
_COARSEST_RESOLUTION = 0.3
# The keys on which each gated counter varies from run to run.
Varying = Mapping[str, Collection[Key]]
# A night's scaled values, by `Measure.way`.
Values = Mapping[object, Sequence[float]]


class Reading(NamedTuple):
    value: float
    # Whether the run was stopped first, so that the true value is at least this.
    is_censored: bool = False


class Measure(ABC):
    kind: str
    unit, worse, better = "", "worse", "better"
    # The least change that is worth an alarm: as a logarithm, and in its own unit.
    least_effect, least_change = math.log(1.05), 0.0
    # The error that any reading has, in its own unit, however small the reading is.
    resolution = 0.0
    # Whether a slower machine may make it worse, and whether a reading costs more than a run.
    follows_machine = is_costly = False
    # Whether wild readings are the machine's doing, and not the solver's own variation.
    has_outliers = True
    # Whether a run's value is the same, whichever nights it is set against.
    is_fixed = True

    @abstractmethod
    def value(self, run: Run) -> float | None: ...

    def lower_bound(self, run: Run) -> float | None:
        """For a run that has no value because it was stopped."""
        return None

    def scaled(self, value: float) -> float:
        return math.log(max(value, 1e-9))

    def unscaled(self, scaled: float) -> float:
        return math.exp(min(scaled, 700))

    def method(self, run: Run) -> str | None:
        """Readings compare only if this is the same, so a corrected measure starts afresh."""
        return run.method

    def compares(self, one: Run, other: Run) -> bool:
        return self.method(one) == self.method(other) and one.counts_like(other)

    def readings(self, runs: Iterable[Run], like: Run | None = None) -> list[Reading]:
        found = []
        for run in (r for r in runs if not like or self.compares(r, like)):
            exact = self.value(run)
            if (value := self.lower_bound(run) if exact is None else exact) is not None:
                found.append(Reading(self.scaled(value), exact is None))
        return found

    def way(self, run: Run) -> object:
        """Equal for the runs of one key that compare."""
        return run.key, self.method(run), run.counting or 1

    def values_in(self, night: Campaign) -> Values:
        """Those that are not censored. A fixed measure's are kept, for each later night."""
        if (found := night.measured_values.get(self.kind)) is None or not self.is_fixed:
            found = {}
            for run in night.all_runs():
                if (value := self.value(run)) is not None:
                    found.setdefault(self.way(run), []).append(self.scaled(value))
            if self.is_fixed:
                night.measured_values[self.kind] = found
        return found

    def relative_resolution(self, run: Run, level: float) -> float:
        if run.key.is_benchmark or not self.resolution:
            # An imported benchmark's time is already the median of many rounds.
            return 0.0
        return min(self.resolution / max(abs(self.unscaled(level)), 1e-12), _COARSEST_RESOLUTION)

    def matters(self, run: Run, level: float, effect: float) -> bool:
        change = abs(self.unscaled(level + effect) - self.unscaled(level))
        return change >= self.least_change or run.key.is_benchmark

    def least_that_matters(self, run: Run, level: float) -> float:
        changed = self.scaled(self.unscaled(level) + self.least_change)
        return 0.0 if run.key.is_benchmark else changed - level

    def finding(
        self, runs: Sequence[Run], level: float, effect: float, interval: tuple[float, float]
    ) -> Finding:
        """About these runs, one for each key, whose `level` has moved by `effect`."""
        before, after = self.unscaled(level), self.unscaled(level + effect)
        ends = sorted(self.unscaled(level + end) for end in interval)
        figures, instances = {"before": before, "after": after}, len({r.instance for r in runs})
        change = f"{before:.4g} to {after:.4g} {self.unit}".rstrip()
        if before > 0 and after > 0:
            figures["ratio"], within = after / before, ""
            if interval[1] - interval[0] < 40:
                figures["low"], figures["high"] = (end / before for end in ends)
                within = f" ({figures['low']:.2f} to {figures['high']:.2f})"
            origin = f", from {before:.3g} {self.unit}".rstrip() * (instances == 1)
            change = f"{after / before:.2f} times{within}{origin}"
        word, severity = (self.worse, REGRESSION) if effect > 0 else (self.better, IMPROVEMENT)
        message = f"{word}: {change}" + f" across {instances} instances" * (instances > 1)
        finding = runs[0].finding(self.kind, severity, message, **figures)
        if len(runs) == 1:
            return finding
        return finding.about(
            finding.instance if instances == 1 else None, *runs[0].key.configuration
        )


class Memory(Measure):
    kind, unit, worse, better = Kind.MEMORY, "MB", "more memory", "less memory"
    least_effect, least_change = math.log(1.1), 1.0

    def value(self, run: Run) -> float | None:
        return run.peak_memory_mb or None if run.status in FINISHED else None


class _Seconds(Measure):
    unit, worse, better = "s", "slower", "faster"
    follows_machine = True


class Time(_Seconds):
    kind, least_change, resolution = Kind.TIME, 0.002, 0.0004

    def value(self, run: Run) -> float | None:
        return run.cpu_seconds if run.status in FINISHED else None

    def lower_bound(self, run: Run) -> float | None:
        return run.cpu_seconds if run.status == Status.TIMEOUT else None

    def readings(self, runs: Iterable[Run], like: Run | None = None) -> list[Reading]:
        # A search that no longer ends has a rule of its own.
        return [reading for reading in super().readings(runs, like) if not reading.is_censored]

    def method(self, run: Run) -> str | None:
        # Our search is timed alike, however its problem was loaded.
        return run.method if run.key.setting.is_outside else None


class SetUp(_Seconds):
    kind, worse, better = Kind.SETUP, "slower set-up", "faster set-up"
    least_effect, least_change, resolution = math.log(1.2), 0.01, 0.001

    def value(self, run: Run) -> float | None:
        # A run that was stopped before it searched has only part of its set-up.
        is_whole = run.status in FINISHED or (run.status == Status.TIMEOUT and run.cpu_seconds > 0)
        return run.setup_seconds or None if is_whole and run.method else None


class Approach(_Seconds):
    """The time to target: to the best objective that every earlier run reached."""

    kind, worse, better = Kind.APPROACH, "slower to its best", "faster to its best"
    least_effect, least_change, resolution = math.log(1.1), 0.02, 0.002
    has_outliers = is_fixed = False

    def __init__(self, earlier: Iterable[Campaign]) -> None:
        self._targets: dict[Key, float] = {}
        for run in (run for campaign in earlier for run in campaign.all_runs()):
            if (cost := run.cost) is not None:
                self._targets[run.key] = max(cost, self._targets.get(run.key, cost))

    def value(self, run: Run) -> float | None:
        if (target := self._targets.get(run.key)) is None:
            return None
        return next((seconds for seconds, cost in run.costs() if cost <= target), None)

    def lower_bound(self, run: Run) -> float | None:
        return (
            run.total_seconds if run.status == Status.TIMEOUT and run.key in self._targets else None
        )


class Reported(Measure):
    """A declared metric, or a gated counter on the keys where it varies. It may be 0 or less."""

    has_outliers = is_fixed = False

    def __init__(self, name: str, seen: Sequence[Measured], varying: Collection[Key]) -> None:
        self.kind, self.unit, self._varying = name, seen[-1].unit or "", varying
        self._sign = 1 if seen[-1].better == "less" else -1
        # Below this size the scale is linear, so that it can pass through 0.
        self._knee = 1e-3 * (median(abs(m.value) for m in seen) or 1e3)
        if all(isinstance(m.value, int) for m in seen):
            self._knee = self.resolution = 1.0
        if self.unit == "s":
            self.least_change, self.resolution = Approach.least_change, Approach.resolution
        # Nothing says that a declared metric is free of the machine's speed.
        self.follows_machine, self.is_costly = not varying, bool(seen[-1].counted_with)

    def value(self, run: Run) -> float | None:
        measured = run.gated.get(self.kind) if run.key in self._varying else None
        measured = measured or run.noisy.get(self.kind)
        # At a limit, a solver's own counter shows only how far it got.
        if measured and (
            run.status in FINISHED or (run.status == Status.TIMEOUT and measured.is_derived)
        ):
            return measured.value
        return None

    def method(self, run: Run) -> str | None:
        way = run.gated[self.kind].counted_with if self.kind in run.gated else None
        return f"{run.method} {run.status in FINISHED} {way}"

    def scaled(self, value: float) -> float:
        return self._sign * math.asinh(value / self._knee)

    def unscaled(self, scaled: float) -> float:
        return self._knee * math.sinh(max(-600, min(self._sign * scaled, 600)))


def measures_of(
    campaigns: Sequence[Campaign], earlier: Sequence[Campaign], varying: Varying
) -> Iterator[Measure]:
    """All that these `campaigns` have to judge, against the `earlier` ones."""
    yield from (Time(), SetUp(), Memory(), Approach(earlier))
    seen: dict[str, list[Measured]] = {}
    for run in (run for campaign in campaigns for run in campaign.all_runs()):
        counters = {n: m for n, m in run.gated.items() if run.key in varying.get(n, ())}
        for name, measured in {**run.noisy, **counters}.items():
            seen.setdefault(name, []).append(measured)
    yield from (Reported(name, own, varying.get(name, ())) for name, own in seen.items())
