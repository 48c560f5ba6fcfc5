import json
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
    assert [row["intervals"] for row in ranking] == [4, 0]
    assert ranking[0]["bias"] == pytest.approx(
        fmean(r["estimated_visits"] / r["actual_visits"] - 1 for r in rows)
    )
    widths = [pytest.approx(median(r["high"] / r["low"] for r in rows)), None]
    assert [row["median_width"] for row in ranking] == widths


OWN = """
def guess(cursor, times, effort=0, width=None):
    for _ in range(effort):
        cursor.descend(cursor.pick(), 0)
        cursor.undo()
    visits = 220 * times
    return (visits, visits / width, visits * width) if width else visits
def last(node):
    return node.unassigned[-1]
def named(node, label):
    return node.unassigned[0] if label == "front" else None
def downwards(node, name):
    yield from reversed(node.domain(name))
"""
# With bt and static, its tree has 220 visits.
QUEENS = '[[experiment]]\ngoal = "all"\ninstances = ["queens:n=5"]\nalgorithms = ["bt"]\n'


def own(function, **keys):
    listed = "".join(f", {key} = {value!r}" for key, value in keys.items())
    return f'{{ name = "python", file = "own.py", function = "{function}"{listed} }}'


def test_at_equal_cost_a_setting_meets_only_those_that_cost_no_more(cli):
    Path("own.py").write_text(OWN)
    estimators = [
        own("guess", label="dear", times=1.1, effort=1000),
        own("guess", label="cheap", times=0.5, effort=100, width=3),
        own("guess", label="worse", times=2, effort=85, width=1.5),
        own("guess", label="wasteful", times=4, effort=2000),
    ]
    cli.run(
        f'repetitions = 3\n{QUEENS}orderings = ["static"]\nestimators = [{", ".join(estimators)}]'
    )
    columns = (
        "estimator, rank, rank_at_equal_cost, estimates, round(bias, 9), median_width, coverage"
    )
    assert [tuple(row.values()) for row in cli.sql(f"SELECT {columns} FROM estimator_ranking")] == [
        ("dear", 1, 1, 1, 0.1, None, None),
        ("cheap", 2, 1, 1, -0.5, 9, 1),
        ("worse", 3, 2, 1, 1, 2.25, 0),
        ("wasteful", 4, 4, 1, 3, None, None),
    ]
    cli.ok("report", "--out", "site")
    page = Path("site/cspbench/estimators.html").read_text()
    assert re.search(r"wasteful</td>\s*<td[^>]*>1</td>\s*<td[^>]*>0</td>", page)


def test_repetitions_that_differ_all_count(cli):
    Path("own.py").write_text("import time\ndef guess(cursor): return time.time()")
    cli.run(f"repetitions = 3\n{QUEENS}estimators = [{own('guess')}]")
    assert cli.sql("SELECT estimates FROM estimator_ranking") == [{"estimates": 3}]


def test_labels_name_a_users_orderings(cli):
    Path("own.py").write_text(OWN)
    orderings = f"orderings = [{own('last', label='back')}, {own('named', label='front')}]"
    downwards = """, { name = "bt", value = "python:file=own.py,function=downwards,label=down" }]"""
    cli.run(QUEENS.replace('"bt"]', '"bt"' + downwards) + orderings)
    rows = cli.sql("SELECT configuration, solution, plugins FROM results ORDER BY 1")
    names = ["bt back", "bt front", "bt:value=down back", "bt:value=down front"]
    assert [row["configuration"] for row in rows] == names
    assert [next(iter(json.loads(row["solution"]).values())) for row in rows] == [3, 0, 1, 4]
    assert {row["configuration"] for row in cli.sql("SELECT * FROM scores")} == set(names)


def test_a_users_value_ordering_is_kept_with_its_campaign(cli):
    Path("own.py").write_text(OWN)
    cli.run(
        QUEENS.replace('"bt"', '{ name = "bt", value = "python:file=own.py,function=downwards" }')
    )
    Path("own.py").unlink()
    cli.ok("rerun", 1)
    first, again = cli.sql("SELECT status, solution, plugins FROM results")
    assert (first, first["status"], [*json.loads(first["plugins"])]) == (again, "sat", ["own.py"])


def test_one_label_never_pools_two_settings(cli):
    Path("own.py").write_text(OWN)
    for key, entries in [
        ("estimators", own("guess", label="mine", times=[1, 2])),
        ("orderings", f'"ff", {own("last", label="ff")}'),
    ]:
        Path("suite.toml").write_text(f"{QUEENS}{key} = [{entries}]")
        assert "two different" in cli.refuses("run", "suite.toml")
    cli.run(f"{QUEENS}estimators = [{own('guess', label='by {times}', times=[1, 2])}]")
    assert {row["estimator"] for row in cli.sql("SELECT * FROM estimator_ranking")} == {
        "by 1",
        "by 2",
    }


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


def test_select_prints_the_answer_of_a_winner_that_ended(cli):
    command = ["select", "queens:n=40", "--algorithm=bt", "--algorithm=fc", "--ordering=ff"]
    chosen = cli.json(*command, "--first")
    assert [(c["algorithm"], c["finished"]) for c in chosen["ranking"]] == [("fc", 1), ("bt", 0)]
    assert (chosen["answer"]["verified"], len(chosen["answer"]["solution"])) == (True, 40)
    assert re.search(r"(?s)fc with ff is the quickest.*Q.*status +sat", cli.ok(*command, "--first"))
    assert "solutions  4\n" in cli.ok("select", "queens:n=6")


def test_select_says_when_no_search_ended(cli):
    chosen = cli.json("select", "golomb:marks=16,length=170", "--first", "--sample-time=0.02")
    assert (chosen["verdict"][:10], chosen["answer"]) == ("None ended", None)
    assert {(c["estimated_seconds"], c["message"]) for c in chosen["ranking"]} == {
        (None, "did not end")
    }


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
