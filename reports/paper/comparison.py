"""The cactus plot, the performance profile, and one configuration against another."""

import math
import textwrap
from typing import Any

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator, PercentFormatter

from reports.measures import Measure
from reports.paper.drawing import COLOURS, COLUMN_INCHES, curves_of, frame, legend, plot, scale
from reports.source import Row, grouped
from reports.studies.contest import ALL, Contest

# Shorter times are noise, and zero has no logarithm.
LEAST_SECONDS = 1e-4


def figures(
    contest: Contest, measure: Measure, ranked: list[str], sides: list[str]
) -> dict[str, Figure]:
    drawn = {
        "cactus": _cactus(contest.cactus(0, measure).where(ALL).rows, measure, ranked),
        "profile": _profile(contest.profile(0, measure).where(ALL).rows, measure, ranked),
    }
    shared = {(search.problem, search.goal) for search in contest.cohorts[0].searches}
    costs = grouped(contest.costs(measure).rows, lambda row: (row["instance"], row["goal"]))
    values = (
        {r["configuration"]: r["value"] if r["solved"] else math.inf for r in costs[k]}
        for k in costs
        if k in shared
    )
    pairs = [[own[name] for name in sides] for own in values]
    if len(sides) == 2 and (known := [pair for pair in pairs if None not in pair]):
        drawn["scatter"] = _scatter(np.array(known, float), measure, sides)
    return drawn


def _floor(measure: Measure) -> float:
    return LEAST_SECONDS if measure.unit == "s" else -math.inf


def _cactus(rows: list[Row], measure: Measure, ranked: list[str]) -> Figure:
    rows = [row | {"value": max(row["value"], _floor(measure))} for row in rows]
    axes = (figure := frame(2.2, ranked)).add_subplot()
    legend(figure, plot(axes, curves_of(rows, "configuration", "solved", "value"), ranked), ranked)
    axes.set(xlabel="Instances solved", ylabel=measure.axis, xlim=(0, None))
    axes.xaxis.set_major_locator(MaxNLocator(5, integer=True))
    scale(axes, "y", [row["value"] for row in rows])
    return figure


def _profile(rows: list[Row], measure: Measure, ranked: list[str]) -> Figure:
    axes = (figure := frame(2.2, ranked)).add_subplot()
    curves, factors = (
        curves_of(rows, "configuration", "factor", "share"),
        [r["factor"] for r in rows],
    )
    legend(figure, plot(axes, curves, ranked, drawstyle="steps-post"), ranked)
    axes.set(xlabel=f"Factor of the best {measure.name}", ylabel="Share of instances")
    axes.set(xlim=(1, max(factors, default=2)), ylim=(0, 1.02))
    axes.yaxis.set_major_formatter(PercentFormatter(1))
    scale(axes, "x", factors)
    return figure


def _scatter(pairs: Any, measure: Measure, sides: list[str]) -> Figure:
    pairs = np.maximum(pairs, _floor(measure))
    solved = pairs[np.isfinite(pairs)].tolist() or [1.0]
    to, back = (np.log, np.exp) if min(solved) > 0 else (np.asarray, np.asarray)
    least, most = to(min(solved)), to(max(solved))
    pad = 0.06 * ((most - least) or 1)
    low, border, high = (
        float(back(end)) for end in (least - pad, most + 1.5 * pad, most + 2 * pad)
    )
    (x, y), axes = np.minimum(pairs, border).T, (figure := frame(COLUMN_INCHES)).add_subplot()
    axes.plot([low, border], [low, border], color="0.5", linewidth=0.6)
    for line in (axes.axvline, axes.axhline):
        line(border, color="0.5", linewidth=0.6, linestyle=":")
    is_missed = (x == border) | (y == border)
    marks: Any = {
        "linestyle": "none",
        "markersize": 3.5,
        "markeredgewidth": 0.6,
        "fillstyle": "none",
    }
    axes.plot(x[~is_missed], y[~is_missed], marker="o", color=COLOURS[0], **marks)
    axes.plot(x[is_missed], y[is_missed], marker="x", color="black", **marks)
    first, second = (
        textwrap.fill(name + f" ({measure.unit})" * bool(measure.unit), 50) for name in sides
    )
    axes.set(xlabel=first, ylabel=second, xlim=(low, high), ylim=(low, high))
    axes.set_title(f"{measure.title}; crosses are unsolved", fontsize=7)
    axes.set_box_aspect(1)
    for which in "xy":
        scale(axes, which, solved)
    return figure
