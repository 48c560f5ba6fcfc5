"""What a page is made of."""

import sqlite3
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

from markupsafe import Markup

from reports.palette import Palette
from reports.source import Row, Source, query


@dataclass
class Panel:
    """A table if it has `columns`, a chart if it has a `chart`, or else just its `body`."""

    title: str
    source: Source
    note: str = ""
    # What to say instead, when there is nothing to show.
    empty: str | None = None
    columns: Sequence[str] = ()
    # If they are not simply the source's.
    rows: list[Row] | None = None
    # The name of a function in the page's script, and its data.
    chart: tuple[str, Any] | None = None
    body: Markup | None = None
    is_half: bool = False


@dataclass
class Page:
    name: str
    title: str
    panels: list[Panel]
    lead: str = ""
    # "green", "red" or "grey", to show the lead as a banner.
    colour: str | None = None
    tiles: dict[str, object] = field(default_factory=dict)
    # For the controls that all of the page's charts obey.
    shared: Any = None
    # The data files that it needs at once, and those that are its own, by name.
    loads: Sequence[str] = ()
    data: dict[str, Any] = field(default_factory=dict)


@dataclass
class Focus:
    """The campaign that a set of pages is about. `suffix` tells its files from other campaigns'."""

    database: sqlite3.Connection
    campaign: Row
    palette: Palette
    suffix: str

    def query(self, sql: str) -> Source:
        """`{id}` in the SQL becomes the campaign's id."""
        return query(self.database, sql.replace("{id}", str(self.campaign["campaign_id"])))
