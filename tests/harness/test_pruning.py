import random
import shutil
import sqlite3
from contextlib import closing
from pathlib import Path

import pytest

from harness.campaigns import pruning
from harness.store.database import open_for_writing
from harness.suites.gate import Gate
from harness.verdicts import judging
from tests.support.made_up import record_nights
from tests.support.solvers import mock, suite

QUEENS = [f"queens:n={n}" for n in (4, 5, 6)]
DB = Path("results.db")


def numbers(cli):
    return [row["campaign_id"] for row in cli.sql("SELECT campaign_id FROM campaigns ORDER BY 1")]


def is_whole(path=DB):
    with closing(sqlite3.connect(path)) as database:
        checks = (
            database.execute(f"PRAGMA {kind}_check").fetchall()
            for kind in ("integrity", "foreign_key")
        )
        return list(checks) == [[("ok",)], []]


def test_a_dropped_campaign_gives_its_room_back_but_not_its_number(cli):
    Path("big").write_bytes(random.Random(0).randbytes(2**20))
    cli.ok("run", suite("queens:n=4", "fc"))
    cli.ok("run", suite("file:path=big", mock("a", "echo s UNSATISFIABLE")))
    before = DB.read_bytes()
    assert "Would delete 1 campaign" in cli.ok("db", "drop", 2, "--dry-run")
    assert "no campaign 3" in cli.refuses("db", "drop", 2, 3)
    assert len(DB.read_bytes()) == len(before)
    shutil.copy(DB, "copy.db")
    cli.ok("db", "drop", 2)
    assert DB.stat().st_size < len(before) - 2**20 + 20_000
    cli.ok("run", suite("queens:n=4", "fc"))
    cli.ok("db", "drop", 3)
    cli.ok("db", "merge", "copy.db")
    assert (numbers(cli), is_whole()) == ([1, 4], True)


def test_what_others_rest_on_outlives_its_campaign(cli):
    cli.ok("run", suite("queens:n=4", "fc"))
    cli.ok("run", suite("queens:n=5", "fc"))
    cli.ok("run", "s.toml", "--reuse")
    cli.ok("db", "drop", 1, 2)
    assert cli.sql("SELECT campaign_id, status FROM results") == [
        {"campaign_id": 3, "status": "sat"}
    ]
    assert "refuted" in cli("run", suite("queens:n=4", mock("a", "echo s UNSATISFIABLE"))).out


def test_a_botched_night_takes_its_change_points_with_it(cli):
    record_nights(
        DB, QUEENS, ["fc"], lambda night, *_: {"visits": 5 if night == 1 else 9}, 3, judged=True
    )
    assert len(cli.sql("SELECT * FROM change_points")) == 2
    cli.ok("db", "drop", 2)
    assert cli.sql("SELECT * FROM change_points") == []
    assert cli("compare").code == 1
    assert is_whole()


def test_a_deletion_that_is_cut_short_deletes_nothing(cli, monkeypatch):
    def cut_short(*_):
        raise KeyboardInterrupt

    cli.ok("run", suite("queens:n=4", "fc"))
    monkeypatch.setattr("harness.store.dropping.forget_instances", cut_short)
    assert cli("db", "drop", 1).code == 130
    assert len(cli.sql("SELECT * FROM standings")) == 1


def test_pruning_keeps_what_it_promises(cli):
    record_nights(
        DB, QUEENS, ["fc"], lambda night, *_: {"visits": 9 if night < 20 else 8}, 80, judged=True
    )
    cli.ok("accept", 30)
    cli.ok("combine", 35)
    assert "Nothing to delete" in cli.ok("db", "prune", "--keep-days", 1)
    said = cli.ok("db", "prune", "--keep-days", 0, "--dry-run")
    assert len(numbers(cli)) == 81
    assert said.replace("Would delete", "Deleting") in cli.ok("db", "prune", "--keep-days", 0)
    assert {20, 21, 30, 35, 80, 81} <= set(numbers(cli))
    assert len(numbers(cli)) < 55
    assert len(cli.sql("SELECT * FROM change_points")) == 1


@pytest.mark.parametrize("by_total", [False, True])
def test_a_creep_is_seen_from_a_best_night_of_long_ago(cli, by_total):
    def outcome(night, *_):
        return {"visits": 2000 if night < 12 else 1000 + (night - 12) // 4}

    gate = Gate(0.02, by_total)
    record_nights(DB, QUEENS, ["fc"], outcome, 96, judged=True, gate=gate)
    assert cli.sql("SELECT DISTINCT judgement FROM campaigns") == [{"judgement": "green"}]
    cli.ok("db", "prune", "--keep-days", 0)
    record_nights(DB, QUEENS, ["fc"], outcome, 1, gate=gate, first=96)
    assert "by a drift" in cli("compare").out


class Story:
    """A solver that is improved, spoiled and broken at random, on instances that come and go."""

    def __init__(self, seed):
        self.chance = random.Random(seed)
        self.gate = Gate(self.chance.choice([0, 0.02]), self.chance.random() < 0.5)
        self._good, self._absent = [[10_000, 1.0] for _ in QUEENS], None

    def night(self, trouble):
        chance = self.chance
        if chance.random() < 0.04:
            self._absent = chance.choice([None, 0, 1])
        if chance.random() < 0.1:
            own = chance.choice(self._good)
            own[0] = round(own[0] * chance.choice([0.9, 1.005]))
        speed, runs = chance.choice([0.9, *[1.002] * 20]), []
        for place, own in enumerate(self._good):
            own[1] *= speed
            run = {"visits": own[0], "cpu_seconds": own[1] * chance.lognormvariate(0, 0.01)}
            if chance.random() < trouble:
                faults = [{"status": s} for s in ("timeout", "error", "unsat")]
                run |= chance.choice(
                    [*faults, {"visits": own[0] + 150}, {"cpu_seconds": 3 * own[1]}]
                )
            is_there = place != self._absent or (trouble > 0.1 and chance.random() < 0.7)
            runs.append(run if is_there else None)
        return runs

    def record(self, path, nights, first):
        record_nights(
            path,
            QUEENS,
            ["fc"],
            lambda n, place, _: nights[n - first][place],
            len(nights),
            True,
            gate=self.gate,
            first=first,
        )


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(6))
def test_pruning_never_changes_the_next_nights_verdicts(cli, seed):
    story, made, whole, deleted, found = Story(seed), 0, Path("whole.db"), 0, 0
    for _ in range(5):
        stretch = [story.night(0.01) for _ in range(story.chance.randint(10, 35))]
        is_accepted, following = story.chance.random() < 0.5, [story.night(0.4), story.night(0)]
        for path in (DB, whole):
            story.record(path, stretch, made)
            if is_accepted or cli("compare", "--db", path).code:
                cli.ok("accept", "--db", path)
        made += len(stretch)
        with open_for_writing(DB) as connection:
            pruning.delete(
                connection, doomed := pruning.prunable(connection, 0), changes_history=False
            )
        deleted += len(doomed)
        for night in following:
            verdicts = []
            for path in (DB, whole):
                story.record(path, [night], made)
                with open_for_writing(path) as connection:
                    verdicts.append(judging.judge(connection)._replace(red_since_at=None))
            assert verdicts[0] == verdicts[1]
            made, found = made + 1, found + len(verdicts[0].findings)
    assert deleted > 5
    assert found > 5
    assert is_whole()
