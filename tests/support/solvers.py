"""Real outside solvers, and shell scripts that stand in for them."""

import re
import subprocess
from functools import cache
from pathlib import Path

import pytest

from harness.adapters import Missing
from harness.adapters.plugins import Plugins


@cache
def _absence(name):
    try:
        Plugins({}).outside_solver(name).check_suite(Path())
    except Missing as error:
        return str(error)
    return None


def require(name):
    if cause := _absence(name):
        pytest.skip(cause)
    return Plugins({}).outside_solver(name)


def count_with_ace(path):
    command = ["java", "-jar", require("ace").location(Path()), path, "-s=all"]
    output = subprocess.run(command, capture_output=True, text=True, cwd=path.parent).stdout
    if "UNSATISFIABLE" in output:
        return 0
    assert "COMPLETE EXPLORATION" in output, output[-2000:]
    return int(re.search(r"FOUND SOLUTIONS\S*\s+([\d,]+)", output)[1].replace(",", ""))


def mock(label, script, keys="", arguments=""):
    """Writes the script, whose $1 is the instance, and returns its entry for a suite."""
    Path(f"{label}.sh").write_text(script + "\n")
    run = f'["sh", "{label}.sh", "{{instance}}", {arguments}]'
    return f'{{ name = "command", label = "{label}", run = {run}{keys and ", "}{keys} }}'


def suite(instance, *solvers, top="", goal=None):
    """Writes s.toml. Each solver is a name, or a table."""
    algorithms = ", ".join(s if s.startswith("{") else f'"{s}"' for s in solvers)
    wish = f'goal = "{goal}"\n' if goal else ""
    Path("s.toml").write_text(
        f'{top}\n[[experiment]]\n{wish}instances = ["{instance}"]\nalgorithms = [{algorithms}]\n'
    )
    return "s.toml"


def xcsp3(variables, constraints, objective=""):
    kind, objectives = (
        ("COP", f"<objectives>{objective}</objectives>") if objective else ("CSP", "")
    )
    return (
        f'<instance format="XCSP3" type="{kind}"><variables>{variables}</variables>\n'
        f"<constraints>{constraints}</constraints>{objectives}</instance>\n"
    )


def counters(cli, where="1"):
    return {
        r["name"]: r["value"] for r in cli.sql(f"SELECT name, value FROM metrics WHERE {where}")
    }


QUEENS_4 = "echo s SATISFIABLE; echo v 1 3 0 2"
