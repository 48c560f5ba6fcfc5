"""Objectives and improvements, and contradictions about an optimum."""

import json
from pathlib import Path

import pytest

from tests.support.solvers import mock, suite

STOPPED = "sleep 99"


def proves(value):
    return f"echo o {value}; echo s OPTIMUM FOUND"


def finds(value):
    return f"echo o {value}; echo s SATISFIABLE"


def campaign(cli, sense, *scripts, command="nightly"):
    Path("i.txt").write_text("anything")
    solvers = (mock(label, script) for label, script in zip("abc", scripts, strict=False))
    instance = "file:path=i.txt" + (f",sense={sense}" if sense else "")
    return cli(command, suite(instance, *solvers, top="limits.wall_seconds = 1"))


def blamed(cli, kind="wrong_answer"):
    latest = "campaign_id = (SELECT max(campaign_id) FROM campaigns)"
    rows = cli.sql(f"SELECT algorithm FROM verdicts WHERE kind = '{kind}' AND {latest}")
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
    ("sense", "scripts", "disputed", "solved"),
    [
        ("minimize", [proves(5), finds(7), proves(5)], "", "ac"),
        ("minimize", [proves(5), finds(4)], "ab", ""),
        ("maximize", [proves(5), finds(4)], "", "a"),
        ("maximize", [proves(5), f"echo o 6; {STOPPED}", finds(2)], "ab", ""),
        ("minimize", [proves(5), proves(4), proves(4)], "abc", ""),
        ("minimize", [proves(2**53), proves(2**53 + 1)], "ab", ""),
        ("minimize", [proves(2**70), proves(2**70 + 1)], "ab", ""),
        ("minimize", [proves(0.5), proves(0.5000000001)], "", "ab"),
        ("minimize", ["echo s UNSATISFIABLE", f"echo o 6; {STOPPED}"], "ab", ""),
        (None, [proves(5), proves(4)], "ab", ""),
    ],
)
@pytest.mark.slow
def test_claims_that_contradict_each_other_win_nothing(cli, sense, scripts, disputed, solved):
    assert campaign(cli, sense, *scripts).code == bool(disputed)
    assert (blamed(cli, "disputed"), blamed(cli)) == (disputed, "")
    assert len(cli.sql("SELECT * FROM disagreements")) == bool(disputed)
    ranked = cli.sql("SELECT solver FROM scores WHERE solved ORDER BY solver")
    assert "".join(row["solver"] for row in ranked) == solved


@pytest.mark.slow
def test_an_optimum_is_checked_against_earlier_nights_until_one_is_accepted(cli):
    assert campaign(cli, "minimize", proves(5), finds(6)).code == 0
    assert (campaign(cli, "minimize", finds(4), finds(6)).code, blamed(cli)) == (1, "a")
    cli.ok("accept")
    assert [campaign(cli, "minimize", s).code for s in (finds(4), proves(5))] == [0, 1]
