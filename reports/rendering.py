"""Turns pages into files.

A page's HTML and its CSV files have each panel as the controls first stand. Its scripts draw it
again from the same data, for whatever the address chooses.
"""

import re
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup, escape
from plotly.offline import get_plotlyjs

from reports import cells
from reports.encoding import as_json, data_file, encoded
from reports.page import EVERY, Control, Page, Panel
from reports.publishing import FOLDER, INDEX
from reports.source import Row, Source, grouped
from reports.tables import table_head, table_rows

MOST_TABLE_ROWS = 1500
# Beyond this many characters, a page loads a choice's data only when it is made.
MOST_INLINE = 600_000
_ASSETS = Path(__file__).parent / "assets"
File = tuple[str, str]
# The name and title of each page.
Menu = Sequence[tuple[str, str]]


def assets() -> Iterator[File]:
    yield f"{FOLDER}/plotly.min.js", get_plotlyjs()
    for path in sorted(_ASSETS.iterdir()):
        yield f"{FOLDER}/{path.name}", path.read_text("utf-8")


def prose(text: str) -> Markup:
    """With code between backquotes."""
    return Markup(re.sub(r"`([^`]*)`", r"<code>\1</code>", str(escape(text))))


def first_choices(controls: Sequence[Control]) -> dict[str, str | None]:
    state: dict[str, str | None] = {}
    for control in controls:
        offered = (o for o in control.options if all(state[k] in v for k, v in o.needs.items()))
        values = (option.value for option in offered)
        state[control.key] = next((v for v in values if v != state.get(control.unlike or "")), None)
    return state


class Renderer:
    """`views` are the campaigns that have pages, by the suffix of their files."""

    def __init__(self, views: dict[str, Row], configurations: list[str], common_menu: Menu) -> None:
        self._places = {name: place for place, name in enumerate(configurations)}
        templates = Environment(
            loader=PackageLoader("reports"),
            autoescape=True,
            undefined=StrictUndefined,
            trim_blocks=True,
            lstrip_blocks=True,
        )
        templates.globals.update(prose=prose, views=views, common_menu=common_menu)
        self._template = templates.get_template("page.html")

    def files(
        self, pages: Sequence[Page], menu: Menu, suffix: str = "", campaign: Row | None = None
    ) -> Iterator[File]:
        for page in pages:
            name = page.name + suffix
            inner, index = (f"{FOLDER}/", INDEX) if name == "index" else ("", f"../{INDEX}")
            state, sections, data, room = first_choices(page.controls), [], [], MOST_INLINE
            for number, own in enumerate(grouped(page.panels, lambda p: p.title).values(), start=1):
                contents = [self._content(panel, inner) for panel in own]
                place = next(
                    (n for n, p in enumerate(own) if p.when.items() <= state.items()), None
                )
                section = _section(own[place or 0], contents[place or 0], state)
                download, text = f"{name}-{number}.csv", section.pop("source").csv()
                # The mark tells a spreadsheet that the file is UTF-8.
                yield f"{FOLDER}/{download}", text if text.isascii() else "\ufeff" + text
                sections.append(section | {"download": download, "is_hidden": place is None})
                if not any(panel.when or panel.where for panel in own):
                    # The page itself has them.
                    contents[0] |= {"html": None, "sql": None}
                choices: list[dict[str, Any]] = []
                for n, (panel, content) in enumerate(zip(own, contents, strict=True)):
                    if (room := room - len(as_json(content))) > 0 or n == place:
                        choices.append({"when": panel.when, "content": content})
                    else:
                        choices.append({"when": panel.when, "file": f"{name}-{number}-{n}"})
                        yield data_file(choices[-1]["file"], content)
                data.append(choices)
            has_charts = any(p.chart or (p.widget and p.widget[0] == "duel") for p in page.panels)
            controls = [control._asdict() for control in page.controls if control.options]
            facts = {
                "controls": controls,
                "panels": data,
                "places": self._places if has_charts else {},
            }
            html = self._template.render(
                {"inner": inner, "index": index, "has_charts": has_charts, "sections": sections},
                data=Markup(as_json(facts)),
                widgets=sorted({panel.widget[0] for panel in page.panels if panel.widget}),
                page=page,
                menu=menu,
                suffix=suffix,
                campaign=campaign,
            )
            yield INDEX if name == "index" else f"{FOLDER}/{name}.html", html

    def _content(self, panel: Panel, inner: str) -> dict[str, Any]:
        """assets/panels.js has the meaning of each key."""
        shown, has_history = _shown(panel), bool(panel.history)
        # The Table page has its rows in files of their own.
        rows = [] if panel.widget and panel.widget[0] == "matrix" else shown.rows
        content: dict[str, Any] = {
            "sql": shown.sql,
            "table": encoded(shown.columns, rows),
            "is_queried": panel.rows is None,
            "note": prose(panel.note),
            "empty": panel.empty and prose(panel.empty),
        }
        if panel.columns and not panel.empty:
            columns = cells.filled(panel.columns, rows)
            most = MOST_TABLE_ROWS * (
                1 + len({row[c] for c in panel.where.values() for row in rows})
            )
            content["head"] = table_head(columns, rows[:most], has_history)
            content["html"] = table_rows(columns, rows[:most], inner, self._places, panel.history)
            content["searched"] = [
                c for c in columns if not any(type(r.get(c)) is float for r in rows)
            ]
        optional = {"where": panel.where, "verdicts": panel.verdicts, "chart": panel.chart}
        return content | {k: v for k, v in (optional | {"widget": panel.widget}).items() if v}


def _shown(panel: Panel) -> Source:
    if panel.rows is None:
        return panel.source
    # What is no figure has a word in its place.
    rows = [
        {c: getattr(row.get(c), "word", row.get(c)) for c in panel.columns} for row in panel.rows
    ]
    return Source(panel.source.sql, list(panel.columns), rows)


def _section(
    panel: Panel, content: dict[str, Any], state: Mapping[str, str | None]
) -> dict[str, Any]:
    whole = _shown(panel)
    chosen = {column: state[key] for key, column in panel.where.items()}
    wanted = {c: v for c, v in chosen.items() if v != EVERY or any(r[c] == v for r in whole.rows)}
    source = whole.where(wanted)
    kept = set(map(id, source.rows))
    lines = (
        h for row, h in zip(whole.rows, content.get("html", ()), strict=False) if id(row) in kept
    )
    return {
        "panel": panel,
        "source": source,
        "sql": source.sql,
        "head": Markup(content.get("head", "")),
        "html": Markup("\n".join(lines)),
        "verdict": panel.verdicts.get(next(iter(chosen.values()), None) or EVERY, ""),
    }
