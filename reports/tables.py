"""The rows of a table as HTML. A template would take most of a large report's time."""

from collections.abc import Sequence
from html import escape
from typing import Any

from markupsafe import Markup

from reports.cells import PROSE, cell
from reports.families import short_name
from reports.palette import Palette
from reports.source import Row

_COLOURED = ("status", "ending", "severity", "judgement", "verdict")


def table_rows(columns: Sequence[str], rows: Sequence[Row], inner: str, palette: Palette) -> Markup:
    """`inner` is the way from this page to the instances' pages."""

    def cells_of(column: str) -> list[str]:
        if column == "instance":
            return [_instance(row, inner) for row in rows]
        if column == "configuration":
            return [_configuration(row, palette) for row in rows]
        return [_plain(column, row.get(column)) for row in rows]

    lines = zip(*map(cells_of, columns), strict=True)
    return Markup("\n".join(f"<tr>{''.join(line)}</tr>" for line in lines))


def _plain(column: str, value: Any) -> str:
    text, number = cell(column, value)
    if number is not None:
        return f'<td data-n="{number!s}">{text}</td>'
    text = escape(text)
    if column in _COLOURED:
        return f'<td class="is-{text.replace(" ", "-")}">{text}</td>'
    # A single word needs no wide column to wrap in.
    is_prose = column in PROSE and (" " in text or len(text) > 20)
    return f'<td class="prose {column}">{text}</td>' if is_prose else f"<td>{text}</td>"


def _instance(row: Row, inner: str) -> str:
    name = row.get("instance") or ""
    title, text = f'title="{escape(name)}"', escape(short_name(name))
    if "instance_id" not in row:
        return f'<td class="prose" {title}>{text}</td>'
    link = f"{inner}instance-{row['instance_id']}.html"
    return f'<td class="prose"><a href="{link}" {title}>{text}</a></td>'


def _configuration(row: Row, palette: Palette) -> str:
    name = row.get("configuration") or ""
    mark = (
        f'<i style="background:{palette.style(name)["colour"]}"></i>' if row.get("solved") else ""
    )
    return f"<td>{mark}{escape(name)}</td>"
