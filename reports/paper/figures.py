"""Vector figures at a column's width, whose lines differ in dash and mark as well as in colour."""

import io
import math
import textwrap
from collections.abc import Sequence
from typing import Any

import matplotlib
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, MaxNLocator, NullFormatter, PercentFormatter

from reports.measures import TIME
from reports.palette import COLOURS
from reports.standings import Cohort

COLUMN_INCHES = 3.3
# Shorter times are noise, and zero has no logarithm.
LEAST_SECONDS = 1e-4
_MARKS = "os^DvPX*<>"
_DASHES: list[Any] = ["-", (0, (4, 1.5)), (0, (1, 1)), (0, (5, 1, 1, 1)), (0, (7, 3))]
_STYLE: Any = {
    "font.size": 8,
    "legend.fontsize": 7,
    "axes.linewidth": 0.6,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.grid": True,
    "grid.color": "0.9",
    "grid.linewidth": 0.5,
    # Names stay text: not outlines, and not formulas if they have a dollar sign.
    "pdf.fonttype": 42,
    "svg.fonttype": "none",
    "text.parse_math": False,
    "text.usetex": False,
    "svg.hashsalt": "cspbench",
}


def draw(
    cohort: Cohort, ranked: list[str], sides: list[str], limit: float | None, creator: str
) -> dict[str, bytes]:
    """Each file's content, by its name."""
    times = {name: np.maximum(cohort.times(name), LEAST_SECONDS) for name in ranked}
    with matplotlib.rc_context(_STYLE):
        figures = {"cactus": _cactus(times), "profile": _profile(times)}
        if len(sides) == 2:
            figures["scatter"] = _scatter({name: times[name] for name in sides}, limit)
        return {
            f"{name}.{kind}": _saved(figure, kind, {"Creator": creator, date: None})
            for name, figure in figures.items()
            for kind, date in (("pdf", "CreationDate"), ("svg", "Date"))
        }


def _saved(figure: Figure, kind: str, metadata: dict[str, Any]) -> bytes:
    content = io.BytesIO()
    figure.savefig(content, format=kind, metadata=metadata)
    return content.getvalue()


def _frame(height: float) -> tuple[Figure, Axes]:
    figure = Figure((COLUMN_INCHES, height), layout="constrained")
    return figure, figure.add_subplot()


def _logarithmic(axis: Any) -> None:
    axis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:,.10g}"))
    low, high = axis.get_view_interval()
    axis.set_minor_formatter(axis.get_major_formatter() if high < 6 * low else NullFormatter())


def _lines(curves: dict[str, tuple[Any, Any]], **more: Any) -> tuple[Figure, Axes]:
    labels = [textwrap.fill(name, 52) for name in curves]
    columns = max(1, min(3, 44 // (max(map(len, labels)) + 5)))
    rows = math.ceil(len(labels) / columns) + sum(label.count("\n") for label in labels)
    figure, axes = _frame(2.2 + 0.15 * rows)
    handles = []
    for place, (x, y) in enumerate(curves.values()):
        handles += axes.plot(
            *(x, y),
            color=COLOURS[place % len(COLOURS)],
            linestyle=_DASHES[place % len(_DASHES)],
            linewidth=1,
            marker=_MARKS[(place + place // len(_MARKS)) % len(_MARKS)],
            markersize=3.8,
            markerfacecolor="white" if place % 2 else None,
            markevery=(0.03 * (place % 5), 0.15) if len(x) > 15 else None,
            **more,
        )
    figure.legend(
        handles, labels, loc="outside lower center", ncols=columns, frameon=False, handlelength=3
    )
    return figure, axes


def _cactus(times: dict[str, Any]) -> Figure:
    solved = {name: np.sort(own[np.isfinite(own)]) for name, own in times.items()}
    figure, axes = _lines({name: (1 + np.arange(len(own)), own) for name, own in solved.items()})
    if not any(map(len, solved.values())):
        axes.set_ylim(0.1, 10)
    axes.set(xlabel="Instances solved", ylabel=TIME.axis, yscale="log", xlim=(0, None))
    axes.xaxis.set_major_locator(MaxNLocator(5, integer=True))
    _logarithmic(axes.yaxis)
    return figure


def _profile(times: dict[str, Any]) -> Figure:
    best = np.min(list(times.values()), axis=0)
    ratios = {
        name: np.sort(own[np.isfinite(own)] / best[np.isfinite(own)]) for name, own in times.items()
    }
    widest = 1.2 * max(2, *(own.max(initial=1) for own in ratios.values()))
    factors = {name: np.unique([1, *own, widest]) for name, own in ratios.items()}
    curves = {
        name: (x, np.searchsorted(ratios[name], x, side="right") / len(best))
        for name, x in factors.items()
    }
    figure, axes = _lines(curves, drawstyle="steps-post")
    axes.set(xlabel="Factor of the best time", ylabel="Share of instances", xscale="log")
    axes.set(xlim=(1, widest), ylim=(0, 1.02))
    axes.yaxis.set_major_formatter(PercentFormatter(1))
    _logarithmic(axes.xaxis)
    return figure


def _scatter(times: dict[str, Any], limit: float | None) -> Figure:
    solved: Sequence[float] = [t for own in times.values() for t in own if math.isfinite(t)]
    high = max([*solved, limit or LEAST_SECONDS])
    low = min([*solved, high / 3]) / 1.3
    border = high * (high / low) ** 0.06
    x, y = (np.minimum(own, border) for own in times.values())
    figure, axes = _frame(COLUMN_INCHES)
    axes.plot([low, border], [low, border], color="0.5", linewidth=0.6)
    for line in (axes.axvline, axes.axhline):
        line(border, color="0.5", linewidth=0.6, linestyle=":")
    is_missed = (x == border) | (y == border)
    look: Any = {
        "linestyle": "none",
        "markersize": 3.5,
        "markeredgewidth": 0.6,
        "fillstyle": "none",
    }
    axes.plot(x[~is_missed], y[~is_missed], marker="o", color=COLOURS[0], **look)
    axes.plot(x[is_missed], y[is_missed], marker="x", color="black", **look)
    first, second = (textwrap.fill(f"{name} (s)", 50) for name in times)
    ends = low, border * (high / low) ** 0.03
    axes.set(xlabel=first, ylabel=second, xscale="log", yscale="log", xlim=ends, ylim=ends)
    axes.set_title("CPU time with set-up; crosses are unsolved", fontsize=7)
    axes.set_box_aspect(1)
    _logarithmic(axes.xaxis)
    _logarithmic(axes.yaxis)
    return figure
