from itertools import combinations
from pathlib import Path
from typing import Literal

from pydantic import Field

from generators.base import GrowingSpec, Solution
from solver import AllDifferent, Problem, Sum
from solver.model.rulers import LONGEST_RULER, ruler_constraints


class Golomb(GrowingSpec):
    """A Golomb ruler no longer than `length`, in the thesis's model or with differences."""

    name = "golomb"
    growing = "length"
    best_ordering = "static"

    marks: int = Field(ge=1, le=40, description="how many marks")
    length: int | None = Field(
        default=None, ge=0, le=LONGEST_RULER, description="at most; leave out to optimize"
    )
    domains: Literal["tight", "full"] = Field(
        default="tight", description="leave room for the other marks, or allow 0 to length"
    )
    model: Literal["quaternary", "differences"] = Field(
        default="quaternary", description="the thesis's, or a variable for each distance"
    )

    def lower_bound(self, folder: Path) -> int:
        """Every pair of marks needs a distance of its own."""
        return self.marks * (self.marks - 1) // 2

    def generate(self, folder: Path) -> Problem:
        problem, length = Problem({"family": self.name}), self.length_given(folder)
        for mark in range(self.marks):
            problem.add_variable(f"x{mark + 1}", self._places(mark, length))
        if self.model == "differences":
            self._add_differences(problem, length)
        else:
            for constraint in ruler_constraints(self.marks):
                problem.add_constraint(*constraint)
        return problem

    def _add_differences(self, problem: Problem, length: int) -> None:
        """A distance spans gaps that all differ, and the mirror image of each ruler is left out."""
        distances, is_gap = [], Sum([1, -1, 1], 0, 0)
        for first, second in combinations(range(self.marks), 2):
            least = (second - first) * (second - first + 1) // 2
            name = f"d{first + 1}_{second + 1}"
            distances.append(problem.add_variable(name, range(least, length + 1)))
            problem.add_constraint(is_gap, (first, second, distances[-1]), "distance")
        problem.add_constraint(AllDifferent(), distances, "different")
        if len(distances) > 1:
            problem.add_constraint("lt(%0,%1)", (distances[0], distances[-1]), "mirror")

    def _places(self, mark: int, length: int) -> range:
        if mark == 0:
            return range(1)
        if self.domains == "full":
            return range(length + 1)
        return range(mark, length - (self.marks - 1 - mark) + 1)

    @classmethod
    def draw(cls, problem: Problem, solution: Solution) -> str:
        marks = [int(place) for name, place in solution.items() if name.startswith("x")]
        ruler = "".join("|" if place in marks else "-" for place in range(marks[-1] + 1))
        return f"marks at {' '.join(map(str, marks))}\n{ruler}"
