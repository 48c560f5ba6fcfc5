"""A night's colour rests on something that was compared, and on runs that are kept."""

import json
import os
from pathlib import Path

import pytest

from harness.verdicts.change_points import change_points
from harness.verdicts.records import Measured
from tests.support.nights import Nights, only
from tests.support.repositories import Repository, regressions, script, scripted_solver
from tests.support.solvers import mock, suite

SPIN = "i=0; while [ $i -lt $(({})) ]; do i=$((i + 1)); done; echo s UNSATISFIABLE"


def night(cli, *options):
    return json.loads(cli("nightly", "s.toml", "--json", *options).out)


def counted(nights, share, build, way="valgrind", **options):
    def change(run):
        count = Measured(round(1e8 * (1 + share)), counted_with=way)
        return {"gated": {"instructions": count}, "solver_build": str(build)}

    return [found[:2] for found in nights.add(change, instances=[0], **options)[:1]]


def test_instructions_have_changed_only_beyond_their_grain():
    nights, worse = Nights(), [("instructions", "regression")]
    assert [counted(nights, s, s) for s in (0, 0.002, 0.0001, 0.004)] == [[], [], [], worse]
    assert counted(nights, -0.004, "x") == [("instructions", "improvement")]
    assert nights.visible.in_instructions == pytest.approx(0.003)
    assert [
        point.campaign_id for point in change_points(nights.campaigns, nights.campaigns)[1]
    ] == [4, 5] * 3


def test_small_rises_in_instructions_add_up():
    nights = Nights()
    assert [bool(counted(nights, n / 1250, n)) for n in range(5)] == [False] * 4 + [True]
    assert (nights.latest[0].caveat, nights.latest[0].since_id) == ("drift", 1)
    nights.campaigns[-1].is_accepted = True
    assert counted(nights, 5 / 1250, 5) == []


def test_a_count_that_moves_under_one_build_is_not_blamed_on_the_next():
    nights = Nights()
    assert [counted(nights, *own) for own in ((0, "a"), (0.05, "a"), (0.05, "b"))] == [[]] * 3


@pytest.mark.parametrize(
    "fault", [{"cpu_seconds": lambda seconds: 2 * seconds}, {"status": "timeout"}]
)
@pytest.mark.parametrize(("build", "is_red"), [("a", False), ("b", True)])
def test_only_a_build_that_changed_is_blamed_or_run_again(fault, build, is_red):
    nights = Nights(noise=0.01)
    for _ in range(4):
        nights.add(only(None, solver_build="a"))
    found = nights.add(lambda run: {"solver_build": build} | only("fc", "i1", **fault)(run))
    assert (bool(found), nights.reruns > 1) == (is_red, is_red and "status" not in fault)
    assert nights.latest[0].since_id in ((2, 4) if is_red else (None,))
    assert is_red or "its build has not changed" in nights.latest[0].message


def test_a_quick_reference_makes_no_alarm_of_a_run_that_was_no_slower():
    nights = Nights(noise=0.01)
    assert [nights.add() for _ in range(5)] == [[]] * 5
    assert nights.add(only(None, reference_seconds=0.001)) == []
    assert nights.add(only(None, reference_seconds=0.004)) == []


def test_a_noisier_history_sees_less_and_says_so():
    def visible(noise):
        nights = Nights(noise)
        for _ in range(12):
            nights.add()
        return nights.visible.in_time

    assert 0.05 <= visible(0.002) < 0.06 < 0.2 < visible(0.1)


def test_history_follows_a_label_through_an_edit_of_its_command(cli):
    solver, top = '[ -z "$2" ] || sleep 9; echo s UNSATISFIABLE', "limits.wall_seconds = 0.3"
    cli.ok("nightly", suite("queens:n=3", mock("mine", solver), top=top))
    suite("queens:n=3", mock("mine", solver, arguments='"--new"'), top=top)
    verdicts = night(cli)["verdicts"]
    assert [(v["kind"], v["severity"]) for v in verdicts[:2]] == [
        ("timeout", "regression"),
        ("changed", "note"),
    ]
    assert cli.sql("SELECT campaign_id, status FROM reruns") == [
        {"campaign_id": 2, "status": "timeout"}
    ]


def test_a_night_that_can_compare_nothing_is_red_until_it_is_accepted(cli):
    cli.ok("nightly", suite("queens:n=4", "fc"))
    ending = cli("nightly", suite("queens:n=5", "fc"))
    assert (ending.code, "nothing could be compared" in ending.out) == (1, True)
    cli.ok("accept")
    cli.ok("nightly", "s.toml")
    cli.ok("nightly", suite("queens:n=5", "fc", top="limits.memory_mb = 1"))
    ending = cli("nightly", "s.toml")
    assert (ending.code, "no run ended" in ending.out) == (1, True)


def test_a_branch_that_has_lost_its_nights_is_red(cli):
    repository = scripted_solver()
    cli.ok("nightly", "s.toml")
    repository.git("commit", "--amend", "--message", "rewritten")
    assert "no longer has the commits" in night(cli)["verdicts"][0]["message"]


def test_a_failed_build_is_a_red_night_and_no_baseline(cli):
    repository = scripted_solver()
    cli.ok("nightly", "s.toml")
    repository.commit({"build.sh": "echo 'a.c:3: no such header'; exit 3"})
    ending = cli("nightly", "s.toml", "--markdown", "m.md", "--junit", "j.xml", "--report", "site")
    assert (ending.code, ending.out.splitlines()[0]) == (
        2,
        "RED: campaign 2 of s: the build failed",
    )
    for name in ("m.md", "j.xml", "site/index.html"):
        assert "a.c:3: no such header" in Path(name).read_text()
    assert "did not build" in cli("accept").err
    repository.git("revert", "--no-edit", "HEAD")
    assert cli.json("nightly", "s.toml")["baseline_id"] == 1
    assert [c["judgement"] for c in cli.sql("SELECT * FROM campaigns")] == ["green", "red", "green"]


def test_bisect_starts_from_the_night_that_had_the_counter(cli):
    repository = scripted_solver()
    good = repository.commit()
    for files in ({}, {"solver.sh": "echo s UNSATISFIABLE"}, script(900)):
        repository.commit(files) if files else None
        latest = night(cli)
    assert latest["bisect"].split()[3] == good


def test_a_rise_from_nothing_has_no_ratio(cli):
    repository = scripted_solver()
    for nodes in (10, 0, 1):
        repository.commit(script(nodes))
        said = cli("nightly", "s.toml").out
    assert "nodes up from 0" in said
    assert [
        row["ratio"] for row in cli.sql("SELECT ratio FROM change_points ORDER BY campaign_id")
    ] == [0, None]


@pytest.mark.slow
def test_a_doubtful_time_is_settled_side_by_side_and_its_runs_are_kept(cli, monkeypatch):
    repository = scripted_solver()
    monkeypatch.setenv("BUSY", "1")
    first = repository.commit({"solver.sh": SPIN.format("20000 * BUSY")})
    for _ in range(3):
        cli.ok("nightly", "s.toml")
    assert cli.sql("SELECT * FROM reruns") == []
    # The machine is slower tonight, whichever build it runs.
    monkeypatch.setenv("BUSY", "3")
    second = repository.commit({"solver.sh": SPIN.format("BUSY * 20000")})
    assert regressions(night(cli, "--budget", 2)) == []
    monkeypatch.setenv("BUSY", "1")
    third = repository.commit({"solver.sh": SPIN.format("BUSY * 40000")})
    slower = night(cli, "--budget", 30)
    assert (regressions(slower), slower["bisect"].split()[3:]) == (
        [("time", None)],
        [second, third],
    )
    assert slower["verdicts"][0]["low"] < 2.2
    kept = "SELECT DISTINCT campaign_id, side, git_commit FROM reruns ORDER BY 1, 2"
    expected = [[4, "base", first], [4, "new", second], [5, "base", second], [5, "new", third]]
    assert [list(row.values()) for row in cli.sql(kept)] == expected
    assert cli.sql("SELECT count(*) AS n, max(campaign_id) AS id FROM results") == [
        {"n": 10, "id": 5}
    ]
    cli.ok("db", "merge", "results.db", "--db", "all.db")
    assert cli.sql("SELECT * FROM reruns", "--db", "all.db") == cli.sql("SELECT * FROM reruns")


@pytest.mark.slow
def test_the_base_is_run_by_the_command_that_it_had(cli):
    scripted_solver().commit({"solver.sh": SPIN.format("20000 * ${2:-1}")})
    cli.ok("nightly", "s.toml")
    Path("s.toml").write_text(
        Path("s.toml").read_text().replace('"{instance}"', '"{instance}", "3"')
    )
    Repository("solver").commit()
    found = night(cli, "--budget", 30)
    assert (regressions(found), found["bisect"]) == ([("time", None)], None)


@pytest.mark.slow
@pytest.mark.parametrize("kind", ["an ignored file", "no time", "another build"])
def test_pairs_that_cannot_show_a_slowdown_do_not_hide_it(cli, kind):
    repository = scripted_solver()
    spin = "n=$(cat $(dirname $0)/factor); " + SPIN.format("20000 * n")
    Path("s.toml").write_text("repetitions = 3" + Path("s.toml").read_text())
    guard = '[ -f "$(dirname $0)/licence" ] || exit 3; ' * (kind == "an ignored file")
    files = {".gitignore": "built.sh\nlicence\nfactor", "licence": "", "solver.sh": guard + spin}
    repository.commit(files | {"build.sh": "echo ${2:-1} > factor; cp solver.sh built.sh"})
    cli.ok("nightly", "s.toml")
    if kind == "another build":
        Path("s.toml").write_text(Path("s.toml").read_text().replace('builds"]', 'builds", "9"]'))
    factor = 1 if kind == "another build" else 9
    repository.commit({"solver.sh": guard + spin.replace("20000", f"{factor} * 20000")})
    found = night(cli, "--budget", 1 if kind == "no time" else 30)
    assert {kind for kind, _ in regressions(found)} == {"time"}


def test_a_timeout_under_another_commit_counts_though_the_program_is_the_same():
    nights = Nights()
    nights.add(only(None, solver_build="a"))
    fault = only("fc", "i1", status="timeout")
    assert nights.add(lambda run: {"solver_build": "a"} | fault(run), uncommitted="settings")


def test_accepting_a_count_holds_on_every_kind_of_machine():
    nights = Nights()
    assert [bool(counted(nights, *own)) for own in ((0, 0, "b"), (0, 0), (0.04, 1))] == [0, 0, 1]
    nights.campaigns[-1].is_accepted = True
    assert counted(nights, 0.04, 2, "b") == []


def test_a_builds_hash_covers_what_its_script_starts(cli):
    def build(text):
        Path("inner").write_text(f"#!/bin/sh\n{text}")
        os.chmod("inner", 0o755)  # noqa: PTH101
        Path("log").write_text(text)
        cli.ok("run", suite("queens:n=3", mock("a", '"$(dirname "$0")/inner" 2>> log')))
        return cli.sql("SELECT solver_build FROM results")[-1]

    answer = "echo s UNSATISFIABLE"
    assert build(answer) == build(answer) != build(f"{answer}; :")
