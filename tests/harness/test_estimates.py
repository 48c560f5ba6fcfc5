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
    assert (ranking[0]["intervals"], ranking[1]["intervals"], ranking[1]["coverage"]) == (
        4,
        0,
        None,
    )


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
        (m, a) for m in models for a in ("fc", "ct")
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
