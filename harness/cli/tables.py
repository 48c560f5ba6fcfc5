"""Prints rows as a table, or as CSV, JSON, Markdown or LaTeX."""

import csv
import json
import math
from collections.abc import Iterable, Sequence
from enum import StrEnum
from itertools import chain
from typing import Any, TextIO

from harness import markdown


class Format(StrEnum):
    TABLE = "table"
    CSV = "csv"
    JSON = "json"
    MARKDOWN = "markdown"
    LATEX = "latex"


def write_rows(
    columns: Sequence[str], rows: Iterable[Sequence[Any]], output: Format, stream: TextIO
) -> None:
    plain = ([_plain(value) for value in row] for row in rows)
    if output is Format.CSV:
        from reports.source import inert

        writer = csv.writer(stream, lineterminator="\n")
        writer.writerows(map(inert, row) for row in chain([columns], plain))
    elif output is Format.JSON:
        keys = _distinct(columns)
        objects = (json.dumps(dict(zip(keys, row, strict=True))) for row in plain)
        print("[" + ",\n".join(objects) + "]", file=stream)
    else:
        write = {Format.MARKDOWN: _markdown, Format.LATEX: _latex}.get(output, _table)
        print(write(columns, list(plain)), file=stream)


def _plain(value: Any) -> Any:
    if isinstance(value, float) and not math.isfinite(value):
        return str(value)
    return value.hex() if isinstance(value, bytes) else value


def _distinct(columns: Sequence[str]) -> list[str]:
    """A join may repeat a name, and a JSON object would keep only the last."""
    keys: list[str] = []
    for column in columns:
        key, copy = column, 1
        while key in keys:
            copy += 1
            key = f"{column}_{copy}"
        keys.append(key)
    return keys


def _table(columns: Sequence[str], rows: list[list[Any]]) -> str:
    """Never cut to the terminal's width: a shortened number is a wrong one."""
    padded = []
    for index, name in enumerate(columns):
        cells = [_cell(row[index]) for row in rows]
        width = max(map(len, [name, *cells]))
        pad = str.ljust if _is_text(rows, index) else str.rjust
        padded.append([pad(cell, width) for cell in (name, "-" * width, *cells)])
    return "\n".join("  ".join(line).rstrip() for line in zip(*padded, strict=True))


def _is_text(rows: list[list[Any]], index: int) -> bool:
    return any(isinstance(row[index], str) for row in rows)


def _markdown(columns: Sequence[str], rows: list[list[Any]]) -> str:
    def line(values: Iterable[Any]) -> str:
        cells = (markdown.escaped(_cell(value)) for value in values)
        return f"| {' | '.join(cells)} |"

    rules = ("---" if _is_text(rows, index) else "---:" for index in range(len(columns)))
    return "\n".join([line(columns), f"| {' | '.join(rules)} |", *map(line, rows)])


def _latex(columns: Sequence[str], rows: list[list[Any]]) -> str:
    from reports.latex import escaped, tabular

    def cell(value: Any) -> str:
        text = escaped(_cell(value))
        return f"$-${text[1:]}" if isinstance(value, int | float) and value < 0 else text

    alignment = "".join("l" if _is_text(rows, index) else "r" for index in range(len(columns)))
    return tabular(alignment, list(map(escaped, columns)), (list(map(cell, row)) for row in rows))


def _cell(value: Any) -> str:
    if isinstance(value, float):
        return f"{value:.0f}" if 1e5 <= abs(value) < 1e15 else f"{value:.6g}"
    return "" if value is None else str(value).replace("\n", "\\n")
