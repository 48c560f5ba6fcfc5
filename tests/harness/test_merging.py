"""Merging a campaign that both databases have, and that each has gone on to judge."""

import shutil
import sqlite3
from contextlib import closing
from pathlib import Path

from tests.support.made_up import record_nights


def record(path, seconds, judged=True):
    def outcome(night, place, algorithm):
        return {"cpu_seconds": seconds[night]}

    instances = [f"queens:n={n}" for n in (4, 5, 6)]
    record_nights(Path(path), instances, ["fc"], outcome, len(seconds), judged)


def change(path, statement):
    with closing(sqlite3.connect(path, isolation_level=None)) as database:
        database.executescript(statement)


def test_a_campaign_keeps_one_set_of_verdicts(cli):
    record("source.db", [1, 1, 1, 2], judged=False)
    shutil.copy("source.db", "results.db")
    # As if reruns had cleared it on one side only.
    change(
        "results.db",
        "UPDATE campaign SET judgement = 'green', baseline_uuid = (SELECT uuid FROM campaign c WHERE c.id = campaign.id - 1)",
    )
    assert cli("compare", "--db", "source.db").code == 1
    cli.ok("db", "merge", "source.db")
    assert cli.json("compare")["verdicts"] == []


def test_verdicts_and_comparisons_come_with_their_campaign(cli):
    record("source.db", [1, 1, 1, 2], judged=False)
    cli.ok("db", "merge", "source.db")
    cli("compare", 1, 4, "--db", "source.db")
    for _ in range(2):
        cli.ok("db", "merge", "source.db")
        for query in ("SELECT * FROM verdicts ORDER BY 1, 2, 3", "SELECT * FROM campaigns"):
            assert cli.sql(query) == cli.sql(query, "--db", "source.db")


def test_a_judgement_of_retried_runs_is_not_given_to_the_old_ones(cli):
    record("source.db", [1], judged=False)
    shutil.copy("source.db", "results.db")
    change(
        "results.db",
        "UPDATE measurement SET status = 'error', uuid = uuid || '!'; DELETE FROM ruled",
    )
    cli.ok("compare", "--db", "source.db")
    cli.ok("db", "merge", "source.db")
    assert cli("compare").code == 1


def test_a_step_is_listed_once_however_often_its_history_is_merged(cli):
    for seconds in ([1, 1, 1, 1, 2, 2], [2.1] * 3):
        record("source.db", seconds)
        cli.ok("db", "merge", "source.db")
    query = "SELECT * FROM change_points WHERE campaign_id = 5"
    assert cli.sql(query) == cli.sql(query, "--db", "source.db") != []
