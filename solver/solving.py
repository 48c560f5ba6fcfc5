"""One search, from a problem to a verified result."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from solver.algorithms import DEFAULT_ALGORITHM, AlgorithmSpec
from solver.configuration import Configuration, OrderingLike
from solver.decomposition import Searched, searched
from solver.kernel.bound import Bound
from solver.kernel.search import UNLIMITED, Search
from solver.model import Problem
from solver.model.checker import find_violation
from solver.orderings import DEFAULT_ORDERING
from solver.watching import Watch, Watcher


class Improvement(NamedTuple):
    # Of CPU time, set-up included.
    seconds: float
    objective: float


@dataclass(frozen=True)
class Result:
    """After a limit, the counts are those reached. `solution` is the first found, or the best."""

    status: str
    solutions: int
    visits: int
    checks: int
    cpu_seconds: float
    setup_seconds: float
    solution: dict[str, int | str] | None
    # Whether the solution passed the checker; None if there is no solution.
    verified: bool | None
    levels: list[int]
    # Made by an ordering that samples. Their time is in `cpu_seconds`, but they are not `visits`.
    sampled_visits: int
    message: str | None
    # These are None or empty for a problem with no objective, and when counting.
    objective: int | None = None
    optimal: bool | None = None
    improvements: list[Improvement] = field(default_factory=list)


def solve(
    problem: Problem,
    algorithm: str | AlgorithmSpec = DEFAULT_ALGORITHM,
    ordering: OrderingLike = DEFAULT_ORDERING,
    *,
    all_solutions: bool = False,
    optimize: bool = True,
    time_limit: float | None = None,
    watcher: Watcher | None = None,
    on_improvement: Callable[[Improvement], None] | None = None,
) -> Result:
    """Finds the best solution, or with no objective to `optimize` the first; or counts them all.

    `time_limit` is in CPU seconds of search.
    """
    configuration = Configuration.parse(algorithm, ordering)
    watch = Watch(time_limit, watcher)
    configuration.algorithm.require_fit(problem)
    restated = searched(problem, optimize=not all_solutions)
    tree = configuration.tree_of(restated.problem)
    search, meter = Search(tree), tree.state.meter
    meter.on_pulse = lambda: watch.pulse(tree.visits, meter.checks, search.solutions)
    found = _Found(problem, restated, search, watch, on_improvement)
    watch.end_setup()
    with watch.catching_stops():
        while search.run(search.solutions + 1, UNLIMITED):
            found.keep_solution()
            if all_solutions:
                search.run(UNLIMITED, UNLIMITED)
            if not (restated.cost and optimize):
                break
    meter.on_pulse = None
    return found.result()


def solutions(
    problem: Problem,
    algorithm: str | AlgorithmSpec = DEFAULT_ALGORITHM,
    ordering: OrderingLike = DEFAULT_ORDERING,
) -> Iterator[dict[str, int | str]]:
    """Each solution in turn, whatever its objective, found when it is asked for, and verified."""
    configuration, restated = Configuration.parse(algorithm, ordering), searched(problem)
    configuration.algorithm.require_fit(problem)
    search = Search(configuration.tree_of(restated.problem))
    while search.run(search.solutions + 1, UNLIMITED):
        values = restated.original_values(search.solution())
        if violation := find_violation(problem, values):
            raise RuntimeError(f"wrong answer: {violation}")
        yield problem.named(values)


class _Found:
    """The latest solution of a search. With an objective, each one sets the bound for the next."""

    def __init__(
        self,
        problem: Problem,
        restated: Searched,
        search: Search,
        watch: Watch,
        on_improvement: Callable[[Improvement], None] | None,
    ) -> None:
        self._problem, self._restated, self._search, self._watch = problem, restated, search, watch
        self._on_improvement = on_improvement
        self._values: list[int] | None = None
        self._improvements: list[Improvement] = []
        if cost := restated.cost:
            self._bound = Bound(search.tree.state, cost.variables, [*cost.coefficients.values()])

    def keep_solution(self) -> None:
        if not ((cost := self._restated.cost) and (objective := self._problem.objective)):
            self._values = self._search.solution()
            return
        # A limit may strike within `total`, so nothing is kept before it.
        total = self._bound.total()
        self._bound.limit, self._search.tree.bound = total - 1, self._bound
        value = (total + cost.constant) * (1 if objective.sense == "minimize" else -1)
        step = Improvement(self._watch.setup_seconds + self._watch.cpu_seconds(), value)
        self._values = self._search.solution()
        self._improvements.append(step)
        if self._on_improvement:
            self._on_improvement(step)

    def result(self) -> Result:
        search, watch, cpu_seconds = self._search, self._watch, self._watch.cpu_seconds()
        values = None if self._values is None else self._restated.original_values(self._values)
        objective = int(self._improvements[-1].objective) if self._improvements else None
        violation = None if values is None else find_violation(self._problem, values, objective)
        status, message = "unsat" if values is None else "sat", None
        if violation:
            status, message = "error", f"wrong answer: {violation}"
        elif watch.stop:
            status, message = watch.stop.status, watch.stop.message
        is_open = self._restated.cost is not None and status != "unsat"
        return Result(
            status=status,
            solutions=search.solutions,
            visits=search.tree.visits,
            checks=search.tree.state.meter.checks,
            cpu_seconds=cpu_seconds,
            setup_seconds=watch.setup_seconds,
            solution=None if values is None or violation else self._problem.named(values),
            verified=None if values is None else not violation,
            levels=list(search.level_visits),
            sampled_visits=search.tree.state.meter.sampled_visits,
            message=message,
            objective=None if violation else objective,
            optimal=(status == "sat" and bool(search.finished)) if is_open else None,
            improvements=self._improvements,
        )
