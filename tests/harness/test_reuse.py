import gzip
import os
import random
from pathlib import Path

import pytest

from harness.campaigns import running
from tests.support.solvers import mock, suite

UNSAT = "echo ran >> calls; echo s UNSATISFIABLE"
OURS = """
limits = {{ cpu_seconds = {} }}
[[experiment]]
instances = ["queens:n=5", "golomb:marks=14,length=126"]
algorithms = ["fc"]
"""


def calls():
    return len(Path("calls").read_text().split())


def reused(cli):
    latest = "campaign_id = (SELECT max(campaign_id) FROM results)"
    rows = cli.sql(f"SELECT reused_from FROM results WHERE {latest} ORDER BY instance_id, solver")
    return [row["reused_from"] for row in rows]


def test_a_further_solver_is_all_that_runs(cli):
    cli.ok("run", suite("queens:n=3", mock("a", UNSAT)))
    both = suite("queens:n=3", mock("a", UNSAT), mock("b", UNSAT))
    planned = cli.ok("run", both, "--reuse", "--dry-run")
    assert "1 run reused; 1 made (1: new)." in planned
    assert str(Path("a.sh").absolute()) in planned
    assert "would have saved 1 run" in cli.ok("run", both, "--dry-run")
    cli.ok("run", both, "--reuse")
    assert (calls(), reused(cli)) == (2, [1, None])
    assert cli.sql("SELECT count(*) AS n FROM measurement") == [{"n": 2}]
    assert "would have saved 2 runs" in cli("run", both).err
    assert calls() == 4


def test_a_longer_limit_makes_only_the_timeouts_again(cli):
    cli.run(OURS.format(0.2))
    cli.run(OURS.format(0.2), "--reuse")
    assert reused(cli) == [1, 2]
    assert "1: stopped by another limit" in cli.run(OURS.format(0.3), "--reuse", "--dry-run")
    cli.run(OURS.format(0.3), "--reuse")
    assert reused(cli) == [1, None]
    assert cli.sql("SELECT max(par2) AS p FROM standings WHERE campaign_id = 3") == [{"p": 0.6}]


@pytest.mark.parametrize(
    ("arguments", "limits", "why"),
    [
        ('"{cpu_seconds}"', "cpu_seconds = 61", "the solver was told another limit"),
        ('"{wall_seconds}"', "cpu_seconds = 61", "the solver was told another limit"),
        ('"{memory_mb}"', "memory_mb = 4096", "the solver was told another limit"),
        ('"{memory_mb}"', "cpu_seconds = 61", None),
        ("", "wall_seconds = 0.05", "may not fit the new limits"),
        ("", "cpu_seconds = 5", None),
    ],
)
def test_limits_that_could_have_changed_a_run(cli, arguments, limits, why):
    solver = mock("a", f"sleep 0.05; {UNSAT}", arguments=arguments)
    cli.ok("run", suite("queens:n=3", solver))
    changed = suite("queens:n=3", solver, top=f"limits = {{ {limits} }}")
    said = f"0 runs reused; 1 made (1: {why})." if why else "1 run reused; 0 made."
    assert said in cli.ok("run", changed, "--reuse", "--dry-run")


def test_whatever_else_has_changed_is_measured_again(cli, monkeypatch):
    def why():
        said = cli("run", "s.toml", "--reuse").err
        assert reused(cli) == [None]
        return said.partition("(1: ")[2].partition(")")[0]

    Path("lib").mkdir()
    Path("lib/settings.txt").write_text("1")
    Path("p.txt").write_text("one")
    monkeypatch.setenv("HEURISTIC", "x")
    solver = mock("a", UNSAT, 'parts = ["lib/*.txt"]', '"$HEURISTIC"')
    cli.ok("run", suite("file:path=p.txt", solver))
    Path("lib/settings.txt").write_text("2")
    assert why() == "another build"
    Path("a.sh").write_text(f"{UNSAT} # edited")
    assert why() == "another build"
    Path("p.txt").write_text("two")
    assert why() == "the instance has changed"
    monkeypatch.setenv("CSPBENCH_MACHINE", "other")
    assert why() == "another machine"
    monkeypatch.setenv("HEURISTIC", "y")
    assert why() == "new"
    Path("p.txt").rename("q.txt")
    cli.ok("run", suite("file:path=q.txt", solver), "--reuse")
    assert reused(cli) == [6]
    Path("lib/settings.txt").unlink()
    assert "no file matches 'lib/*.txt'" in cli.refuses("run", "s.toml")


def test_a_proof_checker_and_a_wrapped_program_count_too(cli, monkeypatch, tmp_path):
    monkeypatch.setenv("PATH", f"{tmp_path / 'bin'}:{os.environ['PATH']}")
    Path("bin").mkdir()
    for name in ("bin/wrapped", "check.sh"):
        Path(name).write_text(f"#!/bin/sh\n{UNSAT}\n")
        Path(name).chmod(0o755)
    name = suite("queens:n=3", mock("a", "exec wrapped", 'proof_checker = ["./check.sh"]'))
    for edited in ("bin/wrapped", "check.sh"):
        cli.ok("run", name)
        Path(edited).write_text(Path(edited).read_text() + "# edited")
        assert "0 runs reused" in cli.ok("run", name, "--reuse", "--dry-run")


def test_our_run_is_not_reused_beside_a_rival_that_pays_for_reading(cli):
    cli.ok("run", suite("queens:n=3", "fc"))
    assert (
        "reading the file" in cli("run", suite("queens:n=3", "fc", mock("a", UNSAT)), "--reuse").err
    )
    assert reused(cli) == [None, None]


def test_errors_are_tried_again_and_repetitions_are_new_samples(cli):
    solvers = mock("a", UNSAT), mock("b", "exit 1")
    cli("run", suite("queens:n=3", *solvers))
    said = cli("run", suite("queens:n=3", *solvers, top="repetitions = 2\nreuse = true")).err
    assert "1 run reused; 3 made" in said
    assert "1: an error is tried again" in said
    cli("run", "s.toml", "--no-reuse")
    assert calls() == 4


def test_a_night_never_reuses_and_a_reused_run_is_no_history(cli, monkeypatch):
    name = suite("queens:n=3", mock("a", UNSAT), top="reuse = true")
    cli.ok("nightly", name)
    cli.ok("run", name)
    assert "did not measure" in cli("accept", 2).err
    with monkeypatch.context() as patch:
        patch.setattr(running.CampaignLog, "finish", lambda _: None)
        cli.ok("run", name)
    night = cli.json("nightly", name)
    assert (night["campaign_id"], night["baseline_id"], reused(cli)) == (4, 1, [None])
    assert (
        cli.sql("SELECT judgement FROM campaigns WHERE made_by = 'reuse'")
        == [{"judgement": None}] * 2
    )


def test_whole_logs_are_kept_once(cli):
    solver = mock("a", f"seq 100000 | sed 's/^/c /'; {UNSAT}")
    cli.ok("run", suite("queens:n=3", solver))
    assert "left out" in cli.ok("db", "log", 1)
    assert (
        "no whole log" in cli("run", suite("queens:n=3", solver, top="logs = true"), "--reuse").err
    )
    cli.ok("run", "s.toml", "--reuse")
    whole = "".join(f"c {n}\n" for n in range(1, 100001)) + "s UNSATISFIABLE\n"
    assert cli.ok("db", "log", 3) == whole
    [row] = cli.sql("SELECT gzipped FROM log")
    assert gzip.decompress(bytes.fromhex(row["gzipped"])).decode() == whole


def edited(state, chance):
    choices = {
        "sizes": lambda: chance.sample(range(2, 7), chance.randint(1, 3)),
        "algorithms": lambda: chance.sample(["bt", "fc", "cp", "mock"], chance.randint(1, 3)),
        "goal": lambda: chance.choice(["first", "all"]),
        "seconds": lambda: chance.choice([5, 10, 20]),
        "repetitions": lambda: chance.randint(1, 2),
        "nodes": lambda: chance.randint(1, 3),
        "values": lambda: chance.randint(1, 3),
        "marks": lambda: chance.choice([3, 4]),
    }
    return state | {
        key: choices[key]() for key in ([chance.choice([*choices])] if state else choices)
    }


def write_suite(state):
    # Its count depends on its build and on its limit, as a stale run would show.
    script = f"echo d NODES $(({state['nodes']} * $2)); echo s UNSUPPORTED"
    solver = mock("mock", script, arguments='"{cpu_seconds}"')
    algorithms = ", ".join(solver if a == "mock" else f'"{a}"' for a in state["algorithms"])
    variable = f'<var id="x">1..{state["values"]}</var>'
    Path("p.xml").write_text(
        f'<instance format="XCSP3" type="CSP"><variables>{variable}</variables>'
        "<constraints><intension>gt(x,1)</intension></constraints></instance>"
    )
    Path("s.toml").write_text(f"""
        repetitions = {state["repetitions"]}
        limits = {{ cpu_seconds = {state["seconds"]} }}
        [[experiment]]
        goal = "{state["goal"]}"
        instances = [{{ name = "queens", n = {state["sizes"]} }}, "p.xml"]
        algorithms = [{algorithms}]
        [[experiment]]
        goal = "optimize"
        instances = ["golomb:marks={state["marks"]}"]
        algorithms = ["fc"]
        estimators = []""")


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(3))
def test_after_any_edits_a_reusing_campaign_is_like_a_fresh_one(cli, seed):
    def facts(database):
        latest = "campaign_id = (SELECT max(campaign_id) FROM campaigns)"
        queries = (
            f"""SELECT r.instance, configuration, r.repetition, ending, solutions, visits, checks,
                       method, (SELECT value FROM metrics m WHERE m.run_id = r.run_id AND name = 'nodes')
                FROM results r JOIN answers USING (run_id, campaign_id) WHERE {latest} ORDER BY 1, 2, 3""",
            f"SELECT configuration, solved, searches FROM scores WHERE {latest} ORDER BY 1",
        )
        return [cli.sql(query, "--db", database) for query in queries]

    state, chance = {}, random.Random(seed)
    for _ in range(7):
        write_suite(state := edited(state, chance))
        cli.ok("run", "s.toml", "--reuse")
        cli.ok("run", "s.toml", "--db", "fresh.db")
        assert facts("results.db") == facts("fresh.db"), state
    assert cli.sql("SELECT avg(reused_from NOT NULL) AS share FROM results")[0]["share"] > 0.3
