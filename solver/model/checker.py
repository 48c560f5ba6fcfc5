"""Checks a solution against the model's own definitions, with no help from the kernel."""

from collections.abc import Sequence

from solver.model.problem import Problem

MOST_LABELS = 40


def find_violation(
    problem: Problem, values: Sequence[int], objective: float | None = None
) -> str | None:
    """What is wrong with this assignment, and any objective claimed for it; or None."""
    if len(values) != len(problem.variables):
        return f"{len(values)} values for {len(problem.variables)} variables"
    for variable, value in zip(problem.variables, values, strict=True):
        if value not in variable.domain:
            return f"{variable.name}={value} is outside its domain"
    for number, constraint in enumerate(problem.constraints):
        if not constraint.relation.holds([values[index] for index in constraint.scope]):
            shown = constraint.scope[:MOST_LABELS]
            labels = ", ".join(f"{problem.variables[i].name}={values[i]}" for i in shown)
            labels += ", ..." * (len(shown) < len(constraint.scope))
            return f"constraint {number} is violated by {labels or 'any assignment'}"
    if objective is not None and (actual := problem.objective_value(values)) != objective:
        return f"its objective is {'undefined' if actual is None else actual}, not {objective}"
    return None
