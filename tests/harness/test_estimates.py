import os
import pty
import re
import subprocess
from pathlib import Path
from statistics import fmean, median

import pytest

from tests.support.commands import CSPBENCH


def test_the_ranking_pools_seeds_and_scores_intervals(cli):
    cli.run("""
        [[experiment]]
        goal = "all"
        instances = ["queens:n=9"]
        estimators = [{ name = "knuth", samples = [2, 3000], seed = [0, 1, 2, 3] }]
    """)
    ranking = cli.sql("SELECT * FROM estimator_ranking")
    assert [(r["rank"], r["estimator"]) for r in ranking] == [
        (1, "knuth:samples=3000"),
        (2, "knuth:samples=2"),
    ]
    rows = cli.sql("SELECT * FROM estimates WHERE estimator LIKE 'knuth:samples=3000%'")
    assert ranking[0]["median_error"] == pytest.approx(
        median(row["relative_error"] for row in rows)
    )
    assert ranking[0]["coverage"] == fmean(
        r["low"] <= r["actual_visits"] <= r["high"] for r in rows
    )
    assert [row["intervals"] for row in ranking] == [4, 4]


def test_the_ranking_drops_only_the_seed_of_a_users_estimator(cli):
    Path("own.py").write_text("def guess(cursor, max_seed, seed, width): return 10 * width")
    cli.run("""
        [[experiment]]
        goal = "all"
        instances = ["queens:n=5"]
        estimators = [{ name = "python", file = "own.py", function = "guess", max_seed = 9, seed = [1, 20], width = [1, 2] }]
    """)
    assert cli.sql("SELECT estimator, estimates FROM estimator_ranking ORDER BY 1") == [
        {"estimator": f"python:file=own.py,function=guess,max_seed=9,width={width}", "estimates": 2}
        for width in (1, 2)
    ]


def test_labels_and_an_orderings_sampling_are_stored(cli):
    cli.run(
        '[[experiment]]\ninstances = ["queens:n=8"]\norderings = ["dvos"]\nestimators = ["auto"]'
    )
    assert cli.sql("SELECT upper_bound, fixed_tree FROM estimates") == [
        {"upper_bound": 1, "fixed_tree": 1}
    ]
    assert cli.sql("SELECT sampled_visits > visits AS apart FROM results") == [{"apart": 1}]


def test_the_analytic_estimators_need_no_further_options(cli):
    assert (
        round(cli.json("estimate", "queens:n=8", "--estimator", "nadel")["estimated_visits"])
        == 4904
    )
    assert "only bt and fc" in cli.refuses(
        "estimate", "queens:n=8", "--estimator=nadel", "--algorithm=ct"
    )


def test_select_ranks_every_model_that_fits(cli):
    models = [f"random:n=8,d=4,m=8,arity=3,tuples=20{model}" for model in ("", ",model=dual")]
    ranking = cli.json("select", *models, "--ordering", "ff", "--sample-time", 0.05)["ranking"]
    assert {(c["instance"], c["algorithm"]) for c in ranking} == {
        (m, a) for m in models for a in ("fc", "ct", "cp")
    }
    assert cli.ok("select", "queens:n=6").split()[:2] == ["rank", "instance"]


def test_a_long_search_on_a_terminal_shows_how_far_it_is():
    ours, theirs = pty.openpty()
    options = ["--all", "--algorithm=fc", "--ordering=ff", "--time-limit=1.6"]
    environment = os.environ | {"TERM": "xterm", "COLUMNS": "200"}
    subprocess.run([CSPBENCH, "solve", "queens:n=17", *options], stderr=theirs, env=environment)
    os.close(theirs)
    shown = os.read(ours, 1 << 16).decode()
    os.close(ours)
    assert re.search(r"\d% done, .* remaining", shown)


def test_a_run_that_times_out_stores_its_forecast(cli):
    cli.run("""
        limits = { cpu_seconds = 1 }
        [[experiment]]
        goal = "all"
        instances = ["queens:n=17", "queens:n=5"]
        algorithms = ["fc"]
        orderings = ["ff"]
    """)
    stopped, solved = cli.sql("SELECT * FROM results ORDER BY status DESC")
    assert (stopped["status"], stopped["estimate_is_upper_bound"]) == ("timeout", 0)
    # The search makes 2.9 thousand million.
    assert 1e9 < stopped["estimated_total_visits"] < 9e9
    assert stopped["cpu_seconds"] < stopped["estimated_seconds_low"]
    assert stopped["estimated_seconds_low"] < stopped["estimated_total_seconds"]
    assert solved["estimated_total_visits"] is None
    cli.ok("report", "--out", "site")
    assert "What a longer limit would finish" in Path("site/cspbench/forecasts.html").read_text()


def test_solve_says_how_long_it_would_have_taken(cli):
    command = ["solve", "queens:n=17", "--all", "--time-limit=0.2"]
    assert re.search(r"forecast +about .* \(between .* and .*\) in all", cli.ok(*command))
    stopped = cli.json(*command)
    assert stopped["estimated_total_visits"] > 100 * stopped["visits"]
    assert stopped["estimated_total_seconds"] > 100 * stopped["cpu_seconds"]
    assert cli.json("solve", "queens:n=5")["estimated_total_visits"] is None


def test_an_estimate_of_an_optimisation_is_scored_on_that_search(cli):
    Path("best.xml").write_text("""<instance format="XCSP3" type="COP">
        <variables><array id="x" size="[5]">0..6</array></variables>
        <constraints><allDifferent>x[]</allDifferent></constraints>
        <objectives><maximize type="sum">x[]</maximize></objectives></instance>""")
    experiment = '[[experiment]]\ninstances = ["best.xml"]\nestimators = ["auto"]\n'
    cli.run(f'{experiment}goal = "all"\n{experiment}goal = "optimize"\n')
    rows = cli.sql("SELECT * FROM estimates JOIN results USING (goal) ORDER BY goal")
    assert [(row["goal"], row["relative_error"]) for row in rows] == [("all", 0), ("optimize", 0)]
    assert all(row["actual_visits"] == row["visits"] for row in rows)
