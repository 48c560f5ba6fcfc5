"""Shows how far a long search has come, by its latest forecast."""

import sys
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager

from harness.cli.describe import span_of_time
from solver import Forecast
from solver.forecasts import UNNOTICED_SECONDS, seconds_to_forecast
from solver.forecasts.following import FIRST_LOOK_SECONDS
from solver.watching import Progress


def forecast_seconds_after(time_limit: float | None) -> float | None:
    return time_limit and max(seconds_to_forecast(time_limit), UNNOTICED_SECONDS)


def describe_progress(progress: Progress, forecast: Forecast | None) -> str:
    so_far = f"{progress.visits:,} visits, {progress.solutions:,} solutions"
    if not forecast or progress.cpu_seconds >= forecast.estimated_total_seconds:
        return f"{so_far}; time remaining unknown"
    done = progress.cpu_seconds / forecast.estimated_total_seconds
    least = "at least " * forecast.estimate_is_upper_bound
    left = span_of_time(forecast, progress.cpu_seconds)
    return f"{so_far}; {least}{done:.1%} done, {left} remaining"


class Status:
    """Draws nothing until the search has run for a while."""

    def __init__(self, stack: ExitStack) -> None:
        self._stack, self._next_refresh = stack, FIRST_LOOK_SECONDS + 0.01
        self._show: Callable[[str], None] | None = None
        self._forecast: Forecast | None = None

    def take(self, forecast: Forecast) -> None:
        self._forecast = forecast

    def watch(self, progress: Progress) -> None:
        if progress.cpu_seconds >= self._next_refresh:
            self._next_refresh = progress.cpu_seconds + 0.25
            self._show = self._show or self._stack.enter_context(status_line())
            self._show(describe_progress(progress, self._forecast))


@contextmanager
def on_terminal() -> Iterator[Status | None]:
    with ExitStack() as stack:
        yield Status(stack) if sys.stderr.isatty() else None


@contextmanager
def status_line() -> Iterator[Callable[[str], None]]:
    # Rich takes longer to load than most searches take.
    from rich.console import Console
    from rich.live import Live
    from rich.text import Text

    with Live(console=Console(stderr=True), transient=True, auto_refresh=False) as live:
        yield lambda text: live.update(Text(text), refresh=True)
