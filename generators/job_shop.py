from itertools import pairwise
from pathlib import Path

from pydantic import Field

from generators.base import InstanceSpec
from generators.seeded import Seeded
from solver import Domain, Objective, Problem, Sum, kinds


class JobShop(InstanceSpec):
    """The shortest schedule, where each job visits every machine once, in an order of its own."""

    name = "jobshop"
    may_have_objective = True

    jobs: int = Field(ge=2, le=200, description="how many jobs")
    machines: int = Field(ge=1, le=100, description="how many machines")
    longest: int = Field(default=99, ge=1, le=10_000, description="duration of a step")
    seed: int = Field(default=0, ge=0, lt=2**63, description="of the orders and durations")

    def generate(self, folder: Path) -> Problem:
        problem, draws = Problem({"family": self.name}), Seeded(self.seed)
        jobs, machines = range(self.jobs), range(self.machines)
        starts = [[f"job{job}_on{machine}" for machine in machines] for job in jobs]
        durations = {name: 1 + draws.below(self.longest) for row in starts for name in row}
        horizon = Domain(range(sum(durations.values()) + 1))
        for name in (*durations, "end"):
            problem.add_variable(name, horizon)
        for row in starts:
            for step, following in pairwise([*draws.shuffled(row), "end"]):
                problem.add_constraint(
                    Sum([-1, 1], low=durations[step]), [step, following], "order"
                )
        for steps in zip(*starts, strict=True):
            lengths = [[durations[step]] for step in steps]
            problem.add_constraint(kinds.NoOverlap([[step] for step in steps], lengths))
        problem.set_objective(Objective("minimize", ["end"]))
        return problem
