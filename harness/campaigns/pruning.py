"""Chooses campaigns to delete, deletes them, and gives the room back."""

import logging
import sqlite3
from collections.abc import Collection, Iterator
from contextlib import contextmanager, nullcontext
from datetime import UTC, datetime, timedelta
from pathlib import Path

from sqlalchemy import Connection

from harness.store.database import open_for_writing, require_database, upgraded_copy
from harness.store.dropping import drop_campaigns
from harness.verdicts.history import RECENT, History
from harness.verdicts.judging import judge_backlog, refresh_change_points
from harness.verdicts.lineage import lineage
from harness.verdicts.records import Campaign, finished_campaigns
from harness.verdicts.retiring import retire_before
from migrations.engine import driver_of

log = logging.getLogger(__name__)
_OLD = """
    SELECT id FROM campaign WHERE coalesce(finished_at, started_at) < :cutoff
        AND (accepted_at IS NULL OR side NOT NULL) AND made_by IS NULL
        AND (side NOT NULL OR id NOT IN (SELECT max(id) FROM campaign GROUP BY suite, git_branch))
    EXCEPT SELECT campaign_id FROM change_point EXCEPT SELECT previous_id FROM change_point
    EXCEPT SELECT baseline_id FROM campaigns WHERE finished_at >= :cutoff
    EXCEPT SELECT source.campaign_id FROM campaign c CROSS JOIN run ON run.campaign_id = c.id
        CROSS JOIN run source USING (measurement_id) WHERE c.made_by NOT NULL"""


@contextmanager
def opened(path: Path, is_dry: bool) -> Iterator[Connection]:
    """A dry run works on a copy."""
    require_database(path)
    with (
        upgraded_copy(path) if is_dry else nullcontext(path) as own,
        open_for_writing(own) as connection,
    ):
        yield connection


def prunable(connection: Connection, keep_days: float) -> list[int]:
    """First it judges and retires what the next night would, so that its verdict is the same."""
    cutoff = datetime.now(UTC) - timedelta(days=min(keep_days, 300_000))
    campaigns = finished_campaigns(driver_of(connection))
    judge_backlog(connection, campaigns, campaigns)
    nights, needed = [c for c in campaigns if c.is_night], set[Campaign]()
    for head in {(c.suite, c.branch, not c.uncommitted): c for c in nights}.values():
        needed.update(_needed_after(connection, campaigns, head))
    # Change points are looked for among these.
    for head in {(c.suite, c.branch, c.ran_on): c for c in nights if not c.retired_by}.values():
        alike = (
            c
            for c in nights[: nights.index(head)]
            if (c.suite, c.ran_on) == (head.suite, head.ran_on)
        )
        needed.update([*lineage(head, list(alike)), head][-RECENT - 1 :] if head in needed else ())
    needed.update(night for night in nights if night.is_trusted and not night.retired_by)
    # Up to the second, so that 0 days means all that has ended.
    bound = (cutoff + timedelta(seconds=1)).strftime("%Y-%m-%dT%H:%M:%SZ")
    old = {number for (number,) in driver_of(connection).execute(_OLD, {"cutoff": bound})}
    return sorted(old - {campaign.id for campaign in needed})


def _needed_after(
    connection: Connection, campaigns: list[Campaign], head: Campaign
) -> list[Campaign]:
    """What a night that follows this one reads."""
    history = History(head, campaigns)
    if baseline := head if head.is_trusted else history.baseline:
        retire_before(connection, campaigns, baseline)
    history = History(head, campaigns)
    return [head, *history.trusted, *history.red_nights * (not head.is_trusted)]


def delete(connection: Connection, numbers: Collection[int], changes_history: bool) -> None:
    """In one transaction. What follows it only tidies up, so a kill at any time loses nothing."""
    database = driver_of(connection)
    before = finished_campaigns(database)
    with connection.begin():
        drop_campaigns(database, numbers)
    if changes_history:
        firsts = {
            (c.suite, c.ran_on): c.started_at
            for c in reversed(before)
            if c.id in numbers and c.judgement
        }
        campaigns = finished_campaigns(database)
        later = [
            c
            for c in campaigns
            if c.judgement and c.started_at >= firsts.get((c.suite, c.ran_on), "~")
        ]
        refresh_change_points(connection, campaigns, later)
    try:
        database.execute("VACUUM")
    except sqlite3.OperationalError as error:
        log.warning("they are deleted, but the file keeps its size, for later runs: %s", error)
