"""CaDiCaL, MiniSat and clasp, against brute force and on the public files."""

import random
import re
import subprocess
import sys
from pathlib import Path

import pytest

from tests.support import boolean
from tests.support.solvers import counters, require, suite

COUNT = 25
SOLVERS = ("cadical", "minisat", "clasp")
RULED = "SELECT * FROM results JOIN answers USING (run_id)"


def written(make, count):
    Path("files").mkdir()
    made = {f"{seed}.": make(random.Random(seed)) for seed in range(count)}
    for name, own in made.items():
        Path("files", name + own.ending).write_bytes(own.text.encode())
    return lambda row: made[re.search(r"/(\d+\.)", row["instance"])[1]]


def pigeons(holes):
    places = [[p * holes + h + 1 for h in range(holes)] for p in range(holes + 1)]
    clauses = places + [
        [-a, -b] for hole in zip(*places, strict=True) for a in hole for b in hole if a < b
    ]
    lines = "".join(" ".join(map(str, clause)) + " 0\n" for clause in clauses)
    Path("p.cnf").write_text(f"p cnf {holes * (holes + 1)} {len(clauses)}\n{lines}")
    return "p.cnf"


@pytest.mark.parametrize(
    ("name", "make"),
    [(name, boolean.cnf) for name in SOLVERS] + [("clasp", boolean.wcnf), ("clasp", boolean.opb)],
)
def test_untidy_files_get_the_right_answers(cli, name, make):
    require(name)
    made_for = written(make, COUNT)
    cli.ok("run", suite("files", name))
    for row in (rows := cli.sql(RULED)):
        made = made_for(row)
        solutions = made.solutions()
        assert row["ending"] == ("sat" if solutions else "unsat"), made.text
        assert row["verified"] == (bool(solutions) or None)
        if made.best and solutions:
            assert row["objective"] == made.best(solutions.values()), made.text
    assert len(rows) == COUNT
    assert {row["ending"] for row in rows} == {"sat", "unsat"}


@pytest.mark.parametrize(("make", "keys"), [(boolean.cnf, ""), (boolean.opb, ":cores=2")])
def test_clasp_counts(cli, make, keys):
    require("clasp")
    made_for = written(make, COUNT)
    cli.ok("run", suite("files", f"clasp{keys}", goal="all"))
    for row in cli.sql(RULED):
        made = made_for(row)
        assert row["solutions"] == (None if made.best else len(made.solutions())), made.text


@pytest.mark.parametrize(
    ("name", "file", "text", "goal", "cause"),
    [
        ("clasp", "a.wcnf", f"h 1 0\n{2**40} -1 0\n", None, "no weight"),
        ("clasp", "a.opb", f"+{2**31} x1 +1 x2 >= 2;", None, "no weight"),
        ("minisat", "a.cnf", "p cnf 1 1\n1 0\n", "all", "cannot count"),
        ("cadical", "a.wcnf", "h 1 0\n", None, "takes cnf, not wcnf"),
    ],
)
def test_what_a_solver_would_get_wrong_is_unsupported(cli, name, file, text, goal, cause):
    require(name)
    Path(file).write_text(text)
    cli.ok("run", suite(file, name, goal=goal))
    (row,) = cli.sql(RULED)
    assert (row["ending"], cause in row["message"]) == ("unsupported", True)


@pytest.mark.parametrize(
    ("name", "pattern"),
    [
        ("cadical", r"c conflicts: +(\d+)"),
        ("minisat", r"conflicts +: (\d+)"),
        ("clasp", r"Conflicts +: (\d+)"),
    ],
)
def test_counters_are_the_solvers_own_and_seeds_change_them(cli, name, pattern):
    require(name)
    cli.ok("run", suite(pigeons(8), name, f'{{ name = "{name}", seed = [1, 2] }}'))
    said = subprocess.run(
        [name, *["--stats"] * (name == "clasp"), "p.cnf"], capture_output=True, text=True
    )
    assert counters(cli, "seed IS NULL")["conflicts"] == int(re.search(pattern, said.stdout)[1])
    assert len(cli.sql("SELECT DISTINCT value FROM metrics WHERE name = 'conflicts' AND seed")) == 2
    assert "no seed above" in cli.refuses("run", suite("p.cnf", f"{name}:seed={2**32}"))


@pytest.mark.parametrize("name", SOLVERS)
def test_a_limit_keeps_the_counters(cli, name):
    require(name)
    cli.ok("run", suite(pigeons(13), name, top="limits.cpu_seconds = 0.3"))
    assert [row["ending"] for row in cli.sql(RULED)] == ["timeout"]
    assert counters(cli, "gated")["conflicts"] > 0


def test_cadicals_proof_is_checked(cli):
    require("cadical")
    checker = Path(__file__).parents[1] / "support/proof_checker.py"
    arguments = f'["{sys.executable}", "{checker}", "{{instance}}", "{{proof}}"]'
    solvers = (
        f'{{ name = "{name}", proof_checker = {arguments} }}' for name in ("cadical", "minisat")
    )
    ending = cli("run", suite(pigeons(4), *solvers))
    assert [(row["ending"], row["evidence"]) for row in cli.sql(RULED)] == [
        ("unsat", "checked"),
        ("unsat", "claimed"),
    ]
    assert "has no {proof}" in ending.err


@pytest.mark.slow
def test_no_ruling_on_the_public_files_contradicts_what_is_known(cli, data):
    list(map(require, SOLVERS))
    top = f'known = "{data}/boolean/expected.tsv"\nlimits.cpu_seconds = 1'
    cli.ok("run", suite(f"{data}/boolean", *SOLVERS, top=top))
    assert not cli.sql("SELECT * FROM known_answers WHERE contradicted_by NOT NULL")
    solved = cli.sql("SELECT DISTINCT instance, evidence FROM answers WHERE solved")
    assert len(solved) >= 19
    assert {Path(r["instance"]).name for r in solved if r["evidence"] == "claimed"} == {
        "all_diff.opb",
        "small-max.opb",
    }
