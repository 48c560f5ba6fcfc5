"""XCSP3's own solution checker, which is in ACE's jar, beside ours."""

import re
import subprocess
from pathlib import Path

from generators.xcsp3.solutions import file_checker
from solver import InputError
from tests.support.solvers import require


def instantiation(solution):
    names, values = " ".join(solution), " ".join(map(str, solution.values()))
    return f"<instantiation> <list> {names} </list> <values> {values} </values> </instantiation>"


def reference_output(path, solution):
    """It exits with 0 even for a wrong solution."""
    jar = require("ace").location(Path())
    command = ["java", "-cp", jar, "org.xcsp.parser.callbacks.SolutionChecker", path]
    said = subprocess.run(command, input=instantiation(solution), capture_output=True, text=True)
    return said.stdout + said.stderr


def reference_verdict(path, solution):
    """Whether it is right, and if so its objective."""
    found = re.search(r"^OK\s*(-?\d+)?\s*$", reference_output(path, solution), re.MULTILINE)
    return bool(found), int(found[1]) if found and found[1] else None


def our_verdict(path, solution):
    try:
        return True, file_checker(Path(path))(instantiation(solution)).objective
    except InputError:
        return False, None


def with_one_change(solution, problem, rng):
    name, domain = rng.choice([v for v in problem.variables if len(v.domain) > 1])
    others = [domain.show(value) for low, high in domain.ranges[:9] for value in (low, high)]
    return solution | {name: rng.choice([value for value in others if value != solution[name]])}
