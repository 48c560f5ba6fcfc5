import re
import sqlite3
import subprocess
import sys
from contextlib import closing
from pathlib import Path

import pytest
from alembic.autogenerate import compare_metadata
from alembic.migration import MigrationContext

from harness.store.database import open_for_reading, open_for_writing
from harness.store.schema import metadata
from tests.support.commands import ROOT

PROMISED = {
    "campaigns": "campaign_id suite label started_at finished_at git_commit machine",
    "instances": "instance generator parameters content_hash variables max_domain max_arity "
    "constraints",
    "results": "campaign_id instance generator algorithm ordering goal repetition status solutions "
    "visits checks cpu_seconds setup_seconds wall_seconds peak_memory_mb message",
    "estimates": "campaign_id instance algorithm ordering estimator status estimated_visits "
    "actual_visits relative_error cpu_seconds",
    "verdicts": "campaign_id baseline_id kind instance algorithm ordering before after",
}


def execute(statement):
    with closing(sqlite3.connect("results.db", isolation_level=None)) as connection:
        return connection.execute(statement).fetchall()


def test_models_and_migrations_agree(tmp_path):
    with open_for_writing(tmp_path / "new.db") as connection:
        assert compare_metadata(MigrationContext.configure(connection), metadata) == []


def test_alembic_makes_the_promised_views(tmp_path):
    path = tmp_path / "new.db"
    command = [sys.executable, "-m", "alembic", "-x", f"db={path}", "upgrade", "head"]
    subprocess.run(command, cwd=ROOT, check=True)
    with open_for_reading(path) as connection:
        for view, columns in PROMISED.items():
            found = {
                column[0] for column in connection.execute(f"SELECT * FROM {view}").description
            }
            assert found >= set(columns.split())


def test_an_empty_file_is_upgraded_on_open(cli):
    Path("results.db").touch()
    assert cli.sql("SELECT * FROM results") == []


@pytest.mark.parametrize("kind", ["foreign", "newer", "text"])
def test_a_database_that_is_not_ours_to_change_is_left_alone(cli, kind):
    if kind == "foreign":
        execute("CREATE TABLE results (x)")
    elif kind == "newer":
        cli.ok("generate", "queens:n=4")
        execute("UPDATE alembic_version SET version_num = '9999'")
    else:
        Path("results.db").write_text("notes " * 100)
    before = Path("results.db").read_bytes()
    by_hand = [sys.executable, "-m", "alembic", "-c", ROOT / "alembic.ini", "upgrade", "head"]
    assert subprocess.run(by_hand, capture_output=True).returncode != 0
    for command in (("generate", "queens:n=5"), ("sql", "SELECT 1")):
        ending = cli(*command)
        assert ending.code == 2
        assert ("newer cspbench" if kind == "newer" else "not a") in ending.err
    assert Path("results.db").read_bytes() == before


def test_tables_shared_by_instances_are_stored_once(cli):
    Path("a").write_text("....")
    Path("b").write_text("....\n####\n....")
    cli.ok("generate", "crossword:grid=a")
    [(first,)] = execute("SELECT sum(length(data)) FROM blob")
    cli.ok("generate", "crossword:grid=b")
    [(both,)] = execute("SELECT sum(length(data)) FROM blob")
    assert both - first < first / 5


def test_the_least_sqlite_never_meets_a_chained_window(cli, monkeypatch):
    statements, connect = [], sqlite3.connect

    def tracing(*arguments, **options):
        connection = connect(*arguments, **options)
        connection.set_trace_callback(statements.append)
        return connection

    monkeypatch.setattr(sqlite3, "connect", tracing)
    monkeypatch.setattr(sqlite3, "sqlite_version_info", (3, 26, 0))
    cli.ok("generate", "queens:n=4")
    windows = re.findall(r"(?:OVER|WINDOW \w+ AS) \(\s*(\w+)", " ".join(statements))
    assert set(windows) == {"PARTITION"}
    monkeypatch.setattr(sqlite3, "sqlite_version_info", (3, 25, 3))
    assert "3.26 or later" in cli.refuses("sql", "SELECT 1")
