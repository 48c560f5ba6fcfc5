"""Objectives and improvements, and contradictions about an optimum."""

import json
import sqlite3
from contextlib import closing
from pathlib import Path

import pytest

from reports.pages import instances
from reports.palette import Palette
from tests.support.solvers import mock, suite

STOPPED = "sleep 99"


def proves(value):
    return f"echo o {value}; echo s OPTIMUM FOUND"


def finds(value):
    return f"echo o {value}; echo s SATISFIABLE"


def campaign(cli, sense, *scripts, command="nightly"):
    Path("i.opb").write_text("* anything")
    solvers = (mock(label, script) for label, script in zip("abc", scripts, strict=False))
    instance = "file:path=i.opb" + (f",sense={sense}" if sense else "")
    return cli(command, suite(instance, *solvers, top="limits.wall_seconds = 1"))


def blamed(cli):
    latest = "campaign_id = (SELECT max(campaign_id) FROM campaigns)"
    rows = cli.sql(f"SELECT algorithm FROM verdicts WHERE kind = 'wrong_answer' AND {latest}")
    return "".join(sorted(row["algorithm"].partition("label=")[2][0] for row in rows))


@pytest.mark.parametrize(
    ("ending", "status", "optimal"),
    [
        ("echo s OPTIMUM FOUND", "sat", 1),
        ("echo s SATISFIABLE", "sat", 0),
        (f"printf 'o 9007199254740995'; {STOPPED}", "timeout", 0),
    ],
)
def test_each_improvement_is_a_row_with_its_time(cli, ending, status, optimal):
    spin = "i=0; while [ $i -lt 20000 ]; do i=$((i + 1)); done"
    script = f"echo o 1,680 0.1; sleep 0.1; {spin}; echo o 9007199254740993; echo o 9007199254740993; echo v x1; {ending}"
    campaign(cli, "maximize", script, command="run")
    (row,) = cli.sql("SELECT * FROM results")
    assert (row["goal"], row["status"], row["optimal"]) == ("optimize", status, optimal)
    assert (row["objective"], json.loads(row["solution"])) == (2**53 + 1, {"printed": "x1"})
    first, second = cli.sql("SELECT * FROM improvements ORDER BY place")
    assert (first["objective"], second["objective"]) == (1680, 2**53 + 1)
    assert first["seconds"] < second["seconds"] <= row["total_seconds"]


@pytest.mark.parametrize(
    ("sense", "scripts", "wrong", "solved"),
    [
        ("minimize", [proves(5), finds(7), proves(5)], "", "ac"),
        ("minimize", [proves(5), finds(4)], "a", ""),
        ("maximize", [proves(5), finds(4)], "", "a"),
        ("maximize", [proves(5), f"echo o 6; {STOPPED}"], "a", ""),
        ("minimize", [proves(5), proves(4), proves(4)], "a", "bc"),
        ("minimize", [proves(3), proves(4), proves(4)], "a", "bc"),
        ("minimize", [proves(2**53), proves(2**53 + 1)], "b", "a"),
        ("minimize", [proves(0.5), proves(0.5000000001)], "", "ab"),
        ("minimize", ["echo s UNSATISFIABLE", f"echo o 6; {STOPPED}"], "a", ""),
        (None, [proves(5), proves(4)], "ab", ""),
    ],
)
@pytest.mark.slow
def test_contradictions_are_wrong_answers_and_win_nothing(cli, sense, scripts, wrong, solved):
    assert campaign(cli, sense, *scripts).code == bool(wrong)
    assert blamed(cli) == wrong
    assert len(cli.sql("SELECT * FROM disagreements")) == bool(wrong)
    ranked = cli.sql("SELECT solver FROM scores WHERE solved ORDER BY solver")
    assert "".join(row["solver"] for row in ranked) == solved


def test_an_instances_page_marks_a_refuted_proof(cli):
    campaign(cli, "minimize", proves(5), proves(4), proves(4))
    with closing(sqlite3.connect("results.db")) as database:
        database.row_factory = sqlite3.Row
        _, page = instances.pages(database, Palette())
    (searches,) = (panel for panel in page.panels if panel.title == "Searches")
    assert [row["ending"] for row in searches.source.rows] == ["refuted", "sat", "sat"]


@pytest.mark.slow
@pytest.mark.long
def test_an_optimum_is_checked_against_earlier_nights_until_one_is_accepted(cli):
    assert campaign(cli, "minimize", proves(5), finds(6)).code == 0
    assert (campaign(cli, "minimize", finds(4), finds(6)).code, blamed(cli)) == (1, "a")
    cli.ok("accept")
    assert [campaign(cli, "minimize", s).code for s in (finds(4), proves(5))] == [0, 1]
