import hashlib
import json
import subprocess
import sys
from pathlib import Path

import pytest

from tests.support.commands import CSPBENCH, ROOT


def test_the_example_of_own_code(cli):
    cli.ok("run", ROOT / "examples/own_code.toml")
    digest = hashlib.sha256((ROOT / "examples/own_code.py").read_bytes()).hexdigest()
    rows = cli.sql("SELECT solutions, plugins FROM results ORDER BY 1")
    assert [row["solutions"] for row in rows] == [12, 12, 576, 576]
    assert all(json.loads(row["plugins"]) == {"own_code.py": digest} for row in rows)
    assert cli.sql("SELECT count(*) AS n FROM estimates WHERE relative_error < 0.2") == [{"n": 4}]


@pytest.mark.parametrize(
    ("code", "cause"),
    [
        ("def mine(node): pass", "did you mean 'mine'?"),
        ("def mien(:", "SyntaxError"),
        ("\nimport nothing_like_it", "own.py, line 2: ModuleNotFoundError"),
    ],
)
def test_a_broken_file_stops_the_suite_before_it_runs(cli, code, cause):
    Path("own.py").write_text(code)
    Path("s.toml").write_text(
        '[[experiment]]\ninstances = ["queens:n=4"]\norderings = ["python:file=own.py,function=mien"]'
    )
    assert cause in cli.refuses("run", "s.toml")


def test_a_failing_ordering_is_a_run_in_error(cli):
    Path("own.py").write_text("def mine(node):\n    return 1 / 0")
    Path("s.toml").write_text(
        '[[experiment]]\ninstances = ["queens:n=4"]\norderings = ["python:file=own.py,function=mine", "ff"]'
    )
    assert cli("run", "s.toml").code == 1
    rows = cli.sql("SELECT status, message FROM results ORDER BY 1")
    assert [row["status"] for row in rows] == ["error", "sat"]
    assert "own.py, line 2: ZeroDivisionError" in rows[0]["message"]


def test_an_error_that_is_not_utf8_is_recorded(cli):
    Path("own.py").write_text(r"def mine(node): raise ValueError('bad \udcff name')")
    Path("s.toml").write_text(
        '[[experiment]]\ninstances = ["queens:n=4"]\norderings = ["python:file=own.py,function=mine"]'
    )
    assert cli("run", "s.toml").code == 1
    assert r"bad \udcff name" in cli.sql("SELECT message FROM results")[0]["message"]


def test_a_suite_takes_patterns_of_files(cli):
    Path("files/deep").mkdir(parents=True)
    for name in ("files/b.xml", "files/a,1.xml", "files/deep/c.xml.gz"):
        cli.ok("export", "queens:n=4", "--out", name)
    lines = cli.run(
        '[[experiment]]\ninstances = ["files/*.xml", "xcsp3:file=files/**/*.gz"]', "--dry-run"
    ).splitlines()
    assert [line.split("\t")[0] for line in lines[:-1]] == [
        'xcsp3:file="files/a,1.xml"',
        "xcsp3:file=files/b.xml",
        "xcsp3:file=files/deep/c.xml.gz",
    ]
    Path("suite.toml").write_text('[[experiment]]\ninstances = ["files/*.xz"]')
    assert "line 2: no file matches" in cli.refuses("run", "suite.toml")


OUTSIDE = """
limits.cpu_seconds = 0.5
[[experiment]]
instances = ["queens:n=4"]
orderings = ["ff", "static"]
algorithms = [{ name = "command", label = "mock", run = ["{python}", "-S", "my mock.py", "{instance}"] }]
"""
SAYS = "print('s SATISFIABLE'); "


@pytest.mark.parametrize(
    ("code", "status", "message"),
    [
        (SAYS + "print('v 1 3 0 2')", "sat", None),
        (
            SAYS
            + "print('v <instantiation> <list> q3 q0 q1 q2 </list>\\nv <values> 2 1 3 0 </values>')",
            "sat",
            None,
        ),
        ("print('s UNSATISFIABLE')", "unsat", None),
        (SAYS + "print('v 1x4')", "error", "wrong answer: constraint 0 is violated"),
        (SAYS + "print('v 1 3')", "error", "2 values for 4 variables"),
        (SAYS, "error", "prints no solution"),
        ("print('s UNSUPPORTED')", "unsupported", "said UNSUPPORTED"),
        ("print('s UNSATISFIABLE', end='')", "unsat", None),
        ("print('s UNKNOWN')", "error", "said 'UNKNOWN'"),
        ("raise SystemExit(3)", "error", "exited with code 3"),
        ("while True: pass", "timeout", "CPU limit"),
    ],
)
@pytest.mark.slow
def test_what_an_outside_solver_says_is_verified(cli, code, status, message):
    Path("my mock.py").write_text(
        f"import sys; print(sys.argv[1], open(sys.argv[1]).read(9), flush=True)\n{code}"
    )
    Path("s.toml").write_text(OUTSIDE)
    assert cli("run", "s.toml").code == (status == "error")
    (row,) = cli.sql("SELECT * FROM results")
    assert (row["status"], row["ordering"], row["visits"]) == (status, "own", None)
    assert (row["verified"] == 1) == (status == "sat")
    assert message in row["message"] if message else row["message"] is None
    path, start = row["output"].split()[:2]
    assert (start, Path(path).exists()) == ("<instance", False)


def outside_result(cli, code, limits="limits.cpu_seconds = 20"):
    Path("my mock.py").write_text(f"import os, time\n{code}")
    Path("s.toml").write_text(OUTSIDE.replace("limits.cpu_seconds = 0.5", limits))
    cli("run", "s.toml")
    (row,) = cli.sql("SELECT * FROM results")
    return row


def test_an_outside_solver_that_gives_up_at_its_limit_has_timed_out(cli):
    row = outside_result(cli, "time.sleep(1); print('s UNKNOWN')", "limits.cpu_seconds = 1")
    assert row["status"] == "timeout"


def test_an_outside_solver_is_done_when_it_exits_and_its_helpers_time_counts(cli):
    code = """
done, tell = os.pipe()
if not os.fork():
    while time.process_time() < 0.3: pass
    os.write(tell, b'.')
    time.sleep(99)
os.read(done, 1)
print('s UNSATISFIABLE')
"""
    row = outside_result(cli, code, "limits.wall_seconds = 10")
    assert row["status"] == "unsat"
    # The helper spins until it has used this much, however slow the machine is.
    assert row["cpu_seconds"] >= 0.3 or sys.platform != "linux"


def test_a_solution_of_any_length_is_read_whole(cli):
    row = outside_result(cli, SAYS + "print('v 1 3', ' ' * 5_000_000, '0 2')")
    assert row["status"] == "sat"


def test_a_missing_program_stops_the_suite_before_it_runs(cli):
    Path("s.toml").write_text(OUTSIDE.replace("{python}", "no-such-solver"))
    assert "no program 'no-such-solver'" in cli.refuses("run", "s.toml")


def beside_ct(cli, code, goal):
    Path("my mock.py").write_text(code)
    suite = OUTSIDE.replace("algorithms = [", f'goal = "{goal}"\nalgorithms = ["ct", ')
    Path("s.toml").write_text(suite.replace("0.5", "20"))
    return cli("run", "s.toml")


@pytest.mark.parametrize(
    ("code", "goal", "heading", "found"),
    [
        ("print('s UNSATISFIABLE')", "first", "Wrong", "no solution"),
        (
            SAYS + r"print('v 1 3 0 2\nd FOUND SOLUTIONS 5\nd COMPLETE EXPLORATION')",
            "all",
            "Disputed",
            "5 in all",
        ),
    ],
)
def test_a_contradiction_fails_the_run(cli, code, goal, heading, found):
    ending = beside_ct(cli, code, goal)
    assert ending.code == 1
    assert f"{heading} answer on queens:n=4" in ending.out
    assert f": finds {found}, but run 1 (ct ff)" in ending.out


def test_a_missing_count_is_a_warning_and_no_contradiction(cli):
    ending = beside_ct(cli, SAYS + "print('v 1 3 0 2')", "all")
    assert (ending.code, "count it as unsolved" in ending.err) == (0, True)


def test_an_unknown_placeholder_is_a_warning(cli):
    Path("s.toml").write_text(OUTSIDE.replace('"-S"', '"{timeout}", "${HOME}", "{memory_mb}"'))
    assert cli("run", "s.toml", "--dry-run").err.count("is left as it is") == 1


def test_what_own_code_prints_stays_out_of_the_result(cli):
    Path("own.py").write_text("print(1)\ndef mine(node): print(2); return node.unassigned[0]")
    found = cli.json("solve", "queens:n=4", "--ordering", "python:file=own.py,function=mine")
    assert found["status"] == "sat"


@pytest.mark.parametrize(
    "closing",
    [
        "sys.stdout.close()",
        "sys.stderr.close()",
        "with sys.stdout: 0",
        "io.TextIOWrapper(sys.stdout.buffer).close()",
        "sys.stdout = io.TextIOWrapper(sys.stdout.detach())",
    ],
)
def test_own_code_cannot_close_the_streams(cli, closing):
    code = f"import io, sys\ndef mine(node):\n {closing}\n print('on')\n return node.unassigned[0]"
    Path("own.py").write_text(code)
    ordering = "python:file=own.py,function=mine"
    assert cli.json("solve", "queens:n=4", "--ordering", ordering)["status"] == "sat"
    cli.run(f'[[experiment]]\ninstances = ["queens:n=4"]\norderings = ["{ordering}"]')
    assert cli.sql("SELECT status, substr(output, 1, 2) AS said FROM results") == [
        {"status": "sat", "said": "on"}
    ]


@pytest.mark.parametrize("closing", ["os.close(1)", "sys.__stdout__.close()"])
def test_own_code_that_closes_the_real_output_is_told_so(tmp_path, closing):
    code = f"import os, sys\n{closing}\ndef mine(node): return node.unassigned[0]"
    (tmp_path / "own.py").write_text(code)
    command = [CSPBENCH, "solve", "queens:n=4", "--ordering", "python:file=own.py,function=mine"]
    ending = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert (ending.returncode, ending.stderr) == (
        2,
        "cspbench: an output stream has been closed; code of your own must leave stdout and stderr open\n",
    )


@pytest.mark.parametrize("returned", ["0", "None", "'q9'"])
def test_an_ordering_is_told_what_to_return(cli, returned):
    Path("own.py").write_text(f"def mine(node): return {returned}")
    cause = cli.refuses("solve", "queens:n=6", "--ordering", "python:file=own.py,function=mine")
    assert "function=mine" in cause
    assert "node.unassigned" in cause


@pytest.mark.slow
def test_a_rerun_of_outdated_code_is_not_the_baseline(cli):
    def night(choice):
        Path("own.py").write_text(f"def mine(node): return {choice}")
        return cli("nightly", "s.toml")

    Path("s.toml").write_text(
        '[[experiment]]\ngoal = "all"\ninstances = ["queens:n=7"]\nalgorithms = ["fc"]\n'
        'orderings = ["python:file=own.py,function=mine"]'
    )
    night("min(node.unassigned, key=node.size)")
    assert night("node.unassigned[0]").code == 1
    cli.ok("accept")
    cli.ok("rerun", 2)
    cli.ok("rerun", 1)
    assert night("node.unassigned[0]").code == 0
    suites = [row["suite"] for row in cli.sql("SELECT suite FROM campaigns")]
    assert suites == ["s", "s", "s", "s as in campaign 1", "s"]
