import shutil
from pathlib import Path

import pytest

from generators import GENERATORS
from tests.support.solvers import counters, mock, require, suite


def nested_model():
    Path("work/models/parts").mkdir(parents=True)
    Path("work/common").mkdir()
    Path("work/models/m.mzn").write_text(
        '% include "gone.mzn"; solve minimize x;\ninclude /* parts */ "parts/a.mzn"; include "alldifferent.mzn";\n'
        'string: s = "include \\"gone.mzn\\" minimize"; var 1..n: x; solve maximize x + y;'
    )
    Path("work/models/parts/a.mzn").write_text('include "../../common/b.mzn"; int: n;')
    Path("work/common/b.mzn").write_text("var 1..2: y;")
    Path("work/models/gone.mzn").write_text("not included")
    Path("work/d.dzn").write_text("n = 5;")
    return "minizinc:model=work/models/m.mzn,data=work/d.dzn"


def test_an_instance_is_its_model_its_data_and_what_it_includes(cli):
    files = GENERATORS.parse(nested_model()).collect(Path())
    assert list(files.contents) == ["models/m.mzn", "d.dzn", "models/parts/a.mzn", "common/b.mzn"]
    assert (files.named, files.sense) == (2, "maximize")


def test_a_rerun_needs_none_of_them(cli):
    require("minizinc")
    cli.ok("run", suite(nested_model(), "minizinc:solver=gecode", "ct", "cosoco:path=sh"))
    shutil.rmtree("work")
    cli.ok("rerun", 1)
    rows = cli.sql(
        "SELECT status, objective, verified, solution FROM results WHERE campaign_id = 2 ORDER BY algorithm"
    )
    assert [row["status"] for row in rows] == ["unsupported", "unsupported", "sat"]
    assert rows[2] == {
        "status": "sat",
        "objective": 7,
        "verified": 1,
        "solution": '{"x": 5, "y": 2}',
    }


@pytest.mark.parametrize(
    ("printed", "status", "verified"),
    [
        ("x = 3; \\n_objective = 6;", "sat", 1),
        ("x = 2; \\n_objective = 4;", "error", 0),
        ("x = 9; \\n_objective = 18;", "error", 0),
        ("x = 3; \\n_objective = 7;", "error", 0),
        ("the answer is 3", "sat", None),
        ("_objective = 6;", "sat", None),
        ("x = 3;", "sat", 1),
    ],
)
@pytest.mark.slow
def test_a_solution_and_its_objective_are_checked_against_the_model(cli, printed, status, verified):
    require("minizinc")
    Path("m.mzn").write_text("var 1..4: x; constraint x != 2; solve maximize 2 * x;")
    solver = mock("a", f"printf '%%%%%%mzn-stat: nodeCount=12\\n{printed}\\n----------\\n'")
    cli("run", suite("m.mzn", solver))
    assert cli.sql("SELECT status, verified FROM results") == [
        {"status": status, "verified": verified}
    ]
    if verified:
        assert cli.sql("SELECT objective FROM results") == [{"objective": 6}]
    assert counters(cli) == {"nodecount": 12}


@pytest.mark.parametrize(
    ("model", "solver", "cause"),
    [
        ("var 1..: x solve", "minizinc", "syntax error in m.mzn, line 1"),
        ("int: n; var 1..n: x;", "minizinc", "`n' must be defined"),
        ('include "/models/a.mzn";', "minizinc", "use a relative path"),
        ('include "m.mzn";', "minizinc", "m.mzn includes m.mzn"),
        ("var 1..2: x;", "minizinc:solver=gecodd", "did you mean 'gecode'"),
    ],
)
def test_a_mistake_is_refused_before_anything_runs(cli, model, solver, cause):
    require("minizinc")
    Path("m.mzn").write_text(model)
    assert cause in cli.refuses("run", suite("m.mzn", solver))
