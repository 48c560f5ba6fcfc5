"""Turns pages into files."""

import json
from collections.abc import Iterator, Sequence
from itertools import starmap
from pathlib import Path

from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup
from plotly.offline import get_plotlyjs

from reports import cells
from reports.page import Page
from reports.palette import Palette
from reports.publishing import FOLDER, INDEX
from reports.source import Row, Source
from reports.tables import table_rows

MOST_TABLE_ROWS = 1500
_ASSETS = Path(__file__).parent / "assets"
File = tuple[str, str]
# The name and title of each page.
Menu = Sequence[tuple[str, str]]


def assets() -> Iterator[File]:
    yield f"{FOLDER}/plotly.min.js", get_plotlyjs()
    for path in sorted(_ASSETS.iterdir()):
        yield f"{FOLDER}/{path.name}", path.read_text("utf-8")


def _script_json(data: object) -> Markup:
    """No text can close the script element that holds it."""
    return Markup(json.dumps(data, separators=(",", ":"), allow_nan=False).replace("<", "\\u003c"))


def data_file(name: str, data: object) -> File:
    """Browsers parse JSON faster than they parse the same as a script."""
    text = json.dumps(data, separators=(",", ":"), allow_nan=False)
    quoted = text.replace("\\", "\\\\").replace("'", "\\'")
    return f"{FOLDER}/{name}.data.js", f"DATA['{name}'] = JSON.parse('{quoted}');\n"


class Renderer:
    """`views` are the campaigns that have pages, by the suffix of their files."""

    def __init__(self, views: dict[str, Row], palette: Palette, common_menu: Menu) -> None:
        templates = Environment(
            loader=PackageLoader("reports"),
            autoescape=True,
            undefined=StrictUndefined,
            trim_blocks=True,
            lstrip_blocks=True,
        )
        templates.filters["script_json"] = _script_json
        templates.globals.update(
            cells=cells,
            table_rows=table_rows,
            views=views,
            palette=palette,
            common_menu=common_menu,
            most_rows=MOST_TABLE_ROWS,
        )
        self._template = templates.get_template("page.html")

    def files(
        self,
        pages: Sequence[Page],
        menu: Menu,
        suffix: str = "",
        campaign: Row | None = None,
    ) -> Iterator[File]:
        """Panels that share a query share its CSV."""
        downloads: dict[Source, str] = {}
        for page in pages:
            yield from starmap(data_file, page.data.items())
            for number, panel in enumerate(page.panels, start=1):
                if panel.source not in downloads:
                    downloads[panel.source] = f"{page.name}{suffix}-{number}.csv"
                    # The mark tells a spreadsheet that the file is UTF-8.
                    text = panel.source.csv()
                    yield (
                        f"{FOLDER}/{downloads[panel.source]}",
                        text if text.isascii() else "\ufeff" + text,
                    )
            is_index = page.name + suffix == "index"
            places = {
                "inner": f"{FOLDER}/" * is_index,
                "index": INDEX if is_index else f"../{INDEX}",
            }
            html = self._template.render(
                places, page=page, menu=menu, suffix=suffix, campaign=campaign, downloads=downloads
            )
            yield INDEX if is_index else f"{FOLDER}/{page.name}{suffix}.html", html
