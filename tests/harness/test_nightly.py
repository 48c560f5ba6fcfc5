import json
import os
import subprocess
import sys
from pathlib import Path
from xml.etree import ElementTree

import pytest

from generators import GENERATORS
from harness.suites.loading import load_suite
from solver.algorithms import ALGORITHMS
from solver.estimators import ESTIMATORS
from solver.orderings import ORDERINGS
from tests.support.commands import ROOT
from tests.support.scratch import FC, copy_project, cspbench, plant

SUITE = (
    '[[experiment]]\ngoal = "all"\ninstances = ["golomb:marks=4,length=7"]\nalgorithms = ["fc"]\n'
)
OWN = SUITE + 'orderings = ["ff", "python:file=own.py,function=pick"]'


def pick(index):
    Path("own.py").write_text(f"def pick(node): return node.unassigned[{index}]")


def test_a_regression_from_green_to_red_to_accepted(cli):
    Path("s.toml").write_text(OWN)
    pick(0)
    assert "too little history" in cli.ok("nightly", "s.toml")
    pick("len(node.unassigned) // 2")
    night = cli(
        "nightly",
        "s.toml",
        "--junit",
        "out/j.xml",
        "--markdown",
        "out/m.md",
        "--report",
        "site",
        "--json",
    )
    verdicts = json.loads(night.out)["verdicts"]
    assert (night.code, verdicts[0]["kind"], verdicts[0]["ordering"][:6]) == (1, "visits", "python")
    assert verdicts[0]["after"] > verdicts[0]["before"]
    stored = cli.sql("SELECT kind, baseline_id FROM verdicts WHERE campaign_id = 2")
    assert stored == [{"kind": verdict["kind"], "baseline_id": 1} for verdict in verdicts]
    assert ElementTree.parse("out/j.xml").find("*/*/failure").get("type") == "visits"
    assert "| regression | visits |" in Path("out/m.md").read_text()
    assert Path("site/index.html").exists()
    assert [
        cli(*command).code for command in (("compare",), ("nightly", "s.toml"), ("compare", 2, 3))
    ] == [1, 1, 0]
    assert "between campaigns 1 and 2" in cli("compare").out
    cli.ok("accept", "--note", "middle first")
    assert cli.json("nightly", "s.toml")["baseline_id"] == 3
    rows = cli.sql("SELECT judgement, accepted_note FROM campaigns")
    assert [list(row.values()) for row in rows] == [
        ["green", None],
        ["red", None],
        ["red", "middle first"],
        ["green", None],
    ]


def test_a_bad_campaign_made_by_run_is_no_baseline(cli):
    for index in (0, "len(node.unassigned) // 2"):
        pick(index)
        cli.run(OWN)
    night = cli("nightly", "suite.toml")
    assert (night.code, "against campaign 1" in night.out) == (1, True)


def test_history_follows_content_not_names(cli):
    Path("a.col").write_text("p edge 2 1\ne 1 2")
    Path("b.col").write_text("c the same graph\np edge 2 1\ne 2 1")
    suite = '[[experiment]]\ninstances = ["colouring:file={}.col,colours=2"]'

    def kinds(name):
        Path("s.toml").write_text(suite.format(name))
        return {verdict["kind"] for verdict in cli.json("nightly", "s.toml")["verdicts"]} - {
            "no_history"
        }

    assert [kinds("a"), kinds("b")] == [set(), set()]
    Path("b.col").write_text("p edge 3 1\ne 1 2")
    assert kinds("b") == {"changed"}


def test_imported_benchmarks_share_the_gate(cli):
    def imported(day, seconds):
        benchmarks = [
            {"fullname": name, "group": "kernel", "stats": {"median": s}}
            for name, s in (("a", 1e-5), ("b", seconds))
        ]
        Path("b.json").write_text(
            json.dumps({"datetime": f"2026-01-0{day}T00:00:00", "benchmarks": benchmarks})
        )
        return cli("import", "b.json")

    assert [imported(day, 2e-4 + day * 1e-6).code for day in (1, 2, 3, 4, 4)] == [0] * 5
    slow = imported(5, 3e-4)
    assert (slow.code, "b kernel: slower" in slow.out) == (1, True)
    assert len(cli.sql("SELECT * FROM campaigns")) == 5
    Path("b.json").write_text("{}")
    assert "not pytest-benchmark's JSON" in cli.refuses("import", "b.json")


def test_the_built_in_suite_covers_everything():
    experiments = load_suite("nightly").experiments
    for part, registry in (
        ("instances", GENERATORS),
        ("algorithms", ALGORITHMS),
        ("orderings", ORDERINGS),
        ("estimators", ESTIMATORS),
    ):
        used = {spec.name for experiment in experiments for spec in getattr(experiment, part)}
        assert used == {spec.name for spec in registry} - {"python", "minizinc", "file"}


@pytest.mark.slow
def test_the_bisect_recipe_rebuilds_the_kernel_and_finds_the_commit(tmp_path):
    project, suite, database = (
        copy_project(tmp_path / "project"),
        tmp_path / "s.toml",
        tmp_path / "h.db",
    )
    suite.write_text(SUITE)

    def git(*arguments):
        command = [
            "git",
            "-c",
            "user.name=test",
            "-c",
            "user.email=test@example.invalid",
            *map(str, arguments),
        ]
        return subprocess.check_output(
            command, cwd=project, text=True, env=os.environ | {"PYTHON": sys.executable}
        )

    git("init")
    git("add", ".")
    git("commit", "-m", "good")
    assert cspbench(project, "nightly", suite, "--db", database).returncode == 0
    git("commit", "--allow-empty", "-m", "innocent")
    plant(project / FC, "checks += size", "checks += size + 1")
    git("commit", "-am", "guilty")
    git("commit", "--allow-empty", "-m", "later")
    git("bisect", "start", "HEAD", "HEAD~3")
    git("bisect", "run", "sh", ROOT / "examples/bisect.sh", suite, database)
    assert git("log", "-1", "--format=%s", "refs/bisect/bad").strip() == "guilty"
