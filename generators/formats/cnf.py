"""DIMACS CNF, with answers as in the SAT competitions."""

from pathlib import Path
from typing import Any

from generators.base import Solution
from generators.formats.base import Checked, Checker, Given, OneFile, Translated, text_of
from generators.formats.dimacs import (
    as_literals,
    as_solution,
    problem_of,
    read_clauses,
    read_literals,
)
from solver import Problem


class Cnf(OneFile, Translated):
    """A formula in DIMACS CNF. The bare path of the file will do."""

    name = "cnf"
    suffixes = (".cnf",)

    def read_sense(self, text: str, path: Path) -> None:
        read_clauses(text, path, is_weighted=False)

    def translate(self, paths: tuple[Path, ...], scratch: Path) -> Problem:
        clauses = read_clauses(text_of(paths[0]), paths[0], is_weighted=False)
        return problem_of(clauses, self.name, is_weighted=False)

    @classmethod
    def printed(cls, layout: dict[str, Any], solution: Solution) -> str:
        return as_literals(solution)

    def checker(self, given: Given) -> Checker:
        clauses = read_clauses(text_of(given.paths[0]), given.paths[0], is_weighted=False)

        def check(printed: str) -> Checked:
            literals = read_literals(printed)
            for place in clauses.falsified(literals)[:1]:
                raise clauses.fault(place, literals)
            return Checked(as_solution(literals))

        return check
