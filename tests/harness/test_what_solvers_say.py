"""Output that is bare, late, self-contradictory or followed by a crash."""

from pathlib import Path

import pytest

from tests.support.solvers import QUEENS_4, mock, suite

RULED = "SELECT * FROM answers JOIN results USING (run_id) ORDER BY run_id"
SOLVES = "echo s SATISFIABLE; echo v 1 -2 0"


@pytest.fixture(autouse=True)
def _files(cli):
    Path("a.cnf").write_text("p cnf 2 2\n1 2 0\n-2 0\n")
    Path("a.wcnf").write_text("h 1 2 0\n3 -1 0\n5 -2 0\n")


@pytest.mark.parametrize(
    ("instance", "script", "status", "ending", "code"),
    [
        ("a.cnf", f"{SOLVES}; exit 10", "sat", "sat", 0),
        ("a.wcnf", "echo o 3; echo s OPTIMUM FOUND; echo v 10; exit 30", "sat", "sat", 0),
        ("a.cnf", "echo s SATISFIABLE", "sat", "unshown", 0),
        ("file:path=a.cnf", "echo s SATISFIABLE; echo v 1 2 0", "error", "refuted", 1),
        ("queens:n=4", "echo s SATISFIABLE", "error", "unshown", 1),
        ("a.cnf", f"{SOLVES}; echo s UNSATISFIABLE", None, "refuted", 1),
        ("a.cnf", "echo s UNSATISFIABLE; exit 10", None, "refuted", 1),
        ("a.wcnf", "echo o 3; echo s UNSATISFIABLE", None, "refuted", 1),
        ("a.wcnf", "echo o 2; echo s OPTIMUM FOUND; echo v 10", "error", "refuted", 1),
        ("a.cnf", "echo s UNSATISFIABLE; kill -SEGV $$", "error", "error", 1),
        ("a.cnf", f"{SOLVES}; exit 3", "error", "error", 1),
    ],
)
def test_endings(cli, instance, script, status, ending, code):
    assert cli("run", suite(instance, mock("own", script))).code == code
    (row,) = cli.sql(RULED)
    assert (row["status"], row["ending"]) == (status or row["status"], ending)
    assert cli.sql("SELECT solved FROM scores") == [{"solved": ending == "sat"}]


def test_a_broken_clause_is_named(cli):
    ending = cli("run", suite("a.cnf", mock("own", "echo s SATISFIABLE; echo v 1 2 0")))
    assert "clause 2 (-2) is violated" in cli.sql(RULED)[0]["reason"]
    assert "clause 2 (-2) is violated" in ending.out + ending.err


def test_a_crash_gives_its_own_cause_cut_short(cli):
    trace = (
        "echo 'java.lang.IllegalStateException: no heap' $(seq 9000); echo '\tat a.B.c(B.java:1)'"
    )
    cli("run", suite("queens:n=4", mock("own", f"{QUEENS_4}; ({trace}) >&2; exit 1")))
    message = cli.sql(RULED)[0]["message"]
    assert ("no heap" in message, len(message) < 500) == (True, True)


def test_a_solution_that_comes_after_the_limit_earns_nothing(cli):
    spin = "while :; do :; done"
    late = mock("late", f"trap 'echo o 3; echo s SATISFIABLE; echo v 10; exit' TERM INT; {spin}")
    early = mock("early", f"echo o 5; trap 'echo s SATISFIABLE; echo v 01; exit' TERM INT; {spin}")
    cli.ok("run", suite("a.wcnf", late, early, top="limits.cpu_seconds = 0.3"))
    rows = cli.sql("SELECT solver, objective, borda, gap_area < 1 FROM standings ORDER BY solver")
    assert [list(row.values()) for row in rows] == [["early", 5, 1, 1], ["late", None, 0, 0]]


def test_to_stop_showing_solutions_is_a_regression(cli):
    cli.ok("nightly", suite("a.cnf", mock("own", SOLVES)))
    assert cli("nightly", suite("a.cnf", mock("own", "echo s SATISFIABLE"))).code == 1
    assert cli.sql("SELECT kind FROM verdicts WHERE severity = 'regression'") == [
        {"kind": "unshown"}
    ]


def test_a_night_is_red_when_a_solvers_own_unchecked_answer_changes(cli):
    Path("opaque").write_text("?")
    cli.ok("nightly", suite("file:path=opaque", mock("own", "echo s UNSATISFIABLE")))
    assert cli("nightly", suite("file:path=opaque", mock("own", SOLVES))).code == 1
    assert [row["ending"] for row in cli.sql(RULED)] == ["unsat", "sat"]


@pytest.mark.parametrize(("bits", "scored"), [("00", None), ("01", 5)])
def test_an_objective_that_its_own_solution_belied_does_not_date_a_late_one(cli, bits, scored):
    late = "trap 'echo o 3; echo v 10; exit' TERM INT"
    cheat = mock("cheat", f"{late}; echo o 3; echo v {bits}; while :; do :; done")
    cli.ok("run", suite("a.wcnf", cheat, top="limits.cpu_seconds = 0.3"))
    assert cli.sql(RULED)[0]["scored_objective"] == scored


@pytest.mark.parametrize(
    ("instance", "said", "objective"),
    [
        ("a.wcnf", "v 01|v 10|s OPTIMUM FOUND", 3),
        ("a.wcnf", "v -1 2|s OPTIMUM FOUND|v 1 -2", 3),
        ("a.opb", "v x1 x2|v x1|v -x2|s OPTIMUM FOUND", 1),
    ],
)
def test_of_solutions_in_a_row_the_last_counts(cli, instance, said, objective):
    Path("a.opb").write_text("min: +1 x1 +2 x2;\n+1 x1 +1 x2 >= 1;")
    cli.ok("run", suite(instance, mock("own", f"echo '{said}' | tr '|' '\\n'")))
    assert [(row["objective"], row["verified"]) for row in cli.sql(RULED)] == [(objective, 1)]


def test_a_count_may_exit_as_its_last_search_did(cli):
    script = f"{SOLVES}; echo d FOUND SOLUTIONS 1; echo d COMPLETE EXPLORATION; exit 20"
    cli.ok("run", suite("a.cnf", mock("own", script), goal="all"))
    assert cli.sql(RULED)[0]["ending"] == "sat"
