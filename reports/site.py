"""Builds the site: pages for the latest campaign of each suite, and one for each instance."""

import sqlite3
from collections.abc import Iterator
from itertools import chain, starmap
from pathlib import Path

from reports import runs, standings
from reports.page import Focus, Page
from reports.pages import (
    algorithms,
    estimators,
    forecasts,
    history,
    instances,
    objections,
    overview,
    parameters,
    solvers,
    table,
)
from reports.palette import Palette
from reports.publishing import FOLDER, publish
from reports.rendering import File, Menu, Renderer, assets, data_file
from reports.source import CAMPAIGNS, Row, Source, grouped, query
from reports.thesis import page as thesis

CONFIGURATIONS = "SELECT DISTINCT configuration FROM results WHERE campaign_id = {} ORDER BY 1"
# Room for the thesis's twenty beside a user's own.
MOST_SUITES = 32
THESIS_PAGE = f"{FOLDER}/{thesis.NAME}.html"
_NO_CAMPAIGNS = "No campaigns yet. Run one with `cspbench run demo`."


def write_report(
    database: sqlite3.Connection, folder: Path, campaign_id: int | None = None
) -> Path:
    """Starts at this campaign, or else the latest. Returns the path of the first page."""
    campaigns = query(database, CAMPAIGNS).rows
    return publish(_files(database, campaigns, _views(campaigns, campaign_id)), folder)


def _views(campaigns: list[Row], first_id: int | None) -> dict[str, Row]:
    latest: dict[tuple[str, str], Row] = {}
    for campaign in sorted(campaigns, key=lambda c: c["campaign_id"] != first_id):
        latest.setdefault((campaign["suite"], campaign["ran_on"]), campaign)
    # Where a suite's machines vary, as on a cluster, they must not crowd out the other suites.
    leading = {
        own[0]["campaign_id"] for own in grouped(latest.values(), lambda c: c["suite"]).values()
    }
    chosen = sorted(latest.values(), key=lambda c: c["campaign_id"] not in leading)[:MOST_SUITES]
    return {f"-of-{c['campaign_id']}" if place else "": c for place, c in enumerate(chosen)}


def _files(
    database: sqlite3.Connection, campaigns: list[Row], views: dict[str, Row]
) -> Iterator[File]:
    found = (query(database, CONFIGURATIONS.format(c["campaign_id"])).rows for c in views.values())
    palette = Palette(row["configuration"] for rows in found for row in rows)
    # These span campaigns, so they are written once and linked from every page.
    reproduction = thesis.pages(database)
    common_menu = [*_menu(reproduction), ("instances", "Instances")]
    renderer, menus = Renderer(views, palette, common_menu), {}
    yield from assets()
    suffixes = {campaign["campaign_id"]: suffix for suffix, campaign in views.items()}
    for campaign in campaigns:
        suffix = suffixes.get(campaign["campaign_id"])
        focus = Focus(database, campaign, palette, suffix or "")
        ranked, made = focus.query(standings.STANDINGS), focus.query(runs.RUNS)
        searches = standings.searches_of(ranked.rows)
        yield from starmap(data_file, runs.data_files(focus, searches, made.rows))
        if suffix is not None:
            pages = _campaign_pages(focus, ranked, made, standings.cohorts_of(searches), campaigns)
            menus[suffix] = _menu(pages)
            yield from renderer.files(pages, menus[suffix], suffix, campaign)
    if not views:
        pages = [Page("index", "Overview", [], _NO_CAMPAIGNS, "grey")]
        menus[""] = _menu(pages)
        yield from renderer.files(pages, menus[""])
    for page in chain(reproduction, instances.pages(database, palette)):
        yield from renderer.files([page], menus[""])


def _menu(pages: list[Page]) -> Menu:
    return [(page.name, page.title) for page in pages]


def _campaign_pages(
    focus: Focus,
    ranked: Source,
    made: Source,
    cohorts: list[standings.Cohort],
    campaigns: list[Row],
) -> list[Page]:
    estimates = focus.query(estimators.ESTIMATES)
    objected = objections.panels(focus)
    return [
        overview.page(focus, ranked, made.rows, cohorts, estimates, objected),
        table.page(focus, ranked, campaigns, objected),
        algorithms.page(focus, ranked, cohorts),
        *solvers.pages(focus, made, objected),
        *forecasts.pages(focus, made),
        parameters.page(focus),
        estimators.page(focus, estimates),
        history.page(focus),
    ]
