"""Judges two builds whose runs come in pairs, and says which pairs are worth making again."""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from statistics import fmean, median
from typing import NamedTuple

from harness.identity import Key
from harness.outcome import FINISHED, Status
from harness.verdicts import counts, objectives
from harness.verdicts.finding import (
    CENSORED,
    IMPROVEMENT,
    NOTE,
    REGRESSION,
    Caveat,
    Finding,
    Kind,
    ranked,
)
from harness.verdicts.history import History
from harness.verdicts.judging import exact_findings
from harness.verdicts.measures import (
    FAIR_RESOLUTION,
    Measure,
    Memory,
    SetUp,
    Time,
    Varying,
    measures_of,
)
from harness.verdicts.records import Campaign, Run
from harness.verdicts.statistics import Estimate, bonferroni_tail, trimmed_mean
from solver.specs.spelling import counted

# How many pairs confirm another status, and another counter or objective.
STATUS_PAIRS, VALUE_PAIRS = 3, 5
FEWEST_ROUNDS, FEWEST_PAIRS, FEWEST_PAIRS_TO_DISMISS = 2, 5, 10
# What is no cause for an alarm is not followed up beyond this many pairs.
MOST_PAIRS_FOR_GAINS = 12
# A solver's own variation may be too wide ever to rule a change out, so only time has no such end.
MOST_PAIRS_UNSUSPECTED = 60
# The test is made after every round. Its level is divided as if for this many independent looks.
LOOKS = 10
# Of the change that is sought: an alarm needs an estimate above the first share of it, and an
# interval above the second.
ALARM_SHARE, CLEAR_SHARE = 0.6, 0.2
# A change is dismissed once an interval with this tail lies below this share of it.
MISS_TAIL, DISMISS_SHARE = 0.005, 0.8
# That these have not changed goes without saying.
_MINOR = (Memory.kind, SetUp.kind)


class Sample(NamedTuple):
    """One key's pairs, on a measure's scale."""

    run: Run
    level: float
    differences: list[float]
    is_censored: bool


class Pairing:
    """`sought` has the only kinds to judge, each with the least change to look for, if larger than
    usual. `by_round` is for runs whose luck lasts a round, so that each round is one observation.
    """

    def __init__(self, sought: Mapping[str, float] | None = None, by_round: bool = False) -> None:
        self._sought, self._by_round = sought, by_round
        # By measure and by configuration or key. A test that has ended is not made again.
        self._ended: dict[tuple[str, object], Finding] = {}
        self._open: list[Finding] = []
        self._exact: list[Finding] = []
        self._doubted: set[Key] = set()
        self._tail = 0.0
        # No verdict rests on fewer rounds than this, however little time there is.
        self.rounds_to_confirm = 0

    def review(self, base: Campaign, new: Campaign) -> list[Key]:
        """After each round. Returns the keys that are still in doubt."""
        self._exact, varying = exact_findings(History(new, [base, new], base))
        self._exact += _not_compared(
            base, new, is_quiet=all(f.severity == NOTE for f in self._exact)
        )
        self._open, self._doubted = [], set()
        is_settled = self._check_values(base, new, varying)
        measures = [m for m in measures_of([base, new], [base], varying) if self._wants(m.kind)]
        samples = [_samples(measure, base, new) for measure in measures]
        tests = sum(len(own) + sum(map(len, own.values())) for own in samples)
        self._tail = bonferroni_tail(LOOKS * tests)
        for measure, by_configuration in zip(measures, samples, strict=True):
            for configuration, own in by_configuration.items():
                self._test_configuration(measure, configuration, own)
        if self._sought and is_settled and self.regressions(undecided=False):
            return []
        return [key for key in new.runs if key in self._doubted]

    def findings(self) -> list[Finding]:
        undecided = (f.qualified(Caveat.UNDECIDED, NOTE) for f in self._open)
        ended = (f for f in self._ended.values() if f.severity != NOTE or f.kind not in _MINOR)
        return ranked([*self._exact, *ended, *undecided])

    def regressions(self, undecided: bool) -> list[Finding]:
        """With `undecided`, also those that only the estimate speaks for."""
        found = [*self._exact, *self._ended.values(), *self._open * undecided]
        return [f for f in found if f.severity == REGRESSION and self._wants(f.kind)]

    def _wants(self, kind: str) -> bool:
        return self._sought is None or kind in self._sought

    def _check_values(self, base: Campaign, new: Campaign, varying: Varying) -> bool:
        """Returns whether every difference has been confirmed."""
        for key, after in new.runs.items():
            before, needed = base.runs[key], 0
            if len({run.status for run in (*before, *after)}) > 1:
                needed = STATUS_PAIRS
            if base.solved(key):
                names = counts.differing(base.solved(key)[0], new.solved(key))
                steady = [name for name in names if key not in varying.get(name, ())]
                needed = VALUE_PAIRS if steady and counts.may_vary(key, steady) else needed
            pair = objectives.optimizing(before), objectives.optimizing(after)
            if all(pair) and objectives.seems_worse(*pair):
                is_noisy = any(len({run.cost for run in side}) > 1 for side in pair)
                needed = VALUE_PAIRS * (2 if is_noisy else 1)
            if len(after) < needed:
                self.rounds_to_confirm = max(self.rounds_to_confirm, needed + 1)
                self._doubted.add(key)
        return not self._doubted

    def _test_configuration(self, measure: Measure, name: object, samples: list[Sample]) -> None:
        kind, alone = measure.kind, len(samples) == 1
        whole = [
            sample
            for sample in samples
            if (kind, sample.run.key) not in self._ended
            and measure.relative_resolution(sample.run, sample.level) < FAIR_RESOLUTION
        ]
        if whole and (kind, name) not in self._ended:
            self._test(measure, name, whole, is_whole=True)
        verdict = self._ended.get((kind, name))
        for sample in samples:
            if (kind, sample.run.key) in self._ended or (alone and whole):
                continue
            severity = REGRESSION if median(sample.differences) > 0 else IMPROVEMENT
            if not (verdict and verdict.severity in (severity, REGRESSION) and sample in whole):
                self._test(measure, sample.run.key, [sample], is_whole=False)

    def _test(self, measure: Measure, name: object, samples: list[Sample], is_whole: bool) -> None:
        # One instance alone has quirks of layout and cache that a whole configuration averages out.
        sought = measure.least_effect * (1 if is_whole else 2)
        sought = max(sought, (self._sought or {}).get(measure.kind, 0))
        rounds = min(len(sample.differences) for sample in samples)
        estimate, count = self._estimate(samples, rounds)
        size, margin = estimate.value, estimate.margin(self._tail)
        runs, level = [s.run for s in samples], fmean(s.level for s in samples)
        pairs = f", in {counted(rounds * len(samples), 'pair')}"
        finding = measure.finding(runs, level, size, margin).adding(pairs)
        finding = finding.adding(CENSORED * any(sample.is_censored for sample in samples))
        # Most instances must share a change that is put down to their configuration.
        sharing = sum(median(s.differences) / size > 0.3 for s in samples) if size else 0
        is_large = abs(size) > ALARM_SHARE * sought and measure.matters(runs[0], level, size)
        is_large = is_large and 2 * sharing > len(samples)
        is_ripe = rounds >= FEWEST_ROUNDS and count >= FEWEST_PAIRS
        if is_ripe and is_large and abs(size) - margin > CLEAR_SHARE * sought:
            self._ended[measure.kind, name] = finding
            return
        is_doubted = rounds < FEWEST_ROUNDS or (
            is_large and (size > 0 or rounds < MOST_PAIRS_FOR_GAINS)
        )
        if not (is_large and size > 0):
            finding = measure.finding(runs, level, size, estimate.margin(MISS_TAIL))
            finding = finding.reworded("no clear change").adding(pairs)
        if is_whole and not is_doubted:
            is_doubted = measure.matters(runs[0], level, 4 * sought) and _may_hide(
                sought, estimate, count, has_end=not isinstance(measure, Time)
            )
            if not is_doubted:
                self._ended[measure.kind, name] = finding
        if is_doubted:
            self._open.append(finding)
            self._doubted.update(run.key for run in runs)

    def _estimate(self, samples: Sequence[Sample], rounds: int) -> tuple[Estimate, int]:
        """Of the rounds that had every instance, so that those in doubt do not count for more."""
        by_round = [[sample.differences[n] for sample in samples] for n in range(rounds)]
        if self._by_round:
            observations = [trimmed_mean(differences).value for differences in by_round]
        else:
            observations = [difference for differences in by_round for difference in differences]
        return trimmed_mean(observations), len(observations)


def _may_hide(sought: float, estimate: Estimate, count: int, has_end: bool) -> bool:
    """Whether a change of the size that is sought has yet to be ruled out."""
    if has_end and count >= MOST_PAIRS_UNSUSPECTED:
        return False
    most = estimate.value + estimate.margin(MISS_TAIL)
    return count < FEWEST_PAIRS_TO_DISMISS or most > DISMISS_SHARE * sought


def _not_compared(base: Campaign, new: Campaign, is_quiet: bool) -> Iterator[Finding]:
    def has_result(key: Key) -> bool:
        runs = (*base.runs[key], *new.runs[key])
        return any(run.status in FINISHED or run.cost is not None for run in runs)

    lacking = [key for key in new.runs if not has_result(key)]
    if len(lacking) == len(new.runs) and is_quiet:
        cause = f"no run ended on either side; one is {new.runs[lacking[0]][0].status}"
        yield Finding(Kind.ERROR, REGRESSION, f"nothing could be compared, since {cause}")
    elif lacking:
        yield Finding(Kind.MISSING, NOTE, f"{counted(len(lacking), 'run')} ended on neither side")


def is_blind(base: Campaign, new: Campaign) -> bool:
    """Whether some run of the new build failed to give a number that the base's gave."""

    def numbers(runs: Sequence[Run]) -> set[str]:
        given = {name for run in runs if run.status in FINISHED for name in ("time", *run.gated)}
        return given | {
            "status" for run in runs if run.status not in (Status.ERROR, Status.UNSUPPORTED)
        }

    return any(numbers(base.runs[key]) - numbers(runs) for key, runs in new.runs.items())


def _samples(measure: Measure, base: Campaign, new: Campaign) -> dict[object, list[Sample]]:
    found = defaultdict[object, list[Sample]](list)
    for key, runs in new.runs.items():
        pairs = [] if key.setting.estimator else list(_values(measure, base.runs[key], runs))
        # A key that has a value only now and then would be repeated for ever.
        if pairs and 2 * len(pairs) > len(runs):
            level, differences = median(old for old, _ in pairs), [b - a for a, b in pairs]
            is_censored = any(measure.value(r) is None and measure.lower_bound(r) for r in runs)
            found[key.configuration].append(Sample(runs[0], level, differences, is_censored))
    return found


def _values(
    measure: Measure, before: Iterable[Run], after: Iterable[Run]
) -> Iterator[tuple[float, float]]:
    for pair in zip(before, after, strict=True):
        old, new = map(measure.value, pair)
        # A lower bound tells something only if it is already past the other's value.
        if old is None and new is not None:
            old = bound if (bound := measure.lower_bound(pair[0])) and bound > new else None
        elif new is None and old is not None:
            new = bound if (bound := measure.lower_bound(pair[1])) and bound > old else None
        if old is not None and new is not None and measure.compares(*pair):
            yield measure.scaled(old), measure.scaled(new)


def sought_by(findings: Iterable[Finding]) -> dict[str, float]:
    """What to look for in other builds, so as to find these regressions again."""
    sought: dict[str, float] = {}
    for finding in findings:
        # An estimate that ended a test early tends to be too large.
        size = 0.8 * abs(math.log(finding.ratio)) if finding.ratio and finding.ratio > 0 else 0.0
        sought[finding.kind] = min(size, sought.get(finding.kind, size))
    return sought
