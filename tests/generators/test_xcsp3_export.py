from pathlib import Path

import numpy as np
import pytest

from generators import generate
from generators.xcsp3.writing import identifiers, xcsp3_lines
from solver import Problem, solve
from solver.model import ShortTable
from tests.support.problems import brute_force, mixed_problem
from tests.support.solvers import count_with_ace

FAMILIES = [
    "queens:n=6",
    "golomb:marks=5,length=12",
    "golomb:marks=5,length=2",
    "random:n=9,d=3,m=4,arity=3,tightness=0.3",
    "random:n=6,d=3,m=5,arity=3,tightness=0.5,model=dual",
    *(f"crossword:grid=g,words=w,model={model}" for model in ("letter", "dual", "hidden")),
    *(
        f"logistics:packages=2,cities=1,trucks=2,seed=3,steps=4,model={m}"
        for m in ("basic", "redundant")
    ),
    "colouring:file=c,colours=3",
]


@pytest.fixture
def exported(cli):
    Path("g").write_text("..\n..")
    Path("w").write_text("ab\ncd\nac\nbd\nba\naa")
    Path("c").write_text("p edge 4 2\ne 1 2\ne 2 3")

    def export(spec, name):
        cli.ok("export", spec, "--out", name)
        return cli.json("solve", spec, "--all")["solutions"]

    return export


@pytest.mark.parametrize("spec", FAMILIES)
def test_export_then_import_keeps_the_solutions(cli, exported, spec):
    for name in ("e.xml", "e.xml.lzma"):
        assert exported(spec, name) == cli.json("solve", name, "--all")["solutions"]


@pytest.mark.parametrize("spec", FAMILIES)
@pytest.mark.slow
def test_ace_counts_the_same(exported, spec, quick_java):
    quick_java("ace")
    assert exported(spec, "e.xml") == count_with_ace(Path("e.xml").absolute())


def test_every_kind_of_constraint_survives(tmp_path):
    for seed in range(400):
        problem = mixed_problem(seed, space=300)
        (tmp_path / "e.xml").write_text("".join(xcsp3_lines(problem)))
        result = solve(generate("e.xml", tmp_path), all_solutions=True)
        assert result.solutions == len(brute_force(problem)), seed


@pytest.mark.parametrize(
    "relation",
    [
        "in(%0,div(2,%0),1,0)",
        "not(in(1,add(mod(%0,%0),1),1))",
        "notin(%0,div(2,%0),1)",
        ShortTable(np.empty((0, 1), int)),
        ShortTable(np.empty((0, 1), int), allowed=False),
    ],
)
def test_undefined_members_and_empty_tables_survive(tmp_path, relation):
    problem = Problem()
    problem.add_constraint(relation, [problem.add_variable("x", range(3))])
    (tmp_path / "e.xml").write_text("".join(xcsp3_lines(problem)))
    assert brute_force(generate("e.xml", tmp_path)) == brute_force(problem)


def test_names_become_distinct_identifiers():
    problem = Problem()
    for name in ("x[0]", "x_0", "add", "1st", "é", "truck@2"):
        problem.add_variable(name, [0])
    assert identifiers(problem) == ["x_0", "v1_x_0", "v2_add", "v3_1st", "v4_", "truck_2"]
