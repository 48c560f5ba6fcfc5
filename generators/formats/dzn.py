"""Solutions as MiniZinc and FlatZinc solvers print them: a line `x = 3;` for each variable."""

import re

from generators.base import Solution

OBJECTIVE = "_objective"
_ASSIGNMENT = re.compile(r"^\s*(\w+|'[^'\n]*')\s*=\s*([^;]*);[ \t]*$", re.MULTILINE)


def texts(printed: str) -> dict[str, str]:
    """Each value as it was printed, by its variable's name. The last counts."""
    several_to_a_line = re.sub(r";[ \t]*(?=\S)", ";\n", printed)
    return {name.strip("'"): value for name, value in _ASSIGNMENT.findall(several_to_a_line)}


def assignments(printed: str) -> Solution:
    found = {name: " ".join(v.split()) for name, v in texts(printed).items() if name != OBJECTIVE}
    return {n: int(v) if re.fullmatch(r"-?\d{1,18}", v) else v for n, v in found.items()}
