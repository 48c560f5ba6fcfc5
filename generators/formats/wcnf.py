"""Weighted CNF, with or without a `p` line, and answers as in the MaxSAT evaluations."""

import re
from pathlib import Path
from typing import Any

import numpy as np

from generators.base import Solution
from generators.formats.base import Checked, Checker, Given, OneFile, Translated, text_of
from generators.formats.dimacs import (
    Numbers,
    as_literals,
    as_solution,
    problem_of,
    read_clauses,
    read_literals,
)
from solver import Problem
from solver.model.objective import Sense


class Wcnf(OneFile, Translated):
    """A MaxSAT problem in WCNF. The bare path of the file will do."""

    name = "wcnf"
    suffixes = (".wcnf",)

    def read_sense(self, text: str, path: Path) -> Sense:
        read_clauses(text, path, is_weighted=True)
        return "minimize"

    def translate(self, paths: tuple[Path, ...], scratch: Path) -> Problem:
        clauses = read_clauses(text_of(paths[0]), paths[0], is_weighted=True)
        return problem_of(clauses, self.name, is_weighted=True)

    @classmethod
    def printed(cls, layout: dict[str, Any], solution: Solution) -> str:
        return as_literals(solution)

    def checker(self, given: Given) -> Checker:
        clauses = read_clauses(text_of(given.paths[0]), given.paths[0], is_weighted=True)

        def check(printed: str) -> Checked:
            literals = _literals(printed, clauses.variables)
            falsified = clauses.falsified(literals)
            for place in (place for place in falsified if clauses.weights[place] is None):
                raise clauses.fault(place, literals)
            # A soft clause is paid for only if the solution is seen to break it.
            used = np.abs(clauses.literals)
            unset = used[~np.isin(used, np.append(np.abs(literals), 0))]
            if len(unset):
                touched = clauses.falsified(np.concatenate((literals, unset, -unset)))
                for place in sorted(set(falsified) - set(touched)):
                    if clauses.weights[place]:
                        raise clauses.fault(place, literals)
            cost = sum(clauses.weights[place] or 0 for place in falsified)
            return Checked(as_solution(literals), cost)

        return check


def _literals(printed: str, variables: int) -> Numbers:
    """Since 2022, a solution is one string of bits, perhaps over several lines or after others."""
    words = printed.split()
    if variables > 1 and all(re.fullmatch(f"[01]{{{variables}}}", word) for word in words):
        words = words[-1:]
    bits = "".join(words)
    if not (re.fullmatch("[01]+", bits) and (len(words) == 1 or len(bits) == variables)):
        return read_literals(printed)
    is_true = np.frombuffer(bits.encode(), np.uint8) == ord("1")
    return np.arange(1, len(bits) + 1) * np.where(is_true, 1, -1)
