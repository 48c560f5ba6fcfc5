"""How soon a solver found its first solution to an optimisation problem."""

from harness.metrics import Metric, Outcome


def seconds_to_first(run: Outcome) -> float | None:
    return run.improvements[0].seconds if run.improvements else None


first_solution = Metric("first solution", unit="s", better="less", derive=seconds_to_first)
