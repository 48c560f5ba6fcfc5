"""Scheduling on machines that do one thing at a time."""

from itertools import combinations, pairwise

from pycsp3 import (
    AllDifferent,
    Cumulative,
    If,
    Increasing,
    Maximum,
    NoOverlap,
    Sum,
    Var,
    VarArray,
    cp_array,
    minimize,
    satisfy,
)
from pycsp3 import max as larger

from .data import integers, matrix, shuffled


def job_shop(jobs, machines, rng):
    durations = matrix(jobs, machines, 1, 99, rng)
    routes = [shuffled(range(machines), rng) for _ in range(jobs)]
    # Enough to run all the first operations, then all the second, and so on.
    horizon = sum(
        max(
            sum(d[k] for d, route in zip(durations, routes, strict=True) if route[k] == m)
            for m in range(machines)
        )
        for k in range(machines)
    )
    start = VarArray(size=[jobs, machines], dom=range(horizon))
    satisfy(
        [Increasing(start[j], lengths=durations[j][:-1]) for j in range(jobs)],
        [
            NoOverlap(
                origins=[start[j][routes[j].index(m)] for j in range(jobs)],
                lengths=[durations[j][routes[j].index(m)] for j in range(jobs)],
            )
            for m in range(machines)
        ],
    )
    minimize(Maximum(start[j][-1] + durations[j][-1] for j in range(jobs)))


def open_shop(jobs, machines, rng):
    # Equal totals for all jobs and machines make the trivial bound hard to reach.
    durations = [[600 // machines] * machines for _ in range(jobs)]
    for _ in range(jobs * machines):
        (i, j), (m, n) = rng.sample(range(jobs), 2), rng.sample(range(machines), 2)
        moved = rng.randrange(min(durations[i][m], durations[j][n]))
        for job, source, target in ((i, m, n), (j, n, m)):
            durations[job][source] -= moved
            durations[job][target] += moved
    by_machine = [[row[m] for row in durations] for m in range(machines)]
    bound = max(map(sum, durations + by_machine))
    start = VarArray(size=[jobs, machines], dom=range(2 * bound))
    makespan = Var(dom=range(bound, 2 * bound + 1))
    satisfy(
        [NoOverlap(origins=start[j], lengths=durations[j]) for j in range(jobs)],
        [NoOverlap(origins=start[:, m], lengths=by_machine[m]) for m in range(machines)],
        [start[j][m] + durations[j][m] <= makespan for j in range(jobs) for m in range(machines)],
        # A schedule can be run backwards.
        start[0][0] < start[0][1],
    )
    minimize(makespan)


def flow_shop(jobs, machines, rng):
    """The permutation flow shop, with a variable for the job at each rank."""
    durations = cp_array(matrix(machines, jobs, 1, 99, rng))
    job = VarArray(size=jobs, dom=range(jobs))
    length = VarArray(size=[machines, jobs], dom=lambda m, _: set(durations[m]))
    end = VarArray(size=[machines, jobs], dom=range(99 * (jobs + machines)))
    satisfy(
        AllDifferent(job),
        [durations[m][job[r]] == length[m][r] for m in range(machines) for r in range(jobs)],
        end[0][0] == length[0][0],
        [end[0][r] == end[0][r - 1] + length[0][r] for r in range(1, jobs)],
        [end[m][0] == end[m - 1][0] + length[m][0] for m in range(1, machines)],
        [
            end[m][r] == larger(end[m - 1][r], end[m][r - 1]) + length[m][r]
            for m in range(1, machines)
            for r in range(1, jobs)
        ],
    )
    minimize(end[-1][-1])


def flexible_job_shop(jobs, steps, machines, rng):
    count = jobs * steps
    options = [
        {m: base + rng.randint(0, 6) for m in rng.sample(range(machines), rng.randint(2, 3))}
        for base in integers(count, 2, 18, rng)
    ]
    horizon = sum(min(choices.values()) for choices in options)
    start = VarArray(size=count, dom=range(horizon))
    length = VarArray(size=count, dom=lambda i: set(options[i].values()))
    machine = VarArray(size=count, dom=lambda i: set(options[i]))
    uses = VarArray(size=[count, machines], dom=lambda i, m: {0, 1} if m in options[i] else None)
    eligible = [[i for i in range(count) if m in options[i]] for m in range(machines)]
    satisfy(
        [start[i] + length[i] <= start[i + 1] for i in range(count) if (i + 1) % steps],
        [(machine[i], length[i]) in sorted(options[i].items()) for i in range(count)],
        [uses[i][m] == (machine[i] == m) for i in range(count) for m in options[i]],
        [
            Cumulative(
                origins=[start[i] for i in tasks],
                lengths=[options[i][m] for i in tasks],
                heights=[uses[i][m] for i in tasks],
            )
            <= 1
            for m, tasks in enumerate(eligible)
        ],
        Cumulative(origins=start, lengths=length, heights=1) <= machines,
    )
    minimize(Maximum(start[i] + length[i] for i in range(steps - 1, count, steps)))


def tardiness_with_setups(jobs, rng):
    durations, weights = integers(jobs, 10, 30, rng), integers(jobs, 1, 9, rng)
    # No set-up is longer than a job, so constraints between all pairs are exact.
    setups = matrix(jobs, jobs, 0, 10, rng)
    due = integers(jobs, 5 * jobs, 18 * jobs, rng)
    start = VarArray(size=jobs, dom=range(sum(durations) + 10 * jobs))
    satisfy(
        [
            (start[i] + (durations[i] + setups[i][j]) <= start[j])
            | (start[j] + (durations[j] + setups[j][i]) <= start[i])
            for i, j in combinations(range(jobs), 2)
        ],
        NoOverlap(origins=start, lengths=durations),
    )
    minimize(Sum(larger(start[j] + durations[j] - due[j], 0) * weights[j] for j in range(jobs)))


def aircraft_landing(planes, rng):
    gaps = [[3, 6, 8], [5, 5, 8], [15, 12, 8]]
    kinds = integers(planes, 0, 2, rng)
    planted = [60]
    for leader, follower in pairwise(kinds):
        planted.append(planted[-1] + max(gaps[leader][follower], 6) + rng.randint(0, 2))
    targets = [time - rng.randint(0, 40) for time in planted]
    landing = VarArray(size=planes, dom=lambda i: range(targets[i] - 20, targets[i] + 200))
    early = VarArray(size=planes, dom=range(21))
    late = VarArray(size=planes, dom=range(200))
    satisfy(
        AllDifferent(landing),
        [early[i] == larger(0, targets[i] - landing[i]) for i in range(planes)],
        [late[i] == larger(0, landing[i] - targets[i]) for i in range(planes)],
        [
            NoOverlap(
                origins=[landing[i], landing[j]],
                lengths=[gaps[kinds[i]][kinds[j]], gaps[kinds[j]][kinds[i]]],
            )
            for i, j in combinations(range(planes), 2)
        ],
    )
    minimize(early * integers(planes, 1, 3, rng) + late * integers(planes, 2, 6, rng))


def scheduling_of_tests(tests, machines, resources, rng):
    """Each test takes one machine, and perhaps resources that all machines share."""
    durations = integers(tests, 5, 200, rng)
    allowed = [
        rng.sample(
            range(machines), rng.randint(1, machines // 2) if rng.random() < 0.4 else machines
        )
        for _ in range(tests)
    ]
    users = [sorted(rng.sample(range(tests), tests // machines + 1)) for _ in range(resources)]
    start = VarArray(size=tests, dom=range(sum(durations) * 3 // machines))
    machine = VarArray(size=tests, dom=lambda i: set(allowed[i]))
    satisfy(
        [
            If(
                machine[i] == machine[j],
                Then=(start[i] + durations[i] <= start[j]) | (start[j] + durations[j] <= start[i]),
            )
            for i, j in combinations(range(tests), 2)
            if set(allowed[i]) & set(allowed[j])
        ],
        [
            NoOverlap(origins=[start[i] for i in group], lengths=[durations[i] for i in group])
            for group in users
        ],
        Cumulative(origins=start, lengths=durations, heights=1) <= machines,
    )
    minimize(Maximum(start[i] + durations[i] for i in range(tests)))


SIZES = {
    job_shop: [(10, 10), (20, 15)],
    open_shop: [(6, 6), (12, 12)],
    flow_shop: [(11, 5), (30, 10)],
    flexible_job_shop: [(8, 5, 6), (20, 10, 10)],
    tardiness_with_setups: [(12,), (40,)],
    aircraft_landing: [(13,), (50,)],
    scheduling_of_tests: [(18, 4, 3), (80, 10, 8)],
}
