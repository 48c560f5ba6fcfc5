"""Counters, seeds, labels, builds, and users' own adapters and metrics."""

import json
import shutil
from pathlib import Path

import pytest

from harness.adapters.builds import programs_in
from tests.support.commands import ROOT
from tests.support.manual import blocks
from tests.support.solvers import QUEENS_4, counters, mock, require, suite

LOG = """echo 'd WRONG DECISIONS  1,680  (9.5 wrg/s)'; echo 'd CPU 0.25'; echo d NOTE none
echo '%%%mzn-stat: peakDepth=7'; echo 'c tried 11 nodes' >&2; echo 'c tried 12,000 nodes' >&2"""


@pytest.mark.parametrize(
    ("keys", "expected"),
    [
        ("", {"wrong decisions": 1680, "cpu": 0.25, "peakdepth": 7}),
        (
            r"counters = { Nodes = '^c tried ([\d,]+) nodes', none = 'never (\d+)' }",
            {"nodes": 12000},
        ),
    ],
)
def test_counters_are_rows(cli, keys, expected):
    cli.ok("run", suite("queens:n=4", "bt", mock("a", f"{LOG}; {QUEENS_4}", keys)))
    assert counters(cli, "ordering = 'own'") == expected
    assert counters(cli, "algorithm = 'bt'").keys() == {"visits", "checks"}


@pytest.mark.parametrize(
    ("solver", "cause"),
    [
        (
            '{ name = "command", label = "a", run = ["sh", "{instance}"], counters = { n = "x" } }',
            "one group",
        ),
        (
            '{ name = "command", label = "a", run = ["sh", "{instance}"], counters = { n = "(" } }',
            "not a regular",
        ),
        ("cosoco:path=nowhere/cosoco", "there is no file 'nowhere/cosoco'"),
        ("chocco", "did you mean 'choco'"),
    ],
)
def test_a_mistake_in_a_solver_is_refused(cli, solver, cause):
    assert cause in cli.refuses("run", suite("queens:n=4", solver))


def test_a_missing_solver_is_listed_and_refused_with_how_to_install_it(cli, monkeypatch):
    monkeypatch.setenv("PATH", "nowhere")
    assert "apt install default-jre-headless" in cli.refuses("run", suite("queens:n=4", "ace"))
    assert "apt install minizinc" in cli.refuses("run", suite("queens:n=4", "minizinc"))
    assert "minizinc     not found" in cli.ok("list")
    assert "cspbench run" in cli.refuses("solve", "queens:n=4", "--algorithm", "ace")


def test_seeds_are_pooled_like_repetitions(cli):
    solver = mock(
        "a",
        f"echo d SEED $2; [ $2 = 3 ] && echo s UNSUPPORTED && exit; {QUEENS_4}",
        "seed = [1, 2, 3]",
        '"{seed}"',
    )
    cli.ok("run", suite("queens:n=4", solver))
    assert cli.sql("SELECT seed, value FROM metrics") == [
        {"seed": s, "value": s} for s in (1, 2, 3)
    ]
    assert cli.sql("SELECT solver, solved, searches FROM scores") == [
        {"solver": "a", "solved": 1, "searches": 1}
    ]


def test_two_solvers_with_one_label_are_refused(cli):
    solvers = mock("a", QUEENS_4), mock("a", QUEENS_4, arguments='"--fast"')
    assert "two different solvers are named 'a'" in cli.refuses(
        "run", suite("queens:n=4", *solvers)
    )


@pytest.mark.slow
def test_a_rebuilt_solver_starts_a_new_campaign_and_continues_its_history(cli):
    solver = mock("a", f"echo d NODES 5; echo x >> $2; {QUEENS_4}", arguments='"log.txt"')
    for _ in range(2):
        cli.ok("nightly", suite("queens:n=4", solver, top="repetitions = 2"))
    # Its first run is the last of one build, and the rest are another's.
    Path("next").write_text(f"echo d NODES 6; {QUEENS_4}")
    mock("a", f"{QUEENS_4}; [ -e ran ] && mv next a.sh; touch ran")
    interrupted = cli("nightly", "s.toml")
    assert (interrupted.code, "was rebuilt" in interrupted.err) == (2, True)
    verdicts = json.loads(cli("nightly", "s.toml", "--json").out)["verdicts"]
    assert [(v["kind"], v["before"], v["after"]) for v in verdicts if v["severity"] != "note"] == [
        ("nodes", 5, 6)
    ]
    rows = cli.sql("SELECT campaign_id, solver_build, count(*) AS n FROM results GROUP BY 1, 2")
    assert [(row["campaign_id"], row["n"]) for row in rows] == [(1, 2), (2, 2), (3, 1), (4, 2)]
    assert rows[0]["solver_build"] == rows[1]["solver_build"]
    assert len({row["solver_build"] for row in rows}) == 3


@pytest.mark.parametrize(
    ("keys", "later", "code"),
    [("", "6", 1), ("", "4", 0), ('gate = ["depth"]', "6", 0), ("", "$$", 0)],
    ids=["more", "fewer", "not gated", "varying"],
)
@pytest.mark.slow
def test_a_gated_counter_that_repeats_is_judged(cli, keys, later, code):
    for nodes, expected in (("5", 0), (later, code)):
        solver = mock("a", f"echo d NODES {nodes}; echo d DEPTH 1; {QUEENS_4}", keys)
        assert cli("nightly", suite("queens:n=4", solver)).code == expected


def test_a_gate_on_a_counter_that_never_comes_is_warned_of(cli):
    solver = mock("a", f"echo d NODES 5; {QUEENS_4}", 'gate = ["nodes", "depth"]')
    warnings = cli("run", suite("queens:n=4", solver)).err
    assert ("reported 'depth'" in warnings, "reported 'nodes'" in warnings) == (True, False)


def test_a_retried_run_replaces_its_metrics_and_a_merge_keeps_each_runs_own(cli):
    solver = mock(
        "a", f"[ -e ran ] && echo d LATER 2 && {{ {QUEENS_4}; exit; }}; touch ran; echo d FIRST 1"
    )
    cli("run", suite("queens:n=4", solver))
    cli.ok("db", "merge", "results.db", "--db", "all.db")
    cli.ok("run", "s.toml", "--retry", "error")
    assert counters(cli) == {"later": 2}
    cli.ok("db", "merge", "results.db", "--db", "all.db")
    assert cli.sql("SELECT name FROM metrics", "--db", "all.db") == [{"name": "first"}]


@pytest.mark.parametrize("name", ["own_adapter.py", "own_metric.py"])
def test_the_manual_shows_the_examples_as_they_are(name):
    shown = [block.strip() for block in blocks(ROOT / "docs/solvers.md", "python")]
    assert (ROOT / "examples" / name).read_text().strip() in shown


def test_the_example_of_an_adapter(cli):
    require("minizinc")
    shutil.copytree(ROOT / "examples", Path(), dirs_exist_ok=True)
    top = 'plugins = ["own_adapter.py"]'
    cli.ok("run", suite("file:path=triples.fzn", "gecode:seed=1", top=top, goal="all"))
    Path("own_adapter.py").unlink()
    cli.ok("rerun", 1)
    assert (
        cli.sql("SELECT solver, solutions FROM results")
        == [{"solver": "gecode", "solutions": 6}] * 2
    )
    assert counters(cli, "gated") == {"nodes": 11, "failures": 0}


def test_the_example_of_a_metric(cli):
    shutil.copy(ROOT / "examples/own_metric.py", Path())
    solver, top = (
        mock("a", "echo o 9; echo o 7; echo s OPTIMUM FOUND"),
        'plugins = ["own_metric.py"]',
    )
    cli.ok("run", suite("file:path=a.sh,sense=minimize", solver, "ct", top=top), "--report", "site")
    (first,) = cli.sql("SELECT seconds FROM improvements WHERE place = 1")
    assert cli.sql("SELECT name, value, unit, better FROM metrics") == [
        {"name": "first solution", "value": first["seconds"], "unit": "s", "better": "less"}
    ]
    assert "first solution" in Path("site/cspbench/solvers.html").read_text()


@pytest.mark.slow
def test_an_exact_metric_is_judged_in_its_own_direction(cli):
    Path("m.py").write_text(
        'from harness.metrics import Metric\nm = Metric("bound", better="more", exact=True)'
    )

    def night(bound):
        solver = mock("a", f"echo d BOUND {bound}; {QUEENS_4}")
        return cli("nightly", suite("queens:n=4", solver, top='plugins = ["m.py"]')).code

    assert list(map(night, (5, 6, 5))) == [0, 0, 1]


ADAPTER = """from harness.adapters import Adapter
class Mine(Adapter):
    name = "{name}"
    executable = "echo"
    def {method}(self, call): return {result}
"""


@pytest.mark.parametrize(
    ("code", "cause"),
    [
        ("x = 1", "defines no Metric"),
        ("\n1 / 0", "p.py, line 2: ZeroDivisionError"),
        (ADAPTER.format(name="ace", method="arguments", result=[]), "a new name"),
        (ADAPTER.format(name="mine", method="argument", result=[]), "must define arguments"),
    ],
)
def test_a_broken_plugin_is_refused(cli, code, cause):
    Path("p.py").write_text(code)
    assert cause in cli.refuses("run", suite("queens:n=4", "ct", top='plugins = ["p.py"]'))


def test_a_fault_in_a_plugin_costs_only_its_own_run_or_number(cli):
    metric = 'from harness.metrics import Metric\nm = Metric("rate", derive=lambda run: 1 / 0)'
    Path("p.py").write_text(
        ADAPTER.format(name="mine", method="arguments", result="[][0]") + metric
    )
    ending = cli("run", suite("queens:n=4", "mine", "ct", top='plugins = ["p.py"]'))
    assert [row["status"] for row in cli.sql("SELECT status FROM results ORDER BY 1")] == [
        "error",
        "sat",
    ]
    assert "p.py, line 5: IndexError" in ending.err
    assert ending.err.count("'rate' is left out") == 1


@pytest.mark.parametrize(
    ("command", "own"),
    [
        (["sh", "-c", "cd sub && ./solve {instance} > log"], ["sub/solve"]),
        (["python3", "-m", "package.main", "log"], ["package/main.py"]),
        (["bash", "-o", "pipefail", "script", "log"], ["script"]),
        (["java", "-cp", "a.jar:lib/*", "Main", "--log=log"], ["a.jar", "lib/b.jar"]),
    ],
)
def test_a_build_is_its_programs_and_not_its_logs(tmp_path, command, own):
    for name in ("sub/solve", "sub/log", "package/main.py", "script", "log", "a.jar", "lib/b.jar"):
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).touch(0o755 if name == "sub/solve" else 0o644)
    found = (path for path in programs_in(command, tmp_path) if path.is_relative_to(tmp_path))
    assert [str(path.relative_to(tmp_path)) for path in found] == own


def test_beside_an_outside_solver_a_sweep_shows_our_time_with_set_up(cli):
    solver = mock("a", "echo s UNSATISFIABLE")
    cli.run(
        f'[[experiment]]\ninstances = [{{ name = "queens", n = [2, 3] }}]\nalgorithms = ["ct", {solver}]',
        *("--report", "site"),
    )
    assert "Median: CPU time with set-up" in Path("site/cspbench/parameters.html").read_text()


def test_a_solver_that_is_not_installed_may_be_left_out(cli):
    experiment = '[[experiment]]\ninstances = ["knapsack:items=6"]\nalgorithms = ["cp"]\n'
    Path("suite.toml").write_text(f'{experiment}if_installed = ["ace:path=nowhere.jar"]')
    ending = cli("run", "suite.toml")
    assert (ending.code, "Left out: ace" in ending.err) == (0, True)
    assert cli.sql("SELECT solver, optima FROM scores") == [{"solver": "cp", "optima": 1}]
    Path("suite.toml").write_text(f'{experiment}if_installed = ["acee"]')
    assert "acee" in cli.refuses("run", "suite.toml")
