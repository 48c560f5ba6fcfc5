"""The rows of a table as HTML. A template would take most of a large report's time."""

from collections.abc import Callable, Mapping, Sequence
from html import escape

from reports.cells import PROSE, cell, heading
from reports.families import short_name
from reports.measures import UNSOLVED
from reports.source import Row

_COLOURED = ("status", "ending", "severity", "judgement", "verdict")
# How many the style sheet has.
COLOURS = 8


def table_head(columns: Sequence[str], rows: Sequence[Row], has_history: bool) -> str:
    def is_numeric(column: str) -> bool:
        return any(isinstance(row.get(column), int | float) for row in rows)

    return "<th></th>" * has_history + "".join(
        f'<th data-column="{escape(c)}"{" class=n" * is_numeric(c)}>{escape(heading(c))}</th>'
        for c in columns
    )


def table_rows(
    columns: Sequence[str],
    rows: Sequence[Row],
    inner: str,
    places: Mapping[str, int],
    history: Callable[[Row], str | None] | None = None,
) -> list[str]:
    """`inner` is the way from this page to the others. `places` decide the colours."""

    def cells_of(column: str) -> list[str]:
        if column == "instance":
            return [_instance(row, inner) for row in rows]
        if column == "configuration":
            return [_configuration(row, places) for row in rows]
        return [_plain(column, row) for row in rows]

    cells = list(map(cells_of, columns))
    if history:
        links = (
            f'<a href="{inner}{escape(a)}">history</a>' if a else "" for a in map(history, rows)
        )
        cells.insert(0, [f"<td>{link}</td>" for link in links])
    return [f"<tr>{''.join(line)}</tr>" for line in zip(*cells, strict=True)]


def _plain(column: str, row: Row) -> str:
    if isinstance(row.get(column), int | float) or row.get(column) == UNSOLVED:
        return f"<td class=n>{cell(column, row)}</td>"
    text = escape(cell(column, row))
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


def _configuration(row: Row, places: Mapping[str, int]) -> str:
    name = row.get("configuration") or ""
    is_marked = row.get("solved") and name in places
    mark = f'<i style="background:var(--c{places[name] % COLOURS})"></i>' if is_marked else ""
    return f'<td class="name">{mark}{escape(name)}</td>'
