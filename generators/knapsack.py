from pathlib import Path

from pydantic import Field

from generators.base import InstanceSpec, Solution
from generators.seeded import Seeded
from solver import Domain, Objective, Problem, Sum


class Knapsack(InstanceSpec):
    """The most valuable choice of items that fits in each of several dimensions."""

    name = "knapsack"
    may_have_objective = True

    items: int = Field(ge=1, le=10_000, description="how many there are to choose from")
    dimensions: int = Field(default=3, ge=1, le=100, description="how many weights each has")
    seed: int = Field(default=0, ge=0, lt=2**63, description="of the weights and values")

    def generate(self, folder: Path) -> Problem:
        problem, draws, either = Problem({"family": self.name}), Seeded(self.seed), Domain([0, 1])
        names = [f"take{item}" for item in range(self.items)]
        for name in names:
            problem.add_variable(name, either)
        weights = [[1 + draws.below(99) for _ in names] for _ in range(self.dimensions)]
        for row in weights:
            problem.add_constraint(Sum(row, high=sum(row) // 2), names, "capacity")
        # Values that follow the weights make the choice hard.
        values = [sum(own) // len(own) + draws.below(50) for own in zip(*weights, strict=True)]
        problem.set_objective(Objective("maximize", names, values))
        return problem

    @classmethod
    def draw(cls, problem: Problem, solution: Solution) -> str:
        taken = (str(item) for item, is_taken in enumerate(solution.values()) if is_taken)
        return f"items {' '.join(taken)}"
