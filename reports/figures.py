"""Charts as plain data for assets/charts.js, which escapes every label before Plotly reads it."""

import math
from collections.abc import Sequence
from typing import Any, TypeVar

T = TypeVar("T")
Figure = dict[str, Any]
# JSON has no infinity.
UNSOLVED = 1e308


def figure(x_axis: str, y_axis: str, series: list[Figure], **options: Any) -> Figure:
    """Options: log_x, linear_y from 0, plain_y, percent_y, diagonal, and `when` it is shown."""
    return {"x": x_axis, "y": y_axis, "series": series} | options


def series(
    name: str, style: dict[str, str], x: Sequence[Any], y: Sequence[Any], **options: Any
) -> Figure:
    """Options: lines, steps, text, low and high. A y of infinity is drawn on the top border."""
    return {"name": name, "x": list(map(compact, x)), "y": list(map(compact, y))} | style | options


def compact(value: Any) -> Any:
    """Few digits, to keep pages small."""
    if not isinstance(value, float):
        return value
    if math.isinf(value):
        return UNSOLVED
    return int(value) if value.is_integer() and abs(value) < 1e15 else float(f"{value:.5g}")


def thinned(items: Sequence[T], most: int) -> list[T]:
    """Evenly spaced, with both ends."""
    if len(items) <= most:
        return list(items)
    return [items[place * (len(items) - 1) // (most - 1)] for place in range(most)]
