"""Project scheduling under resource limits."""

from pycsp3 import Cumulative, Maximum, Sum, Var, VarArray, cp_array, minimize, satisfy
from pycsp3 import max as larger

from .data import integers, matrix, precedences


def random_project(tasks, rng):
    demands = [
        [rng.randint(1, 10) if rng.random() < 0.75 else 0 for _ in range(tasks)] for _ in range(4)
    ]
    return integers(tasks, 1, 10, rng), precedences(tasks, rng), demands


def resource_limits(start, durations, demands, capacities):
    limits = []
    for heights, capacity in zip(demands, capacities, strict=True):
        tasks = [(start[i], durations[i], height) for i, height in enumerate(heights) if height]
        limits.append(Cumulative(tasks=tasks) <= capacity)
    return limits


def rcpsp(tasks, rng):
    durations, arcs, demands = random_project(tasks, rng)
    start = VarArray(size=tasks, dom=range(sum(durations)))
    makespan = Var(dom=range(sum(durations) + 1))
    final = sorted(set(range(tasks)) - {before for before, _ in arcs})
    satisfy(
        [start[i] + durations[i] <= start[j] for i, j in arcs],
        [start[i] + durations[i] <= makespan for i in final],
        resource_limits(start, durations, demands, integers(4, 16, 22, rng)),
    )
    minimize(makespan)


def multi_mode_rcpsp(tasks, rng):
    durations = cp_array([sorted(row) for row in matrix(tasks, 3, 1, 10, rng)])
    # Faster modes take more. Two resources are renewable and two are budgets.
    demands = cp_array(
        [[sorted(row, reverse=True) for row in matrix(tasks, 3, 1, 10, rng)] for _ in range(4)]
    )
    mode = VarArray(size=tasks, dom=range(3))
    start = VarArray(size=tasks, dom=range(sum(row[-1] for row in durations)))
    length = VarArray(size=tasks, dom=lambda i: set(durations[i]))
    usage = VarArray(size=[4, tasks], dom=lambda r, i: set(demands[r][i]))
    satisfy(
        [length[i] == durations[i][mode[i]] for i in range(tasks)],
        [usage[r][i] == demands[r][i][mode[i]] for r in range(4) for i in range(tasks)],
        [start[i] + length[i] <= start[j] for i, j in precedences(tasks, rng)],
        [
            Cumulative(origins=start, lengths=length, heights=usage[r]) <= rng.randint(15, 20)
            for r in (0, 1)
        ],
        [Sum(usage[r]) <= sum(row[1] for row in demands[r]) for r in (2, 3)],
    )
    minimize(Maximum(start[i] + length[i] for i in range(tasks)))


def rcpsp_earliness_tardiness(tasks, rng):
    durations, arcs, demands = random_project(tasks, rng)
    horizon = sum(durations)
    due = integers(tasks, 0, horizon // 2, rng)
    start = VarArray(size=tasks, dom=range(horizon))
    satisfy(
        [start[i] + durations[i] <= start[j] for i, j in arcs],
        resource_limits(start, durations, demands, integers(4, 18, 26, rng)),
    )
    minimize(
        Sum(larger(0, due[i] - start[i]) * rng.randint(1, 5) for i in range(tasks))
        + Sum(larger(0, start[i] - due[i]) * rng.randint(1, 5) for i in range(tasks))
    )


SIZES = {
    rcpsp: [(30,), (120,)],
    multi_mode_rcpsp: [(20,), (60,)],
    rcpsp_earliness_tardiness: [(16,), (60,)],
}
