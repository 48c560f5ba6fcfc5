import csv
from itertools import combinations
from pathlib import Path

import pytest


@pytest.mark.parametrize(
    ("marks", "optimum"), list(enumerate([0, 1, 3, 6, 11, 17, 25, 34, 44, 55], 1))
)
def test_optimal_rulers(cli, marks, optimum):
    result = cli.json("optimize", f"golomb:marks={marks}")
    ruler = list(result["solution"].values())
    assert (result["status"], result["optimum"], ruler[-1]) == ("sat", optimum, optimum)
    assert len({b - a for a, b in combinations(ruler, 2)}) == marks * (marks - 1) // 2
    assert result["visits"] == sum(attempt["visits"] for attempt in result["attempts"])


def test_a_length_that_is_given_proves_nothing(cli):
    assert cli.json("optimize", "golomb:marks=5,length=20", "--algorithm", "fc")["optimum"] == 11


def test_there_is_no_optimum_without_a_proof(cli):
    stopped = cli.json("optimize", "golomb:marks=16", "--time-limit", 0.1)
    stranded = cli.json("optimize", "logistics:packages=9,planes=0")
    assert [(r["status"], r["optimum"]) for r in (stopped, stranded)] == [
        ("timeout", None),
        ("unsat", None),
    ]
    assert "only golomb, logistics, colouring" in cli.refuses("optimize", "queens:n=4")
    assert "the least is length=6" in cli.refuses("solve", "golomb:marks=4")


@pytest.mark.parametrize("model", ["basic", "redundant"])
@pytest.mark.slow
def test_shortest_plans(cli, data, model):
    folder = data / "logistics/aips98"
    rows = list(
        csv.DictReader((folder / "shortest-plans.tsv").read_text().splitlines(), delimiter="\t")
    )
    assert len(rows) == 8
    for row in rows:
        result = cli.json(
            "optimize", f"logistics:file={folder}/prob{row['problem']}.pddl,model={model}"
        )
        assert (result["optimum"], result["verified"]) == (int(row["steps"]), True)


def test_in_a_suite_each_attempt_is_a_row(cli):
    suite = """
        [[experiment]]
        goal = "optimize"
        instances = ["golomb:marks=6"]
        algorithms = ["fc", "pac"]
    """
    cli.run(suite, "--jobs", 2)
    for algorithm in ("fc", "pac"):
        rows = cli.sql(
            f"SELECT instance, status FROM results WHERE algorithm = '{algorithm}' ORDER BY 1"
        )
        expected = {15: "unsat", 16: "unsat", 17: "sat"}
        assert rows == [
            {"instance": f"golomb:marks=6,length={n}", "status": s} for n, s in expected.items()
        ]


def test_an_algorithm_that_does_not_fit_stops_the_suite_before_it_runs(cli):
    Path("s.toml").write_text(
        '[[experiment]]\nalgorithms = ["pac"]\ninstances = ["crossword:size=3", "queens:n=4"]'
    )
    assert "line 3: instance 'queens:n=4': pac fits only" in cli.refuses("run", "s.toml")


def test_a_remark_on_a_file_is_made_once_for_all_the_lengths(cli):
    Path("g.col").write_text("p edge 2 1\nn 1 5\ne 1 2")
    said = cli("optimize", "g.col").err
    assert (said.count("colours="), said.count("weights")) == (2, 1)
