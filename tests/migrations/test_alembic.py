"""Alembic's own commands, run by hand."""

import gzip
import sqlite3
from contextlib import closing
from pathlib import Path

import pytest
from alembic.config import main

from migrations import upgrading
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


def test_the_newest_copy_of_the_views_is_todays():
    newest = max((upgrading.SCRIPTS / "versions").glob("*_views.sql"))
    assert newest.read_text() == (ROOT / "harness/store/views.sql").read_text()
