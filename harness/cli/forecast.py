"""Shows how far a long search has come, by its visits against a sampled estimate of the tree."""

import sys
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager

import solver
from harness.cli.describe import duration
from solver import Problem
from solver.configuration import Configuration
from solver.watching import Progress, Watcher

FIRST_ESTIMATE_SECONDS = 1.0
SAMPLING_SHARE = 0.05


class Forecast:
    """Estimates afresh, and with more samples, each time the search has run four times as long."""

    def __init__(self, problem: Problem, configuration: Configuration, all_solutions: bool) -> None:
        self._problem, self._configuration, self._all = problem, configuration, all_solutions
        self._guess: solver.Estimate | None = None
        self._next_estimate = FIRST_ESTIMATE_SECONDS

    def describe(self, progress: Progress) -> str:
        if progress.cpu_seconds >= self._next_estimate:
            self._estimate(SAMPLING_SHARE * self._next_estimate + 0.1)
            self._next_estimate = 4 * progress.cpu_seconds
        guess, so_far = self._guess, f"{progress.visits:,} visits, {progress.solutions:,} solutions"
        if not (guess and guess.estimated_visits and 0 < progress.visits < guess.estimated_visits):
            return f"{so_far}; time remaining unknown"
        done = progress.visits / guess.estimated_visits
        left = duration(progress.cpu_seconds * (1 - done) / done)
        if guess.upper_bound or not guess.fixed_tree:
            return f"{so_far}; {done:.1%} of the whole tree, {left} remaining if it needs it all"
        hedge = "about" if guess.low else "very roughly"
        return f"{so_far}; {done:.1%} done, {hedge} {left} remaining"

    def _estimate(self, seconds: float) -> None:
        from solver.estimators.auto import Auto

        self._guess = solver.estimate(
            self._problem,
            *self._configuration,
            Auto(sample_time=seconds),
            all_solutions=self._all,
            time_limit=3 * seconds,
        )


@contextmanager
def on_terminal(forecast: Forecast) -> Iterator[Watcher | None]:
    if not sys.stderr.isatty():
        yield None
        return
    show, next_refresh = None, FIRST_ESTIMATE_SECONDS

    def watch(progress: Progress) -> None:
        nonlocal show, next_refresh
        if progress.cpu_seconds >= next_refresh:
            next_refresh = progress.cpu_seconds + 0.25
            show = show or stack.enter_context(_status_line())
            show(forecast.describe(progress))

    with ExitStack() as stack:
        yield watch


@contextmanager
def _status_line() -> Iterator[Callable[[str], None]]:
    # Rich takes longer to load than most searches take.
    from rich.console import Console
    from rich.live import Live
    from rich.text import Text

    with Live(console=Console(stderr=True), transient=True, auto_refresh=False) as live:
        yield lambda text: live.update(Text(text), refresh=True)
