"""The figures of a sweep, and of a study of estimators."""

import re
import textwrap
from collections import Counter
from typing import Any

from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator, PercentFormatter

from reports.cells import number
from reports.measures import OBJECTIVE, UNSOLVED, Measure, Runs
from reports.page import Focus
from reports.paper.drawing import as_number, curves_of, frame, legend, look, plot, scale
from reports.source import Row, grouped
from reports.studies import sampling, sweeps
from reports.studies.sweeps import Sweep


def _file_name(*parts: str) -> str:
    return re.sub(r"[^\w-]", "_", "-".join(parts), flags=re.ASCII)


def of_sweeps(focus: Focus, runs: Runs, measure: Measure | None) -> dict[str, Figure]:
    """For each parameter of each generator, the sweep that has the most runs."""
    figures, found = dict[str, Figure](), sweeps.sweeps_of(focus)
    measure = measure or sweeps.usual_measure(focus, runs)
    for sweep in (sweep for own in found.values() for sweep in own):
        name = _file_name("sweep", sweep.generator, sweep.key)
        if name not in figures and (rows := sweeps.curves(focus, runs, sweep, measure).rows):
            figures[name] = _sweep(sweep, rows, measure)
    return figures


def _sweep(sweep: Sweep, rows: list[Row], measure: Measure) -> Figure:
    by_name = grouped(rows, lambda row: row["configuration"])
    shares = {
        row["parameter"]: row["satisfiable"] for row in rows if row["satisfiable"] is not None
    }
    has_shares = bool(shares) and sweep.members[0]["goal"] != "optimize"
    names = [*by_name, *["share satisfiable"] * has_shares]
    axes = (figure := frame(2.4, names)).add_subplot()
    apart: dict[str, Any] = {} if sweep.is_numeric else {"linestyle": "none"}
    handles = plot(
        axes, curves_of(rows, "configuration", "parameter", "median"), list(by_name), **apart
    )
    for place, own in enumerate(by_name.values()):
        better, worse = (
            [as_number(r[f"{end}_quartile"]) for r in own] for end in ("better", "worse")
        )
        axes.vlines(
            [r["parameter"] for r in own], better, worse, look(place)["color"], linewidth=0.6
        )
        missed = [row["parameter"] for row in own if row["median"] == UNSOLVED]
        if not missed:
            continue
        height, across = 1.03 + 0.06 * place / len(by_name), axes.get_xaxis_transform()
        axes.plot(
            missed,
            [height] * len(missed),
            **look(place) | {"linestyle": "none"},
            transform=across,
            clip_on=False,
        )
    if any(row["median"] == UNSOLVED for row in rows):
        axes.text(-0.02, 1.05, UNSOLVED, transform=axes.transAxes, ha="right", va="center", size=7)
    if measure is not OBJECTIVE:
        scale(axes, "y", [as_number(row[c]) for row in rows for c in ("median", "better_quartile")])
    if all(type(row["parameter"]) is int for row in rows):
        axes.xaxis.set_major_locator(MaxNLocator(6, integer=True))
    axes.set(xlabel=sweep.axis, ylabel=f"Median: {measure.axis}")
    axes.set_title(textwrap.fill(f"{sweep.generator}: {sweep.title}", 44), fontsize=7, pad=16)
    if has_shares:
        right, (x, y) = axes.twinx(), zip(*sorted(shares.items()), strict=True)
        handles += right.plot(x, y, color="0.55", linewidth=2, alpha=0.5, marker=".", **apart)
        right.set(ylim=(-0.03, 1.03), yticks=(0, 0.5, 1))
        right.yaxis.set_major_formatter(PercentFormatter(1))
        right.grid(False)
    legend(figure, handles, names)
    return figure


def of_estimators(focus: Focus) -> dict[str, Figure]:
    """For each family and order of size, since errors on trees of unlike sizes do not compare."""
    rows = sampling.against_cost(focus, sampling.scored(focus)).rows
    groups = grouped(rows, lambda row: (row["family"], row["size"]))
    sizes = Counter(family for family, _ in groups)
    return {
        _file_name("estimators", family, *[size] * (sizes[family] > 1)): _study(own)
        for (family, size), own in groups.items()
    }


def _study(rows: list[Row]) -> Figure:
    names = list(dict.fromkeys(row["line"] for row in rows))
    figure, title = (
        frame(3.3, names),
        f"{rows[0]['family']}, {sampling.size_in_words(rows[0]['size'])}",
    )
    grid = figure.subplots(2, 2, sharex=True)
    for axes, quality in zip(grid.flat, sampling.QUALITIES, strict=True):
        handles = plot(axes, curves_of(rows, "line", "sampled_visits", quality.column), names)
        axes.set_title(quality.name.capitalize(), fontsize=7)
        axes.tick_params(labelsize=6)
        scale(axes, "x", [row["sampled_visits"] for row in rows])
        if quality.unit:
            low, high = axes.get_ylim()
            axes.set_ylim(min(low, -0.005), max(high, 0.01))
            axes.yaxis.set_major_formatter(lambda share, _: f"{number(100 * float(share))}%")
        else:
            scale(axes, "y", [as_number(row[quality.column]) for row in rows])
    for axes in grid[-1]:
        axes.set_xlabel("Mean visits sampled", fontsize=7)
    figure.suptitle(title, fontsize=8)
    legend(figure, handles, names)
    return figure
