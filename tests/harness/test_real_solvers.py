"""Each adapter with the solver that it is for, against the same solver run by hand."""

import re
import subprocess
import sys
from itertools import combinations, permutations
from pathlib import Path

import pytest

from tests.support.commands import ROOT
from tests.support.solvers import counters, require, suite, xcsp3


def queens(n):
    rules = (
        f"<intension>and(ne(q[{i}],q[{j}]),ne(dist(q[{i}],q[{j}]),{j - i}))</intension>"
        for i, j in combinations(range(n), 2)
    )
    return xcsp3(f'<array id="q" size="[{n}]">0..{n - 1}</array>', "".join(rules))


def knapsack():
    weighted = "<list>x[]</list><coeffs>{}</coeffs>".format
    return xcsp3(
        '<array id="x" size="[4]">0..4</array>',
        f"<allDifferent>x[]</allDifferent><sum>{weighted('3 5 7 2')}<condition>(le,27)</condition></sum>",
        f'<maximize type="sum">{weighted("400 600 900 100")}</maximize>',
    )


def autocorrelation(n=40):
    """Any tuple is a solution, and nobody proves an optimum soon."""
    return xcsp3(
        f'<array id="x" size="[{n}]">-1 1</array><array id="c" size="[{n - 1}]">-{n}..{n}</array>'
        f'<array id="e" size="[{n - 1}]">0..{n}</array>',
        "".join(
            f"<sum><list>x[0..{n - k - 1}]</list><coeffs>x[{k}..{n - 1}]</coeffs><condition>(eq,c[{k - 1}])</condition></sum>"
            f"<intension>eq(e[{k - 1}],abs(c[{k - 1}]))</intension>"
            for k in range(1, n - 1)
        ),
        f'<minimize type="sum">e[0..{n - 3}]</minimize>',
    )


MODELS = {
    "queens": """include "globals.mzn"; int: n; array[1..n] of var 1..n: q;
        constraint all_different(q) /\\ all_different([q[i] + i | i in 1..n]) /\\ all_different([q[i] - i | i in 1..n]);
        solve satisfy; output ["a board"];""",
    "knapsack": """array[1..4] of var 0..4: x; constraint forall(i, j in 1..4 where i < j)(x[i] != x[j]);
        constraint 3 * x[1] + 5 * x[2] + 7 * x[3] + 2 * x[4] <= 27;
        solve maximize 400 * x[1] + 600 * x[2] + 900 * x[3] + 100 * x[4];""",
    "autocorrelation": """int: n = 40; array[1..n] of var {-1, 1}: x;
        solve minimize sum(k in 1..n - 2)(abs(sum(i in 1..n - k)(x[i] * x[i + k])));""",
}
XCSP3_SOLVERS = ("ace", "choco", "cosoco", "cpsat")
each_solver = pytest.mark.parametrize("name", [*XCSP3_SOLVERS, "minizinc"])


def written(name, problem, *sizes):
    """The instance's spec, and its files."""
    if name != "minizinc":
        Path("i.xml").write_text(globals()[problem](*sizes))
        return "i.xml", ["i.xml"]
    Path("m.mzn").write_text(MODELS[problem])
    Path("d.dzn").write_text("".join(f"n = {n};" for n in sizes))
    return "minizinc:model=m.mzn,data=d.dzn", ["m.mzn", "d.dzn"]


def by_hand(name, files, goal):
    """Its counters, from a command and patterns that owe nothing to the adapter."""
    place, is_all = str(require(name).location(Path())), goal == "all"
    command, patterns = {
        "ace": (
            ["java", "-jar", place, *files, "-npc", "-seed=3", *["-s=all"] * is_all],
            {"wrong decisions": r"d WRONG DECISIONS +([\d,]+)"},
        ),
        "choco": (
            ["java", "-cp", place, "org.chocosolver.parser.xcsp.ChocoXCSP", *files, "-csv", "-seed", "3", *["-a"] * is_all],
            {"nodes": r"\nT;(?:.*?;){5}(\d+);", "failures": r"\nT;(?:.*?;){8}(\d+);"},
        ),
        "cosoco": (
            [place, *files, "-colors=0", *["-nbsols=0"] * is_all],
            {"decisions": r"c decisions +: (\d+)", "conflicts": r"c conflicts +: (\d+)"},
        ),
        "cpsat": (
            [sys.executable, "-c", CPSAT_BY_HAND, *files],
            {"conflicts": SUBSOLVER % 1, "branches": SUBSOLVER % 2},
        ),
        "minizinc": (
            [place, "--solver", "gecode", *["-G", "std"] * (goal != "optimize"), "-s", "--output-mode", "dzn", *files, *["-a"] * is_all],
            {"nodes": r"nodes=(\d+)", "failures": r"failures=(\d+)"},
        ),
    }[name]  # fmt: skip
    output = subprocess.run(command, capture_output=True, text=True).stdout
    if name == "cpsat":
        table = output.partition("Search stats")[2].partition("\n\n")[0].replace("'", "")
        return {key: sum(map(int, re.findall(p, table))) for key, p in patterns.items()}
    return {key: int(re.search(p, output)[1].replace(",", "")) for key, p in patterns.items()}


SUBSOLVER = r": +(?:\d+ +){%d}(\d+)"
# CPMpy's own program, with CP-SAT's log turned on.
CPSAT_BY_HAND = """
import sys
from cpmpy.tools.xcsp3 import xcsp3_cpmpy as program
usual = program.ortools_arguments
def logged(*arguments, **options):
    chosen, rest = usual(*arguments, **options)
    return chosen | {"log_search_progress": True}, rest
program.ortools_arguments = logged
program.xcsp3_cpmpy(sys.argv[1], seed=3, cores=1, solver="ortools", intermediate=True)
"""


@each_solver
@pytest.mark.parametrize(
    ("problem", "goal", "expected"),
    [
        (("queens", 8), "first", {"status": "sat", "solutions": 1, "verified": 1}),
        (("queens", 3), "first", {"status": "unsat", "solutions": 0}),
        (("queens", 9), "all", {"status": "sat", "solutions": 352}),
        (("knapsack",), "optimize", {"status": "sat", "objective": 3300, "optimal": 1}),
    ],
    ids=["sat", "unsat", "count", "optimum"],
)
@pytest.mark.slow
def test_answers_and_counters(cli, name, problem, goal, expected, quick_java):
    quick_java(name)
    require(name)
    instance, files = written(name, *problem)
    cli.ok("run", suite(instance, f"{name}:seed=3", goal=goal if goal == "all" else None))
    (row,) = cli.sql("SELECT * FROM results")
    if (name, goal) == ("cpsat", "all"):
        assert row["status"] == "unsupported"
        return
    assert {key: row[key] for key in expected} == expected, row
    assert (row["goal"], row["seed"], row["solver"]) == (goal, 3, name)
    assert re.fullmatch(r"\d.* [0-9a-f]{12}", row["solver_build"])
    assert counters(cli, "gated") == by_hand(name, files, goal)
    assert (row["setup_seconds"] > 0) == (name == "minizinc")
    if goal == "optimize":
        steps = [
            r["objective"] for r in cli.sql("SELECT * FROM improvements ORDER BY seconds, place")
        ]
        assert steps == sorted(set(steps))
        assert steps[-1] == 3300


def test_the_knapsacks_optimum():
    def total(factors, x):
        return sum(f * v for f, v in zip(factors, x, strict=True))

    fitting = (x for x in permutations(range(5), 4) if total((3, 5, 7, 2), x) <= 27)
    assert max(total((400, 600, 900, 100), x) for x in fitting) == 3300


@each_solver
@pytest.mark.slow
def test_a_limit_keeps_the_best_solution_and_the_counters(cli, name):
    require(name)
    seconds = 1 if name in ("cosoco", "minizinc") else 4
    cli.ok(
        "run",
        suite(written(name, "autocorrelation")[0], name, top=f"limits.cpu_seconds = {seconds}"),
    )
    (row,) = cli.sql("SELECT * FROM results")
    assert (row["status"], row["optimal"]) == ("timeout", 0), row
    assert row["solution"]
    assert cli.sql("SELECT min(objective) AS best FROM improvements") == [
        {"best": row["objective"]}
    ]
    assert counters(cli, "gated").keys() == set(require(name).default_gate)


@pytest.mark.parametrize("name", ["ace", "choco", "cpsat", "minizinc"])
@pytest.mark.slow
def test_the_first_solution_of_an_optimisation_is_no_proof(cli, name, quick_java):
    quick_java(name)
    require(name)
    cli.ok("run", suite(written(name, "autocorrelation")[0], name, goal="first"))
    (row,) = cli.sql("SELECT * FROM results")
    assert (row["status"], row["optimal"], row["objective"] is None) == ("sat", 0, False)


@pytest.mark.parametrize("name", XCSP3_SOLVERS)
@pytest.mark.slow
def test_a_constraint_that_a_solver_lacks_is_unsupported(cli, name, quick_java):
    quick_java(name)
    require(name)
    stretch = "<stretch><list>x[]</list><values>0 1</values><widths>1..2 1..2</widths></stretch>"
    Path("i.xcsp3").write_text(xcsp3('<array id="x" size="[4]">0 1</array>', stretch))
    cli.ok("run", suite("i.xcsp3", name))
    (row,) = cli.sql("SELECT * FROM results")
    assert row["status"] == "unsupported"
    assert re.search("stretch|not implemented|unsupported", row["message"], re.IGNORECASE)


@pytest.mark.parametrize("name", ["ace", "choco"])
@pytest.mark.slow
def test_a_full_heap_is_a_memout(cli, name, monkeypatch):
    require(name)
    monkeypatch.setenv("_JAVA_OPTIONS", "-Xmx6m")
    cli.ok("run", suite(written(name, "queens", 80)[0], name, top="limits.cpu_seconds = 20"))
    assert cli.sql("SELECT status, message FROM results") == [
        {"status": "memout", "message": "said that it ran out of memory"}
    ]


def test_ace_takes_an_export_whose_names_are_reserved(cli, quick_java):
    quick_java("ace")
    Path("own.py").write_text(
        "import solver\ndef mine():\n    p = solver.Problem()\n"
        "    names = [p.add_variable(n, range(5)) for n in ('E', 'PI', 'log', 'union', 'e')]\n"
        "    for a, b in zip(names, names[1:]): p.add_constraint('lt(%0,%1)', [a, b])\n    return p"
    )
    cli.ok("run", suite("python:file=own.py,function=mine", "ace"))
    assert cli.sql("SELECT status, verified FROM results") == [{"status": "sat", "verified": 1}]


@pytest.mark.slow
def test_the_example_with_ace(cli, quick_java):
    quick_java("ace")
    cli.ok("run", ROOT / "examples/ace.toml")
    rows = cli.sql(
        "SELECT count(*), count(DISTINCT status), count(DISTINCT solutions) FROM results GROUP BY instance"
    )
    assert [list(row.values()) for row in rows] == [[2, 1, 1]] * 4
