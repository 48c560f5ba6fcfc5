"""Our solver on MiniZinc, FlatZinc and Boolean files: in suites, and as MiniZinc's own backend."""

import json
import subprocess
from pathlib import Path

import pytest

from generators import generate
from generators.formats.flatzinc.whole import RULES
from harness.cli import flatzinc
from harness.identity import Setting
from harness.outcome import Outcome
from harness.packing.files import StoredFiles
from harness.workers import translated
from harness.workers.task import Limits, Task
from solver import solve
from tests.support.solvers import require, suite

FILES = {
    "a.cnf": ("p cnf 2 2\n1 2 0\n-1 0\n", None, {"1": 0, "2": 1}),
    "a.wcnf": ("h 1 2 0\n3 -1 0\n5 -2 0\n", 3, {"1": 1, "2": 0}),
    "a.opb": ("max: 2 x1 +3 x2;\n1 x1 +1 x2 <= 1;\n", 3, {"x1": 0, "x2": 1}),
    "a.fzn": ("var 1..7: x :: output_var;\nsolve maximize x;\n", 7, {"x": 7}),
    "a.mzn": ("enum E = {A, B};\nvar E: e;\nsolve maximize e;\n", 2, {"e": "B"}),
}
# x and y have odd indices and values, where the library must pass on what FlatZinc hides.
GLOBALS = {
    "fzn_all_different_int": "all_different(x)",
    "fzn_alldifferent_except": "alldifferent_except_0(x)",
    "fzn_all_equal_int": "all_equal(x)",
    "fzn_nvalue": "nvalue(n, x)",
    "fzn_member_int": "member(x, n)",
    "fzn_count_eq": "count(x, n, x[0])",
    "fzn_global_cardinality": "global_cardinality(x, [1, 1, 0], [n, n, y[1]])",
    "fzn_global_cardinality_low_up": "global_cardinality_closed(x, [0, 2], [1, 0], [2, 2])",
    "fzn_value_precede_chain_int": "value_precede_chain([2, -1, 0], x)",
    "fzn_value_precede_int": "value_precede(2, 0, x)",
    "fzn_cumulative": "cumulative(array1d(x), [2, 1, n], [y[1] + 1, 2, 1], y[0] + 1)",
    "fzn_disjunctive": "disjunctive(array1d(x), [n, 2, y[0]])",
    "fzn_disjunctive_strict": "disjunctive_strict(array1d(x), [n, 2, y[0]])",
    "fzn_diffn": "diffn([x[0], x[1]], [x[2], 0], [n, 2], [y[0], 1])",
    "fzn_diffn_nonstrict": "diffn_nonstrict([x[0], x[1]], [x[2], 0], [n, 2], [y[0], 1])",
    "fzn_bin_packing": "bin_packing(3, array1d(x), [2, 2, 1])",
    "cspbench_bin_packing_load": "bin_packing_load(y, array1d(x), [1, 0, 2])",
    "cspbench_bin_packing_capa": "bin_packing_capa(array1d(0..1, [2, 3]), array1d(x), [1, 2, 2])",
    "fzn_seq_precede_chain_int": "seq_precede_chain([x[0], 2 * x[1], x[2]])",
    "cspbench_circuit": "circuit(x)",
    "cspbench_subcircuit": "subcircuit(x)",
    "cspbench_inverse": "inverse(x, y)",
    "cspbench_table_int": "table([x[0], 1, n], [| 0, 1, 2 | 2, 0, 1 | -1, 1, 0 |])",
    "cspbench_table_bool": "table([n > 0, x[0] > 0], [| true, false | false, true |])",
    "cspbench_regular": "regular(x, 2, 2, [| 2, 1 | 0, 1 |], 1, {1})",
    "cspbench_regular_nfa": "regular_nfa(x, 2, 2, [| {1, 2}, {} | {}, {1, 2} |], 1, {2})",
    "cspbench_mdd": "mdd([x[0], n], 3, [1, 2, 2], 4, [1, 1, 2, 3], [{0}, 1..2, {1}, 0..2], [2, 3, 0, 0])",
    "fzn_lex_less_int": "lex_less([x[0], x[1]], [n, x[2], 0])",
    "fzn_lex_lesseq_int": "lex_lesseq(array1d(x), [n, y[0]])",
    "fzn_lex_less_bool": "lex_less([x[0] > 0, x[1] > 0], [n > 0, x[2] > 0])",
    "fzn_lex_lesseq_bool": "lex_lesseq([x[0] > 0, x[1] > 0], [n > 0, x[2] > 0])",
    "cspbench_maximum_arg_int": "n = arg_max(x)",
    "cspbench_minimum_arg_int": "n = arg_min(x)",
    "array_int_maximum": "n = max(x)",
    "array_int_minimum": "n = min(x)",
    "cspbench_element_2d": "array2d(0..1, -1..0, [x[1], x[2], 1, y[0]])[n, x[0]] = y[1]",
}
VARIABLES = """include "globals.mzn";
array[0..2] of var -1..2: x; array[-1..1] of var 0..2: y; var 0..2: n;
"""
QUEENS = """include "globals.mzn";
array[1..6] of var 1..6: q;
constraint all_different(q) /\\ forall(s in {-1, 1})(all_different([q[i] + s * i | i in 1..6]));
solve :: int_search(q, input_order, indomain_max) satisfy;
"""


@pytest.mark.parametrize("name", FILES)
def test_a_suite_runs_cp_and_the_formats_checker_verifies_it(cli, name):
    if name.endswith("mzn"):
        require("minizinc")
    text, objective, solution = FILES[name]
    Path(name).write_text(text)
    cli.ok("run", suite(name, "cp", "fc"))
    ours, other = cli.sql("SELECT * FROM results ORDER BY algorithm")
    assert (ours["status"], ours["verified"], ours["objective"]) == ("sat", 1, objective)
    assert json.loads(ours["solution"]) == solution
    assert (other["status"], "only cp" in other["message"]) == ("unsupported", True)
    assert "cannot be written" in cli.refuses("export", name, "--out", "a.xml")


@pytest.mark.parametrize(
    ("solution", "objective", "cause"),
    [({"1": 0, "2": 0}, 0, "clause 1"), ({"1": 1, "2": 0}, 2, "is 3, not 2")],
)
def test_a_mistake_in_translating_would_be_a_wrong_answer(tmp_path, solution, objective, cause):
    (tmp_path / "a.wcnf").write_text(FILES["a.wcnf"][0])
    files, setting = StoredFiles("wcnf", {"a.wcnf": ""}, 1, None), Setting("cp", "", "optimize")
    task = Task(0, "", "", setting, 1, Limits(1, 1, 1), "", {}, files)
    translated.translate(task, tmp_path)
    claim = Outcome("sat", solution=solution, objective=objective, verified=True, optimal=True)
    outcome = translated.checked(claim, task, tmp_path)
    assert (outcome.status, outcome.verified, outcome.optimal) == ("error", False, None)
    assert cause in outcome.message


def test_no_solution_within_assumed_bounds_is_no_claim(cli):
    Path("a.fzn").write_text(
        "var 50000..50001: y; var int: z; constraint int_times(y,y,z); solve satisfy;"
    )
    assert "z has no bounds" in cli.json("solve", "a.fzn")["message"]
    cli.ok("run", suite("a.fzn", "cp"))
    assert cli.sql("SELECT status FROM results") == [{"status": "unsupported"}]


def test_every_predicate_of_the_library_has_a_case():
    assert {name for name in RULES if name.startswith("cspbench_")} <= GLOBALS.keys()


@pytest.mark.slow
@pytest.mark.parametrize("predicate", GLOBALS)
def test_a_global_stays_whole_and_has_the_standard_librarys_solutions(
    tmp_path, monkeypatch, predicate
):
    require("minizinc")
    (file := tmp_path / "m.mzn").write_text(f"{VARIABLES}constraint {GLOBALS[predicate]};")
    used, rule = [], RULES[predicate]
    monkeypatch.setitem(RULES, predicate, lambda *given: used.append(1) or rule(*given))
    command = ["minizinc", "--solver", "gecode", "-G", "std", "-a", "--output-mode", "dzn", file]
    theirs = subprocess.run(command, capture_output=True, text=True).stdout.count("-" * 10)
    assert solve(generate(str(file)), all_solutions=True).solutions == theirs > 0
    assert used


@pytest.mark.slow
def test_minizinc_drives_it_once_it_is_registered(cli, monkeypatch):
    require("minizinc")
    cli.ok("register", "--dir", "solvers")
    monkeypatch.setenv("MZN_SOLVER_PATH", str(Path("solvers").absolute()))
    Path("q.mzn").write_text(QUEENS)
    command = ["minizinc", "--solver", "cspbench", "-a", "-s", "-r", "3", "-t", "60000", "q.mzn"]
    said = subprocess.run(command, capture_output=True, text=True, check=True).stdout
    assert [line[5] for line in said.splitlines() if line.startswith("q = ")] == [*"5432"]
    assert "=" * 10 in said
    assert "%%%mzn-stat: nodes=" in said


@pytest.mark.parametrize(
    ("goal", "flags", "expected"),
    [
        ("satisfy", [], "x = 1; -"),
        ("satisfy", ["-a"], "x = 1; - x = 2; - x = 3; - ="),
        ("satisfy", ["-n", "2"], "x = 1; - x = 2; -"),
        ("maximize x", [], "x = 3; - ="),
        ("maximize x", ["-i"], "x = 1; - x = 2; - x = 3; - ="),
        ("minimize x", ["-f", "-a", "-p", "2"], "x = 1; - ="),
    ],
)
def test_the_standard_flags(tmp_path, capsys, goal, flags, expected):
    search = "int_search([x], input_order, indomain_min, complete)"
    (tmp_path / "a.fzn").write_text(f"var 1..3: x :: output_var;\nsolve :: {search} {goal};")
    assert flatzinc.main([*flags, str(tmp_path / "a.fzn")]) == 0
    printed = capsys.readouterr().out.replace("-" * 10, "-").replace("=" * 10, "=")
    assert " ".join(printed.split()) == expected


def test_it_says_when_there_is_no_solution_no_time_or_no_sense(tmp_path, capsys):
    names = [f"x{n}" for n in range(16)]
    pigeons = [f"var 1..15: {name};" for name in names]
    pigeons += [
        f"constraint int_lin_ne([2,-2],[{a},{b}],0);" for a in names for b in names if a < b
    ]
    for text, code, line in [
        ("constraint bool_eq(true,false);", 0, "UNSATISFIABLE"),
        ("\n".join(pigeons), 0, "UNKNOWN"),
        ("var 1..3 x;", 2, "ERROR"),
    ]:
        (tmp_path / "a.fzn").write_text(f"{text}\nsolve satisfy;")
        limit = "1" if line == "UNKNOWN" else "0"
        assert flatzinc.main(["-t", limit, str(tmp_path / "a.fzn")]) == code
        assert capsys.readouterr().out == f"====={line}=====\n"
