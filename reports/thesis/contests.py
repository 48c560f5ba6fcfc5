"""Claims that one contender is faster than others: by time, how firmly, and by checks."""

import math
from collections.abc import Sequence
from statistics import median
from typing import NamedTuple

from reports.cells import number
from reports.thesis import rules
from reports.thesis.rules import Judgement
from reports.thesis.timings import Cost

_CONFIDENCE = 0.95


class Case(NamedTuple):
    """The claimed winner must beat the best of its rivals."""

    own: Cost
    rivals: Sequence[Cost]

    @property
    def seconds(self) -> tuple[float, float]:
        return self.own.seconds, min(rival.seconds for rival in self.rivals)

    @property
    def checks_ratio(self) -> float | None:
        """Only over instances that both finish, since the counts at a limit depend on the clock."""
        ratios = []
        for rival in self.rivals:
            if both := self.own.checks.keys() & rival.checks.keys():
                own, theirs = (sum(cost.checks[i] for i in both) for cost in (self.own, rival))
                ratios.append(max(theirs, 1) / max(own, 1))
        return min(ratios, default=None)


def judge(cases: Sequence[Case]) -> Judgement:
    seconds = [case.seconds for case in cases]
    return rules.contest(seconds)._replace(speed_up=_speed_up(seconds), by_checks=_checks(cases))


def median_interval(values: Sequence[float]) -> tuple[float, float, float]:
    """The sign test's interval, and its confidence. Under six values cannot reach 95%."""
    ordered, count = sorted(values), len(values)

    def confidence(dropped: int) -> float:
        return 1 - 2 * sum(math.comb(count, below) for below in range(dropped + 1)) / (1 << count)

    cut = max((k for k in range(count // 2) if confidence(k) >= _CONFIDENCE), default=0)
    return ordered[cut], ordered[-1 - cut], min(confidence(cut), _CONFIDENCE)


def _middle(ratios: Sequence[float]) -> str:
    """On a log scale, or with an even number it would matter which side is named first."""
    return number(math.exp(median(map(math.log, ratios))))


def _speed_up(cases: Sequence[tuple[float, float]]) -> str | None:
    ratios = [rival / own for own, rival in cases if 0 < own * rival < math.inf]
    if len(ratios) < 2:
        return f"{number(ratios[0])} in one case, so no interval" if ratios else None
    low, high, confidence = median_interval(ratios)
    interval = f"{confidence:.0%} interval {number(low)} to {number(high)}"
    return f"{_middle(ratios)} ({interval}) in {len(ratios)} cases"


def _checks(cases: Sequence[Case]) -> str | None:
    ratios = [ratio for case in cases if (ratio := case.checks_ratio) is not None]
    if not ratios:
        return None
    fewer, more = sum(ratio > 1 for ratio in ratios), sum(ratio < 1 for ratio in ratios)
    return (
        f"Fewer in {fewer}, more in {more}, equal in {len(ratios) - fewer - more}. "
        f"Its rival makes a median {_middle(ratios)} times as many."
    )
