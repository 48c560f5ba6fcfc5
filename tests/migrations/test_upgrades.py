"""frozen/REVISION.db.gz is a database as that revision wrote it, and REVISION.json its views' rows.

Never regenerate them. For a new revision, add a pair with `python -m tests.migrations.freeze`.
"""

import gzip
import json
import shutil
import sqlite3
from contextlib import closing, suppress
from pathlib import Path

import pytest

from harness import api
from migrations import old_sqlite, upgrading
from solver import solve
from tests.migrations.freeze import FILES
from tests.support.solvers import require

FROZEN = Path(__file__).parent / "frozen"


def dump(path):
    with closing(sqlite3.connect(path)) as database:
        return list(database.iterdump())


def rounded(rows):
    """A sum of floats depends on their order."""
    return sorted(str([round(v, 10) + 0 if type(v) is float else v for v in row]) for row in rows)


@pytest.mark.parametrize(
    "revision",
    # The oldest goes through every migration.
    [pytest.param(r, marks=[pytest.mark.slow] * (r != "0001")) for r in upgrading.revisions()],
)
def test_a_frozen_database_opens_whole(cli, revision):
    Path("results.db").write_bytes(gzip.decompress((FROZEN / f"{revision}.db.gz").read_bytes()))
    for view, expected in json.loads((FROZEN / f"{revision}.json").read_text()).items():
        if not view.startswith("_"):
            found = cli.sql(f"SELECT {', '.join(map(json.dumps, expected['columns']))} FROM {view}")
            assert rounded(expected["rows"]) == rounded(row.values() for row in found), view
    searched = cli.sql(
        "SELECT content_hash, solutions FROM results WHERE goal = 'all' AND status = 'sat'"
    )
    assert len(searched) > 3
    for row in searched:
        assert (
            solve(api.load(row["content_hash"]), all_solutions=True).solutions == row["solutions"]
        )
    cli.ok("rerun", 1)
    cli.ok("report", "--out", "site")


def test_the_night_after_an_upgrade_is_green_and_our_counts_are_still_judged(cli, monkeypatch):
    """0002-nights has three nights of format 0002, and the files that its suite names.

    One solver reads only our rewrite of a file, and the other's time then was a tenth of today's.
    """
    monkeypatch.setenv("CSPBENCH_MACHINE", "frozen")
    shutil.copytree(FROZEN / "0002-nights", Path(), dirs_exist_ok=True)
    Path("results.db").write_bytes(gzip.decompress(Path("results.db.gz").read_bytes()))
    shutil.copy("results.db", "planted.db")
    Path("steps").write_text("100000")
    for _ in range(2):
        verdicts = cli.json("nightly", "s.toml")["verdicts"]
        assert {verdict["severity"] for verdict in verdicts} == {"note"}
    assert {row["solver"] for row in cli.sql("SELECT solver FROM results")} == {
        "ct",
        "naive",
        "slow",
    }
    with closing(sqlite3.connect("planted.db")) as database, database:
        database.execute("UPDATE search SET visits = visits - 1")
    verdicts = json.loads(cli("nightly", "s.toml", "--db", "planted.db", "--json").out)["verdicts"]
    assert [v["kind"] for v in verdicts if v["severity"] == "regression"] == ["visits"] * 2


@pytest.mark.slow
@pytest.mark.parametrize("revision", upgrading.revisions())
def test_the_next_night_of_each_format_is_green(cli, monkeypatch, revision):
    monkeypatch.setenv("CSPBENCH_MACHINE", "frozen")
    Path("results.db").write_bytes(gzip.decompress((FROZEN / f"{revision}.db.gz").read_bytes()))
    for name, text in FILES.items():
        Path(name).write_text(text)
    # This checkout may not have the commit that froze it. The first formats record no branch.
    with closing(sqlite3.connect("results.db")) as database, suppress(sqlite3.Error), database:
        database.execute("UPDATE campaign SET git_branch = NULL")
    assert cli.json("nightly", "frozen.toml")["baseline_id"]


@pytest.mark.slow
def test_cpsats_counters_of_format_0006_start_afresh_with_a_note(cli, monkeypatch):
    require("cpsat")
    monkeypatch.setenv("CSPBENCH_MACHINE", "frozen")
    shutil.copytree(FROZEN / "0006-cpsat", Path(), dirs_exist_ok=True)
    Path("results.db").write_bytes(gzip.decompress(Path("results.db.gz").read_bytes()))
    verdicts = cli.json("nightly", "s.toml")["verdicts"]
    assert "cpsat" in [v["algorithm"] for v in verdicts if v["kind"] == "counting"]
    old, _, new = cli.sql("SELECT value FROM metrics WHERE name = 'conflicts' AND solver = 'cpsat'")
    assert new["value"] > old["value"]


@pytest.mark.slow
def test_a_file_that_is_now_modelled_better_has_changed_and_reruns_as_it_was(cli):
    Path("results.db").write_bytes(gzip.decompress((FROZEN / "0002.db.gz").read_bytes()))
    for name, text in FILES.items():
        Path(name).write_text(text)
    cli.ok("rerun", 1)
    counts = (
        "SELECT DISTINCT content_hash, algorithm, visits FROM results WHERE generator = 'xcsp3'"
    )
    assert len(cli.sql(counts)) == 2
    verdicts = cli.json("nightly", "frozen.toml")["verdicts"]
    assert [v["instance"] for v in verdicts if v["kind"] == "changed"] == ["xcsp3:file=globals.xml"]


def test_an_upgrade_keeps_a_users_own_view_and_parts_solvers_of_one_label(cli):
    Path("results.db").write_bytes(
        gzip.decompress((FROZEN / "0002-nights/results.db.gz").read_bytes())
    )
    with closing(sqlite3.connect("results.db")) as database, database:
        database.execute("CREATE VIEW mine AS SELECT DISTINCT instance FROM results")
        database.execute("UPDATE setting SET algorithm = replace(algorithm, '=naive', '=slow')")
    assert len(cli.sql("SELECT * FROM mine")) == 2
    assert len(cli.sql("SELECT DISTINCT solver FROM results")) == 3


def test_an_old_sqlite_upgrades_a_database_with_a_view_that_it_cannot_parse(cli, monkeypatch):
    """Today's SQLite stands in for it, with a window that no version can parse."""
    Path("results.db").write_bytes(gzip.decompress((FROZEN / "0002.db.gz").read_bytes()))
    chained, unparsable = old_sqlite._CHAINED_WINDOW, "OVER (alike alike alike)"
    with closing(sqlite3.connect("results.db")) as database, database:
        database.execute("PRAGMA writable_schema = ON")
        database.execute("UPDATE sqlite_master SET sql = replace(sql, ?, ?)", [chained, unparsable])
    assert "malformed" in cli("sql", "SELECT 1").err
    monkeypatch.setattr(old_sqlite, "_CHAINED_WINDOW", unparsable)
    monkeypatch.setattr(sqlite3, "sqlite_version_info", (3, 26, 0))
    expected = json.loads((FROZEN / "0002.json").read_text())["estimator_ranking"]["rows"]
    rows = cli.sql("SELECT * FROM estimator_ranking")
    assert [list(row.values())[: len(expected[0])] for row in rows] == expected


@pytest.fixture
def next_revision(cli, tmp_path, monkeypatch):
    """Fills results.db, and gives a function that adds a revision after today's."""
    cli.run('[[experiment]]\ninstances = ["queens:n=4"]')
    head = upgrading.revisions()[-1]
    monkeypatch.setattr(
        upgrading, "SCRIPTS", shutil.copytree(upgrading.SCRIPTS, tmp_path / "scripts")
    )

    def add(*statements):
        body = "".join(f"\n    op.execute({statement!r})" for statement in statements)
        script = f"from alembic import op\nrevision, down_revision = 'next', {head!r}\ndef upgrade():{body}"
        (tmp_path / "scripts/versions/next.py").write_text(script)
        upgrading.revisions.cache_clear()
        return Path(f"results.db.{head}.backup")

    yield add
    upgrading.revisions.cache_clear()


def test_an_upgrade_backs_the_file_up_first(cli, next_revision):
    before, backup = (
        dump("results.db"),
        next_revision("CREATE VIEW extra AS SELECT visits FROM results"),
    )
    assert len(cli.sql("SELECT * FROM extra")) == 1
    assert dump(backup) == before


def test_a_failed_upgrade_leaves_no_trace(cli, next_revision):
    before = dump("results.db")
    next_revision("CREATE TABLE extra (x)", "DELETE FROM search", "SELECT nothing_like_it")
    ending = cli("sql", "SELECT 1")
    assert (ending.code, "is as it was" in ending.err) == (2, True)
    assert dump("results.db") == before


def test_a_users_own_scores_survive_under_another_name(cli):
    Path("results.db").write_bytes(gzip.decompress((FROZEN / "0002.db.gz").read_bytes()))
    with closing(sqlite3.connect("results.db")) as database:
        database.executescript("""
            CREATE VIEW "Scores" AS SELECT count(*) AS scores FROM results;
            CREATE TABLE answers AS SELECT 42 AS answer;""")
    assert cli.sql("SELECT * FROM own_scores") == cli.sql("SELECT count(*) AS scores FROM results")
    assert cli.sql("SELECT * FROM own_answers") == [{"answer": 42}]
    assert cli.sql("SELECT solved FROM scores")
