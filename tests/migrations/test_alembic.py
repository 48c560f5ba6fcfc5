"""Alembic's own commands, run by hand."""

import gzip
import re
import sqlite3
from contextlib import closing
from pathlib import Path

import pytest
from alembic.config import main

from tests.support.commands import ROOT


def alembic(*arguments):
    main(["-c", str(ROOT / "alembic.ini"), *arguments])


def files():
    return {path: path.read_bytes() for path in Path().iterdir()}


@pytest.fixture
def old(cli):
    Path("results.db").write_bytes(
        gzip.decompress((ROOT / "tests/migrations/frozen/0005.db.gz").read_bytes())
    )


@pytest.mark.parametrize(
    "command", ["current", "heads", "history", "history -i", "show head", "-x db=none.db current"]
)
def test_those_that_read_write_nothing(old, command):
    before = files()
    alembic(*command.split())
    assert files() == before


@pytest.mark.parametrize(
    "command",
    ["downgrade -1", "stamp head", "upgrade head --sql", "ensure_version", "check"],
)
def test_the_rest_refuse_plainly(old, command):
    before = files()
    with pytest.raises(SystemExit):
        alembic(*command.split())
    assert files() == before


def test_after_an_upgrade_a_plain_client_finds_its_scores(old):
    alembic("upgrade", "0006")
    alembic("upgrade", "head")
    alembic("check")
    with closing(sqlite3.connect("results.db")) as database:
        assert database.execute("SELECT sum(solved) FROM scores").fetchone()[0] > 20


def test_the_migrations_leave_todays_views(old):
    alembic("upgrade", "head")
    todays = re.findall(r"(?s)(CREATE VIEW .*?);", (ROOT / "harness/store/views.sql").read_text())
    with closing(sqlite3.connect("results.db")) as database:
        made = database.execute("SELECT sql FROM sqlite_master WHERE type = 'view'").fetchall()
    assert sorted(sql for (sql,) in made) == sorted(todays)
