"""Deletes campaigns, and all that only they needed. It works inside the caller's transaction."""

import json
import sqlite3
from collections.abc import Collection

from harness.store import rulings
from harness.store.measurements import forget_unused

_DOOMED = "IN (SELECT id FROM temp.doomed)"
_THEIR_RUNS = f"IN (SELECT id FROM run WHERE campaign_id {_DOOMED})"
_STEPS = (
    f"""CREATE TABLE temp.theirs AS
        SELECT measurement_id, instance_id FROM run WHERE campaign_id {_DOOMED}""",
    *(f"DELETE FROM {table} WHERE run_id {_THEIR_RUNS}" for table in ("standing", "ruling")),
    *(
        f"DELETE FROM {table} WHERE campaign_id {_DOOMED}"
        for table in (
            "run",
            "rerun",
            "verdict",
            "total",
            "score",
            "change_point",
            "known_answer",
            "declaration",
            "ruled",
        )
    ),
    f"DELETE FROM change_point WHERE previous_id {_DOOMED}",
    # A night keeps its own verdicts, which are known by having its baseline.
    *(
        f"""DELETE FROM {table} WHERE baseline_id {_DOOMED} AND baseline_id IS NOT (
                SELECT baseline_id FROM campaigns WHERE campaign_id = {table}.campaign_id)"""
        for table in ("verdict", "total")
    ),
    *(
        f"UPDATE {table} SET {name} = NULL WHERE {name} {_DOOMED}"
        for table, name in (
            ("verdict", "baseline_id"),
            ("verdict", "since_id"),
            ("total", "baseline_id"),
        )
    ),
    "INSERT OR IGNORE INTO dropped SELECT id FROM temp.doomed",
    f"DELETE FROM campaign WHERE id {_DOOMED}",
)
# The reason of a ruling may name the run whose solution it rests on.
_CITING = """
    SELECT DISTINCT r.campaign_id FROM ruling JOIN run r ON r.id = run_id
    WHERE ending = 'refuted' AND r.instance_id IN (SELECT instance_id FROM temp.theirs)"""
_UNUSED = """
    SELECT id, spec FROM instance i WHERE {}
        AND NOT EXISTS (SELECT 1 FROM run WHERE instance_id = i.id)
        AND NOT EXISTS (SELECT 1 FROM measurement WHERE instance_id = i.id)
        AND id NOT IN (SELECT instance_id FROM rerun)"""
_ORPHANS = (
    *(
        f"DELETE FROM {table} WHERE content_hash NOT IN (SELECT content_hash FROM instance)"
        for table in ("problem_blob", "problem")
    ),
    """DELETE FROM blob WHERE hash NOT IN (SELECT hash FROM problem_blob) AND hash NOT IN (
           SELECT json_extract(value, '$[1]') FROM instance, json_each(files, '$.blobs'))""",
)


def drop_campaigns(database: sqlite3.Connection, campaigns: Collection[int]) -> None:
    """The best checked solution of each problem stays, and so does what another campaign shares."""
    database.execute(
        "CREATE TABLE temp.doomed AS SELECT value AS id FROM json_each(?)",
        [json.dumps([*campaigns])],
    )
    for step in _STEPS:
        database.execute(step)
    forget_unused(database, "id IN (SELECT measurement_id FROM temp.theirs)")
    for (campaign_id,) in database.execute(_CITING).fetchall():
        rulings.rule_on_campaign(database, campaign_id)
    forget_instances(database, "id IN (SELECT instance_id FROM temp.theirs)")
    for name in ("doomed", "theirs"):
        database.execute(f"DROP TABLE temp.{name}")


def forget_instances(database: sqlite3.Connection, condition: str) -> None:
    """Deletes such instances as nothing has run, and no unfinished campaign is to run."""
    plans = database.execute("SELECT plan FROM campaign WHERE finished_at IS NULL")
    blocks = (block for (plan,) in plans for block in json.loads(plan).get("blocks", ()))
    planned = {key[0] for instances, _ in blocks for key in instances}
    unused = database.execute(_UNUSED.format(condition)).fetchall()
    doomed = [(number,) for number, spec in unused if spec not in planned]
    database.executemany("DELETE FROM instance WHERE id = ?", doomed)
    for step in _ORPHANS if doomed else ():
        database.execute(step)
