"""The overall ratios that every verdict leads with: geometric means over the instances."""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator
from statistics import fmean, median
from typing import NamedTuple

from harness.identity import Key
from harness.verdicts.counts import counts_in, differ, log_ratio
from harness.verdicts.history import History
from harness.verdicts.measures import Time
from harness.verdicts.records import Run


class Change(NamedTuple):
    """Of one metric on one instance. `gain` is 1 if it won, -1 if it lost, and otherwise 0."""

    log_ratio: float
    gain: int


Changes = dict[tuple[Key, str], Change]


class Total(NamedTuple):
    """The view `totals` has the meaning of each field."""

    configuration: str
    metric: str
    ratio: float
    won: int
    lost: int
    instances: int


def changes_in(history: History) -> Changes:
    """Since the latest night that has each, wherever both runs ended."""
    found = Changes()
    for key in history.measured:
        now, night = history.current.solved(key), history.latest_with(key, solved=True)
        if now and night and not key.setting.estimator:
            then, is_timed = night.solved(key), night.ran_on == history.current.ran_on
            found |= {(key, name): change for name, change in _changes(then, now, is_timed)}
    return found


def _changes(then: list[Run], now: list[Run], is_timed: bool) -> Iterator[tuple[str, Change]]:
    for name in now[0].gated:
        sides = [
            sorted(counts_in(runs, name, now[0]), key=lambda c: c.value) for runs in (then, now)
        ]
        if all(sides):
            before, after = (side[len(side) // 2] for side in sides)
            if (size := log_ratio(before.value, after.value)) is not None:
                is_gain = (size < 0) == (after.better == "less")
                yield name, Change(size, (1 if is_gain else -1) * differ([before, after]))
    time = Time()
    readings = [[reading.value for reading in time.readings(runs, now[0])] for runs in (then, now)]
    if is_timed and all(readings):
        old, new = (max(median(own), time.scaled(time.resolution)) for own in readings)
        matters = abs(new - old) > time.least_effect and time.matters(now[0], old, new - old)
        yield time.kind, Change(new - old, (1 if new < old else -1) * matters)


def totals_of(changes: Changes) -> list[Total]:
    groups = defaultdict[tuple[str, str], list[Change]](list)
    for (key, metric), change in changes.items():
        groups[key.setting.configuration, metric].append(change)
    return [
        Total(
            *name,
            math.exp(fmean(change.log_ratio for change in own)),
            sum(change.gain > 0 for change in own),
            sum(change.gain < 0 for change in own),
            len(own),
        )
        for name, own in groups.items()
    ]


def overall(totals: Iterable[Total]) -> list[Total]:
    """Of each metric, over all the configurations."""
    by_metric = defaultdict[str, list[Total]](list)
    for total in totals:
        by_metric[total.metric].append(total)
    found = []
    for metric, own in by_metric.items():
        won, lost, count = (
            sum(column) for column in zip(*(total[3:] for total in own), strict=True)
        )
        ratio = math.exp(sum(total.instances * math.log(total.ratio) for total in own) / count)
        found.append(Total("", metric, ratio, won, lost, count))
    return found
