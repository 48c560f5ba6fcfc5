import subprocess
import sys
from pathlib import Path

import pytest

from harness.cli.app import COMMANDS
from harness.cli.catalogue import REGISTRIES
from tests.support.solvers import xcsp3


def test_solve_prints_the_documented_json(cli):
    result = cli.json("solve", "queens:n=8", "--algorithm", "fc", "--ordering", "static", "--all")
    counts = [result[key] for key in ("status", "solutions", "visits", "checks")]
    assert counts == ["sat", 92, 1724, 13024]
    assert result["solution"]["q1"] == 4
    assert min(result["cpu_seconds"], result["setup_seconds"]) > 0


def test_no_solution_and_a_limit_are_results(cli):
    assert cli.json("solve", "queens:n=3")["status"] == "unsat"
    assert "timeout" in cli.ok("solve", "queens:n=30", "--all", "--time-limit", 0.05)


def test_estimate_prints_the_documented_json(cli):
    options = ("--algorithm", "fc", "--ordering", "static", "--estimator", "knuth:samples=20000")
    guess = cli.json("estimate", "queens:n=8", *options)
    assert guess["at_least"] < guess["low"] < 1724 < guess["high"]
    assert guess["estimated_visits"] == pytest.approx(sum(guess["levels"]))
    assert guess["estimated_checks"] == pytest.approx(13024, rel=0.05)
    assert guess["estimated_solutions"] == pytest.approx(92, rel=0.1)
    assert min(guess["estimated_seconds"], guess["sampled_visits"]) > 0
    assert "95% interval" in cli.ok("estimate", "queens:n=8", *options)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (("solve", "quens:n=8"), "did you mean 'queens'?"),
        (("solve", "queens:n=8", "--ordering", "ff+dge"), "did you mean 'ff+deg'?"),
        (("solve", "queens:n=8", "--algoritm", "fc"), "--algorithm"),
        (("solve",), "INSTANCE"),
        (("slove",), "solve"),
        (("estimate", "queens:n=8", "--estimator", "knut"), "did you mean 'knuth'?"),
        (("generate", "queens:n=8", "crossword:grid=none"), "no such file"),
        (("sql", "SELECT 1"), "no such database"),
        (("report", "--out", "site"), "no such database"),
        (("list", "algoritms"), "did you mean 'algorithms'?"),
    ],
)
def test_bad_usage_is_one_line(cli, arguments, cause):
    assert cause in cli.refuses(*arguments)


def test_sql_prints_three_formats(cli):
    cli.ok("generate", "queens:n=4", "golomb:marks=3,length=3")
    query = "SELECT instance, variables FROM instances ORDER BY 2 DESC"
    assert cli.ok("sql", query).splitlines()[2].split() == ["queens:n=4", "4"]
    assert cli.ok("sql", query, "--format", "csv").splitlines()[2] == '"golomb:marks=3,length=3",3'
    assert cli.sql("SELECT 1 AS a, 2 AS a, NULL AS b") == [{"a": 1, "a_2": 2, "b": None}]


@pytest.mark.parametrize(
    ("query", "cause"),
    [
        ("DELETE FROM instance", "read-only"),
        ("DROP VIEW results", "read-only"),
        ("ATTACH 'other.db' AS other", "read-only"),
        ("VACUUM INTO 'other.db'", "read-only"),
        ("SELECT 1; SELECT 2", "one statement"),
        ("SELECT * FROM result", "did you mean 'results'?"),
        ("SELECT vists FROM results", "did you mean 'visits'?"),
    ],
)
def test_sql_only_reads(cli, query, cause):
    cli.ok("generate", "queens:n=4")
    before, ending = Path("results.db").read_bytes(), cli("sql", query)
    assert (ending.code, cause in ending.err) == (2, True), ending
    assert Path("results.db").read_bytes() == before
    assert not Path("other.db").exists()


def test_list_has_every_name_and_parameter(cli):
    listing = cli.ok("list")
    for spec in (spec for registry in REGISTRIES.values() for spec in registry):
        assert f"\n  {spec.name} " in listing
        assert all(field.description in listing for field in spec.model_fields.values())
    assert "support=tuples" in listing


@pytest.mark.parametrize("command", COMMANDS)
def test_every_command_has_help_with_an_example(cli, command):
    assert f"Example: cspbench {command}" in cli.ok(command, "--help")


def modules_loaded_by(*arguments):
    code = "import sys; from harness.cli.main import main; assert main() == 0; print(*sys.modules)"
    output = subprocess.check_output([sys.executable, "-c", code, *arguments], text=True)
    return set(output.splitlines()[-1].split())


def test_help_imports_neither_the_store_nor_the_reports():
    assert not {"sqlalchemy", "plotly"} & modules_loaded_by("--help")


def test_a_plain_solve_imports_nothing_heavy_that_it_does_not_use(tmp_path):
    unused = {"sqlalchemy", "plotly", "rich", "psutil", "solver.estimators.base"}
    unused |= {"harness.adapters", "harness.suites", "harness.workers", "harness.cli.campaigns"}
    path = tmp_path / "tiny.xml"
    path.write_text(xcsp3('<var id="x">0..2</var>', "<intension>gt(x,1)</intension>"))
    assert not unused & modules_loaded_by("solve", path)
    assert not {*unused, "generators.xcsp3.reading"} & modules_loaded_by("solve", "queens:n=4")


@pytest.mark.parametrize(
    ("command", "option"), [("solve", "--ordering"), ("estimate", "--estimator")]
)
def test_a_command_loaded_alone_knows_users_code(tmp_path, command, option):
    path = tmp_path / "own.py"
    path.write_text("def solve(node): return node.unassigned[0]\ndef estimate(cursor): return 1")
    modules_loaded_by(command, "queens:n=4", option, f"python:file={path},function={command}")
