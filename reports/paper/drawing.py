"""Vector figures at a column's width, whose lines differ in dash and mark as well as in colour."""

import io
import math
import textwrap
from collections.abc import Mapping, Sequence
from typing import Any

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, NullFormatter

from reports.cells import number
from reports.source import Row, grouped

# As on the pages, by assets/style.css.
COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000", "#882255")
COLUMN_INCHES = 3.3
_MARKS = "os^DvPX*<>"
_DASHES: list[Any] = ["-", (0, (4, 1.5)), (0, (1, 1)), (0, (5, 1, 1, 1)), (0, (7, 3))]
STYLE: Any = {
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


Curves = Mapping[str, tuple[Sequence[Any], Sequence[Any]]]


def saved(figures: Mapping[str, Figure], creator: str) -> dict[str, bytes]:
    """Each file's content, by its name."""
    files = {}
    for name, figure in figures.items():
        for kind, date in (("pdf", "CreationDate"), ("svg", "Date")):
            figure.savefig(
                content := io.BytesIO(), format=kind, metadata={"Creator": creator, date: None}
            )
            files[f"{name}.{kind}"] = content.getvalue()
    return files


def curves_of(rows: Sequence[Row], name: str, x: str, y: str) -> Curves:
    """What is not a number leaves a gap."""
    return {
        series: ([row[x] for row in own], [as_number(row[y]) for row in own])
        for series, own in grouped(rows, lambda row: row[name]).items()
    }


def as_number(value: object) -> float:
    return value if isinstance(value, int | float) else math.nan


def frame(height: float, names: Sequence[str] = ()) -> Figure:
    """With room for the `legend` of these names."""
    labels, columns = _labels(names)
    rows = math.ceil(len(labels) / columns) + sum(label.count("\n") for label in labels)
    return Figure((COLUMN_INCHES, height + 0.15 * rows), layout="constrained")


def legend(figure: Figure, handles: Sequence[Any], names: Sequence[str]) -> None:
    labels, columns = _labels(names)
    figure.legend(
        handles, labels, loc="outside lower center", ncols=columns, frameon=False, handlelength=3
    )


def _labels(names: Sequence[str]) -> tuple[list[str], int]:
    labels = [textwrap.fill(name, 52) for name in names]
    return labels, max(1, min(3, 44 // (max(map(len, labels), default=0) + 5)))


def look(place: int) -> dict[str, Any]:
    return {
        "color": COLOURS[place % len(COLOURS)],
        "linestyle": _DASHES[place % len(_DASHES)],
        "linewidth": 1,
        "marker": _MARKS[(place + place // len(_MARKS)) % len(_MARKS)],
        "markersize": 3.8,
        "markerfacecolor": "white" if place % 2 else None,
    }


def plot(axes: Axes, curves: Curves, names: Sequence[str], **more: Any) -> list[Any]:
    """A line for each name, which has the look of its place, even if it has no points."""
    handles = []
    for place, (x, y) in enumerate(curves.get(name, ((), ())) for name in names):
        sparse = (0.03 * (place % 5), 0.15) if len(x) > 15 else None
        handles += axes.plot(x, y, **look(place) | more, markevery=sparse)
    return handles


def scale(axes: Axes, which: str, values: Sequence[float]) -> None:
    """Logarithmic, unless a value is 0 or less."""
    known = [value for value in values if math.isfinite(value)]
    axis: Any = getattr(axes, f"{which}axis")
    if known and min(known) > 0:
        axes.set(**{f"{which}scale": "log"})
    axis.set_major_formatter(FuncFormatter(lambda value, _: number(float(value))))
    low, high = axis.get_view_interval()
    axis.set_minor_formatter(axis.get_major_formatter() if high < 6 * low else NullFormatter())
