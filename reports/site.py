"""Builds the site: pages for the latest campaign of each suite, and one for each instance."""

import sqlite3
from collections.abc import Iterator
from itertools import chain
from pathlib import Path

from reports import answers, standings
from reports.page import Focus, Page
from reports.pages import (
    algorithms,
    estimators,
    forecasts,
    history,
    instances,
    overview,
    parameters,
    solvers,
)
from reports.palette import Palette
from reports.publishing import FOLDER, publish
from reports.rendering import File, Menu, Renderer, assets
from reports.source import Row, configuration, query
from reports.thesis import page as thesis

# A date in the future must not pass for the latest.
CAMPAIGNS = """
    SELECT * FROM campaigns
    ORDER BY julianday(started_at) > julianday('now'), started_at DESC, campaign_id DESC"""
CONFIGURATIONS = (
    "SELECT DISTINCT solver, ordering FROM results WHERE campaign_id = {} ORDER BY 1, 2"
)
# Room for the thesis's twenty beside a user's own.
MOST_SUITES = 32
THESIS_PAGE = f"{FOLDER}/{thesis.NAME}.html"
_NO_CAMPAIGNS = "No campaigns yet. Run one with `cspbench run demo`."


def write_report(
    database: sqlite3.Connection, folder: Path, campaign_id: int | None = None
) -> Path:
    """Starts at this campaign, or else the latest. Returns the path of the first page."""
    return publish(_files(database, _views(database, campaign_id)), folder)


def _views(database: sqlite3.Connection, first_id: int | None) -> dict[str, Row]:
    latest: dict[tuple[str, str], Row] = {}
    for campaign in sorted(
        query(database, CAMPAIGNS).rows, key=lambda c: c["campaign_id"] != first_id
    ):
        latest.setdefault((campaign["suite"], campaign["machine"]), campaign)
    chosen = list(latest.values())[:MOST_SUITES]
    return {f"-of-{c['campaign_id']}" if place else "": c for place, c in enumerate(chosen)}


def _files(database: sqlite3.Connection, views: dict[str, Row]) -> Iterator[File]:
    found = (query(database, CONFIGURATIONS.format(c["campaign_id"])).rows for c in views.values())
    palette = Palette(configuration(row) for rows in found for row in rows)
    # These span campaigns, so they are written once and linked from every page.
    reproduction = thesis.pages(database)
    common_menu = [*_menu(reproduction), ("instances", "Instances")]
    renderer, menus = Renderer(views, palette, common_menu), {}
    yield from assets()
    for suffix, campaign in views.items():
        pages = _campaign_pages(Focus(database, campaign, palette, suffix))
        menus[suffix] = _menu(pages)
        yield from renderer.files(pages, menus[suffix], suffix, campaign)
    if not views:
        pages = [Page("index", "Overview", [], _NO_CAMPAIGNS, "grey")]
        menus[""] = _menu(pages)
        yield from renderer.files(pages, menus[""])
    for page in chain(reproduction, instances.pages(database)):
        yield from renderer.files([page], menus[""])


def _menu(pages: list[Page]) -> Menu:
    return [(page.name, page.title) for page in pages]


def _campaign_pages(focus: Focus) -> list[Page]:
    searches, estimates = focus.query(standings.SEARCHES), focus.query(estimators.ESTIMATES)
    checked = answers.checked(searches.rows)
    tasks = standings.tasks_of(checked, is_finished=bool(focus.campaign["finished_at"]))
    cohorts = standings.cohorts_of(tasks)
    return [
        overview.page(focus, searches, checked, cohorts, estimates),
        algorithms.page(focus, searches, tasks, cohorts),
        *solvers.pages(focus, searches, checked),
        *forecasts.pages(focus, searches, checked),
        parameters.page(focus),
        estimators.page(focus, estimates),
        history.page(focus),
    ]
