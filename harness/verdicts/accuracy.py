"""Estimators whose errors grew or shrank, paired across trees and seeds."""

import math
from collections import defaultdict
from collections.abc import Iterator
from statistics import fmean, stdev

from harness.identity import Key
from harness.verdicts.finding import IMPROVEMENT, NOTE, REGRESSION, Finding, Kind
from harness.verdicts.history import History
from harness.verdicts.records import Campaign
from solver.estimators.student import t_quantile
from solver.specs.spelling import counted

# The level of the paired t-test, before Bonferroni's correction for the number of settings.
ALPHA = 0.01
LEAST_RATIO = 1.5
# Errors below this are all as good as each other.
NEGLIGIBLE_ERROR = 0.01
# With too few trees for statistics, a seeded estimator's error must grow by this much on each.
GROSS_ERROR = 0.25
# Each estimate's error before and after.
Pairs = dict[Key, tuple[float, float]]


def changed_accuracy(history: History) -> Iterator[Finding]:
    groups = defaultdict[str, Pairs](dict)
    for key in (key for key in history.measured if key.setting.estimator):
        baseline = history.latest_with(key, solved=True)
        before, after = _error(baseline, key) if baseline else None, _error(history.current, key)
        if before is not None and after is not None:
            groups[key.setting.unseeded_estimator][key] = before, after
    for estimator, pairs in groups.items():
        if any(before != after for before, after in pairs.values()):
            is_seeded = "sample_time" not in estimator and not any(map(history.is_random, pairs))
            yield from _judge(estimator, list(pairs.values()), ALPHA / len(groups), is_seeded)


def _error(campaign: Campaign, key: Key) -> float | None:
    errors = [run.relative_error for run in campaign.solved(key) if run.relative_error is not None]
    return fmean(errors) if errors else None


def _judge(
    estimator: str, pairs: list[tuple[float, float]], alpha: float, is_seeded: bool
) -> Iterator[Finding]:
    changes = [
        math.log((after + NEGLIGIBLE_ERROR) / (before + NEGLIGIBLE_ERROR))
        for before, after in pairs
    ]
    size, count = fmean(changes), len(pairs)
    margin = (
        t_quantile(alpha, count - 1) * stdev(changes) / math.sqrt(count) if count > 2 else math.inf
    )
    is_gross = is_seeded and all(after > 2 * before + GROSS_ERROR for before, after in pairs)
    is_clear = is_gross or abs(size) > max(margin, math.log(LEAST_RATIO))
    if is_clear or is_seeded:
        before, after = (fmean(errors) for errors in zip(*pairs, strict=True))
        message = f"mean error {before:.1%} to {after:.1%} on {counted(count, 'estimate')}"
        severity = (REGRESSION if size > 0 else IMPROVEMENT) if is_clear else NOTE
        low, high = (math.exp(size + sign * margin) if margin < 50 else None for sign in (-1, 1))
        yield Finding(
            Kind.ACCURACY,
            severity,
            message + ", which may be chance" * (not is_clear),
            estimator=estimator,
            before=before,
            after=after,
            ratio=math.exp(size),
            low=low,
            high=high,
        )
