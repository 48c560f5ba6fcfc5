"""DIMACS CNF, with answers as in the SAT competitions."""

from pathlib import Path

from generators.formats.base import Checked, Checker, Given, OneFile, text_of
from generators.formats.dimacs import as_solution, read_clauses, read_literals


class Cnf(OneFile):
    """A formula in DIMACS CNF, for outside solvers. The bare path of the file will do."""

    name = "cnf"
    suffixes = (".cnf",)

    def read_sense(self, text: str, path: Path) -> None:
        read_clauses(text, path, is_weighted=False)

    def checker(self, given: Given) -> Checker:
        clauses = read_clauses(text_of(given.paths[0]), given.paths[0], is_weighted=False)

        def check(printed: str) -> Checked:
            literals = read_literals(printed)
            for place in clauses.falsified(literals)[:1]:
                raise clauses.fault(place, literals)
            return Checked(as_solution(literals))

        return check
