"""Where in a suite's history each configuration changed, and so between which commits."""

import math
from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from itertools import pairwise
from statistics import median
from typing import NamedTuple

import numpy as np

from harness.identity import Key
from harness.verdicts.counts import differ, may_vary, varies
from harness.verdicts.history import RECENT, WINDOW
from harness.verdicts.lineage import lineage
from harness.verdicts.measures import FINE_RESOLUTION, Measure, measures_of
from harness.verdicts.records import Campaign, reference_of
from harness.verdicts.statistics import mad_standard_deviation, successive_deviations

SHORTEST_LEVEL = 2
# High, because every possible place is tried.
LEAST_Z_SCORE = 5.0


class ChangePoint(NamedTuple):
    campaign_id: int
    previous_id: int
    metric: str
    algorithm: str
    ordering: str
    ratio: float


Change = tuple[Campaign, Campaign, str, float]


def change_points(
    campaigns: Sequence[Campaign], changed: Collection[Campaign]
) -> tuple[set[int], list[ChangePoint]]:
    """Of one suite on one machine, oldest first. Red nights count: the changes are there.

    It looks only as far back as the `changed` ones bear on, and also gives the ids that it covers.
    """
    covered, points = set[int](), list[ChangePoint]()
    for place, head in reversed(list(enumerate(campaigns))):
        if head in changed and head.id not in covered:
            line = [*lineage(head, campaigns[:place]), head]
            first = next(
                n for n, night in enumerate(line) if night in changed and night.id not in covered
            )
            start = max(first - RECENT, 0)
            # A step near the start was better seen when it had more nights before it.
            own = {night.id for night in line[start + RECENT // 2 * bool(start) :]} - covered
            points += [point for point in _along(line[start:]) if point.campaign_id in own]
            covered |= own
    return covered, points


def _along(line: Sequence[Campaign]) -> Iterator[ChangePoint]:
    # The latest first, since an imported benchmark goes by its latest group.
    keys = list(dict.fromkeys(k for c in line[::-1] for k in c.runs if not k.setting.estimator))
    gated = {(run.key, name) for c in line for run in c.all_runs() for name in run.gated}
    varying, exact = defaultdict[str, set[Key]](set), defaultdict[str, set[Key]](set)
    for key, name in gated:
        is_noisy = may_vary(key, name) and varies(key, name, line)
        (varying if is_noisy else exact)[name].add(key)
    measures = list(measures_of(line, line, varying))
    configurations = defaultdict(list)
    for key in keys:
        configurations[key.configuration].append(key)
    for configuration, own in configurations.items():
        changes: list[Change] = []
        for name in sorted(exact):
            changes += _in_counter(line, [key for key in own if key in exact[name]], name)
        for measure in measures:
            changes += _in_measure(line, own, measure)
        for before, after, metric, ratio in changes:
            yield ChangePoint(after.id, before.id, metric, *configuration, ratio)


def _in_counter(campaigns: Sequence[Campaign], keys: list[Key], name: str) -> Iterator[Change]:
    nights = {
        campaign: {
            (key, run.counting or 1, run.gated[name].counted_with): run.gated[name]
            for key in keys
            for run in campaign.solved(key)[:1]
            if name in run.gated
        }
        for campaign in campaigns
    }
    for before, after in pairwise(filter(nights.__getitem__, campaigns)):
        pairs = [(old, nights[after][k]) for k, old in nights[before].items() if k in nights[after]]
        if any(map(differ, pairs)):
            old, new = (sum(count.value for count in side) for side in zip(*pairs, strict=True))
            yield before, after, name, new / old if old else math.inf if new else 1


def _in_measure(
    campaigns: Sequence[Campaign], keys: list[Key], measure: Measure
) -> Iterator[Change]:
    by_method = defaultdict[object, dict[Campaign, list[float]]](lambda: defaultdict(list))
    levels = []
    for key in keys:
        series = defaultdict[object, dict[Campaign, float]](dict)
        for campaign in (c for c in campaigns if key in c.runs):
            run = (campaign.solved(key) or campaign.runs[key])[0]
            readings = measure.readings(campaign.runs[key], run)
            if readings := [reading for reading in readings if not reading.is_censored]:
                way = measure.method(run), run.counting or 1
                series[way][campaign] = median(r.value for r in readings)
        for method, values in series.items():
            # By its larger readings, or a step up from next to nothing would never be seen.
            level, high = median(values.values()), sorted(values.values())[-2:][0]
            if measure.relative_resolution(run, high) < FINE_RESOLUTION:
                levels.append(level)
                for campaign, value in values.items():
                    by_method[method][campaign].append(value - level)
    for offsets in by_method.values():
        nights, level = [c for c in campaigns if c in offsets], median(levels)
        for place, step in find_steps([median(offsets[n]) for n in nights], measure.least_effect):
            sides = nights[max(place - WINDOW, 0) : place], nights[place : place + WINDOW]
            then, now = map(reference_of, sides)
            machine = math.log(now / then) * measure.follows_machine if then and now else 0.0
            # A step that the reference took too is the machine's.
            is_own = math.copysign(1, step) * (step - machine) > measure.least_effect
            if (
                is_own
                and (before := measure.unscaled(level))
                and measure.matters(run, level, abs(step))
            ):
                ratio = measure.unscaled(level + step) / before
                yield nights[place - 1], nights[place], measure.kind, ratio


def find_steps(series: Sequence[float], least: float) -> list[tuple[int, float]]:
    """Binary segmentation by CUSUM: where each new level starts, and the size of its step."""
    values, steps = np.array(series), []
    standard_deviation = max(mad_standard_deviation(successive_deviations(series)), 0.01)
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
        standard_error = standard_deviation / scale[best]
        if abs(step) > max(least, LEAST_Z_SCORE * standard_error) and min(edge) > least / 4:
            steps.append((start + place, step))
            pending += [(start, start + place), (start + place, end)]
    return sorted(steps)
