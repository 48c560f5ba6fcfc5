"""The peers that pip installs. Each returns the solutions, and the CPU seconds to search."""

import time
from itertools import combinations


def run_ortools(spec, problem, goal):
    from ortools.constraint_solver import pywrapcp

    solver = pywrapcp.Solver("peer")
    x = [solver.IntVar(variable.domain.low, variable.domain.high) for variable in problem.variables]
    if spec.name == "queens":
        for slope in (0, 1, -1):
            solver.Add(
                solver.AllDifferent([queen + slope * row for row, queen in enumerate(x)], False)
            )
    elif spec.name == "golomb":
        x = x[: spec.marks]
        distances = {(i, j): (x[j] - x[i]).Var() for i, j in combinations(range(len(x)), 2)}
        for (i, j), distance in distances.items():
            solver.Add(distance >= (j - i) * (j - i + 1) // 2)
        solver.Add(solver.AllDifferent(list(distances.values())))
        solver.Add(distances[0, 1] < distances[len(x) - 2, len(x) - 1])
    else:
        for relation, scope, _ in problem.constraints:
            solver.Add(
                solver.AllowedAssignments([x[index] for index in scope], relation.rows.tolist())
            )
    choice = solver.CHOOSE_FIRST_UNBOUND if spec.name == "golomb" else solver.CHOOSE_MIN_SIZE
    # A collector keeps the search going without a call into Python for each solution.
    monitors = [solver.LastSolutionCollector()] if goal == "all" else []
    started = time.process_time()
    solver.Solve(solver.Phase(x, choice, solver.ASSIGN_MIN_VALUE), monitors)
    return solver.Solutions(), time.process_time() - started


def run_python_constraint(problem):
    import constraint

    tests = {
        2: lambda a, b: a < b,
        3: lambda a, b, c: (
            abs(c - a) != abs(b - a) and abs(c - b) != abs(b - a) and abs(c - b) != abs(c - a)
        ),
        4: lambda a, b, c, d: (
            abs(d - a) != abs(c - b) and abs(d - b) != abs(c - a) and abs(d - c) != abs(b - a)
        ),
    }
    peer = constraint.Problem()
    for index, variable in enumerate(problem.variables):
        peer.addVariable(index, variable.domain.values.tolist())
    for _, scope, _ in problem.constraints:
        peer.addConstraint(tests[len(scope)], scope)
    started = time.process_time()
    return len(peer.getSolutions()), time.process_time() - started
