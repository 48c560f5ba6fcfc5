"""Where in a suite's history each configuration changed, and so between which commits."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import pairwise
from statistics import median
from typing import NamedTuple

import numpy as np

from harness.metrics import OWN_COUNTS
from harness.verdicts.history import Campaign, Key
from harness.verdicts.measures import SHARP_BLUR, Time

SHORTEST_LEVEL = 2
# In standard errors. High, because every possible place is tried.
SIGNIFICANCE = 5.0


class ChangePoint(NamedTuple):
    campaign_id: int
    previous_id: int
    metric: str
    algorithm: str
    ordering: str
    ratio: float


def change_points(campaigns: Sequence[Campaign]) -> Iterator[ChangePoint]:
    """Of one suite on one machine, oldest first. Red nights count: the changes are there."""
    time, configurations = Time(campaigns), defaultdict(list)
    for key in dict.fromkeys(key for c in campaigns for key in c.runs if not key.setting.estimator):
        configurations[key.configuration].append(key)
    for configuration, keys in configurations.items():
        changes, by_method = list(_in_counts(campaigns, keys)), defaultdict(list)
        for campaign in campaigns:
            if run := next((run for key in keys for run in campaign.solved(key)), None):
                by_method[time.method(run)].append(campaign)
        for alike in by_method.values():
            changes += _in_time(alike, keys, time)
        for before, after, metric, ratio in changes:
            yield ChangePoint(after.id, before.id, metric, *configuration, ratio)


Change = tuple[Campaign, Campaign, str, float]


def _in_counts(campaigns: Sequence[Campaign], keys: list[Key]) -> Iterator[Change]:
    for before, after in pairwise(c for c in campaigns if any(map(c.solved, keys))):
        runs = [
            (a[0], b[0]) for key in keys if (a := before.solved(key)) and (b := after.solved(key))
        ]
        for metric in OWN_COUNTS:
            having = (
                (a.gated, b.gated) for a, b in runs if metric in a.gated and metric in b.gated
            )
            pairs = [(a[metric].value, b[metric].value) for a, b in having]
            if any(old != new for old, new in pairs):
                old, new = (max(sum(counts), 1) for counts in zip(*pairs, strict=True))
                yield before, after, metric, new / old


def _in_time(campaigns: Sequence[Campaign], keys: list[Key], time: Time) -> Iterator[Change]:
    offsets = defaultdict(list)
    for key in keys:
        values = {c: median(r.value for r in own) for c in campaigns if (own := time.of(c, key))}
        if not values:
            continue
        level, run = median(values.values()), next(iter(values)).solved(key)[0]
        if time.blur(run, level) < SHARP_BLUR:
            for campaign, value in values.items():
                offsets[campaign].append(value - level)
    nights = [campaign for campaign in campaigns if campaign in offsets]
    for place, step in find_steps([median(offsets[night]) for night in nights], time.least_effect):
        yield nights[place - 1], nights[place], "time", math.exp(step)


def find_steps(series: Sequence[float], least: float) -> list[tuple[int, float]]:
    """Binary segmentation: the index of each new level's first point, and the size of its step."""
    values, steps = np.array(series), []
    noise = max(1.05 * float(np.median(np.abs(np.diff(values)))), 0.01) if len(values) > 1 else 0
    pending = [(0, len(values))]
    while pending:
        start, end = pending.pop()
        part, left = values[start:end], np.arange(SHORTEST_LEVEL, end - start - SHORTEST_LEVEL + 1)
        if not len(left):
            continue
        scale = np.sqrt(left * (len(part) - left) / len(part))
        best = int(np.argmax(np.abs(np.cumsum(part - part.mean())[left - 1]) / scale))
        place = int(left[best])
        # Against one wild night among two, the step must also hold at its edge.
        step = float(np.median(part[place:]) - np.median(part[:place]))
        edge = [
            np.sign(step) * (b - a)
            for a in part[place - 2 : place]
            for b in part[place : place + 2]
        ]
        if abs(step) > max(least, SIGNIFICANCE * noise / scale[best]) and min(edge) > least / 4:
            steps.append((start + place, step))
            pending += [(start, start + place), (start + place, end)]
    return sorted(steps)
