import json
import subprocess
from pathlib import Path

import pytest

from generators.crossword.grid import Grid
from tests.support.commands import CSPBENCH

SUITE = """
repetitions = 2
[[experiment]]
goal = "all"
instances = ["queens:n=6", { name = "golomb", marks = 5, length = [10, 11] }]
algorithms = ["fc", "gac3:root=false"]
orderings = ["static"]
estimators = ["knuth:samples=100,seed=1", "purdom:w=99"]
[[experiment]]
goal = "all"
instances = ["queens:n=06"]
algorithms = ["fc"]
orderings = ["static"]
"""


def test_each_run_is_one_row(cli):
    cli.run(SUITE, "--jobs", 2, "--label", "first")
    (campaign,) = cli.sql("SELECT * FROM campaigns")
    assert (campaign["suite"], campaign["label"], campaign["recorded_runs"]) == (
        "suite",
        "first",
        36,
    )
    assert campaign["finished_at"] >= campaign["started_at"]
    rows = cli.sql("SELECT * FROM results WHERE instance = 'queens:n=6' AND algorithm = 'fc'")
    assert sorted(row["repetition"] for row in rows) == [1, 2]
    for row in rows:
        assert (row["status"], row["solutions"], row["visits"], row["checks"]) == (
            "sat",
            4,
            130,
            964,
        )
        assert row["verified"] == 1
        assert list(json.loads(row["solution"]).values()) == [1, 3, 5, 0, 2, 4]
        assert 0 < row["cpu_seconds"] < row["wall_seconds"]
        assert 5 < row["peak_memory_mb"] < 60
    assert cli.sql("SELECT count(*) AS n FROM results") == [{"n": 12}]


def test_estimates_are_scored_against_the_search(cli):
    cli.run(SUITE)
    rows = cli.sql("SELECT * FROM estimates WHERE instance = 'queens:n=6' AND algorithm = 'fc'")
    assert len(rows) == 4
    for row in rows:
        assert row["actual_visits"] == 130
        assert row["relative_error"] == abs(row["estimated_visits"] - 130) / 130
        assert (row["relative_error"] == 0) == (row["estimator"] == "purdom:w=99")


def test_only_a_whole_tree_scores_an_estimate(cli):
    cli.run("""
        [[experiment]]
        instances = ["queens:n=3", "queens:n=6"]
        algorithms = ["fc", "fc:cbj=true"]
        estimators = ["knuth:samples=9"]
    """)
    scored = cli.sql("SELECT instance, algorithm FROM estimates WHERE actual_visits IS NOT NULL")
    assert scored == [{"instance": "queens:n=3", "algorithm": "fc"}]


def test_a_limit_keeps_the_counts_reached(cli):
    cli.run("""
        limits.cpu_seconds = 0.3
        [[experiment]]
        goal = "all"
        instances = ["queens:n=20"]
        algorithms = ["fc"]
        estimators = ["knuth:samples=9", "knuth:samples=1e12"]
    """)
    (row,) = cli.sql("SELECT * FROM results")
    assert (row["status"], row["message"]) == ("timeout", "reached the CPU limit of 0.3 s")
    assert row["checks"] > row["visits"] > row["solutions"] > 0
    estimates = cli.sql("SELECT status, actual_visits, sampled_visits > 0 AS ran FROM estimates")
    assert [list(row.values()) for row in estimates] == [["ok", None, 1], ["timeout", None, 1]]


def test_a_second_run_is_a_new_campaign_on_the_same_instances(cli):
    for _ in range(2):
        cli.run('[[experiment]]\ninstances = ["queens:n=5"]')
    assert cli.sql("SELECT campaign_id FROM results") == [{"campaign_id": 1}, {"campaign_id": 2}]
    (instance,) = cli.sql("SELECT * FROM instances")
    sizes = [instance[key] for key in ("variables", "max_domain", "max_arity", "constraints")]
    assert (sizes, json.loads(instance["parameters"])) == ([5, 5, 2, 10], {"n": 5})


def test_paths_are_relative_to_the_suite_and_own_modules_do_no_harm(cli):
    Path("suites").mkdir()
    Path("suites/grid.txt").write_text("...\n")
    Path("suites/s.toml").write_text('[[experiment]]\ninstances = ["crossword:grid=grid.txt"]')
    for name in ("solver", "harness", "generators", "reports", "migrations"):
        Path(f"{name}.py").write_text("raise SystemExit('not ours')")
    subprocess.run([CSPBENCH, "run", "suites/s.toml", "--report", "site"], check=True)
    rows = cli.sql("SELECT instance, status FROM results")
    assert rows == [{"instance": "crossword:grid=grid.txt", "status": "sat"}]


def test_grid_15_01_is_filled_stored_and_shown(cli, data):
    files = "grid=$CSPBENCH_DATA/grids/15.01.txt,words=$CSPBENCH_DATA/words/linux.words"
    suite = f'[[experiment]]\ninstances = ["crossword:{files}"]'
    cli.run(suite, "--report", "site")
    (row,) = cli.sql("SELECT * FROM results")
    assert (row["status"], row["verified"]) == ("sat", 1)
    letters = json.loads(row["solution"])
    slots = Grid(tuple((data / "grids/15.01.txt").read_text().split())).slots()
    words = {"".join(letters[f"r{r + 1}c{c + 1}"] for r, c in slot) for slot in slots}
    listed = (data / "words/linux.words").read_text().lower().replace("'", "").replace("-", "")
    assert len(words) == len(slots) == 78
    assert words <= set(listed.split())
    assert "15.01.txt" in Path("site/cspbench/instance-1.html").read_text()


@pytest.mark.slow
def test_the_largest_grids_fit_in_256_mb_in_every_model(cli, data):
    cli.run("""
        limits = { cpu_seconds = 2, memory_mb = 256 }
        [[experiment]]
        algorithms = ["ct", "pac", "gac7"]
        [[experiment.instances]]
        name = "crossword"
        grid = "$CSPBENCH_DATA/grids/23.01.txt"
        words = "$CSPBENCH_DATA/words/ukacd17/UKACD17.TXT"
        model = ["letter", "dual", "hidden"]
    """)
    assert cli.sql("SELECT * FROM results WHERE status IN ('memout', 'error')") == []
    assert cli.sql("SELECT count(*) AS n FROM results") == [{"n": 9}]
