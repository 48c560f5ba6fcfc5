"""Progress with time remaining, on standard error: a bar on a terminal, and lines in a log."""

import logging
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from datetime import timedelta

from rich.console import Console
from rich.progress import BarColumn, MofNCompleteColumn, Progress, TextColumn

log = logging.getLogger(__name__)
SECONDS_BETWEEN_LINES = 10


class Tally:
    def __init__(self, total: int) -> None:
        self.total, self.done = total, 0
        self._started = time.monotonic()

    def elapsed(self) -> float:
        return time.monotonic() - self._started

    def remaining(self) -> str:
        """By the mean so far: runs vary too much for a recent rate to mean anything."""
        seconds = self.elapsed() / self.done * (self.total - self.done)
        return f"about {timedelta(seconds=round(seconds))} remaining"


@contextmanager
def progress_bar(title: str, total: int) -> Iterator[Callable[[], None]]:
    """Gives a function to call after each item."""
    tally, next_line = Tally(total), 1.0
    columns = (
        TextColumn(title),
        BarColumn(),
        MofNCompleteColumn(),
        TextColumn("{task.description}"),
    )
    bar = Progress(*columns, console=Console(stderr=True), transient=True, refresh_per_second=4)
    task = bar.add_task("", total=total)

    def advance() -> None:
        nonlocal next_line
        tally.done += 1
        # Optimizing adds attempts as it goes.
        tally.total = max(tally.total, tally.done)
        if bar.live.is_started:
            bar.update(task, total=tally.total, completed=tally.done, description=tally.remaining())
        elif tally.elapsed() >= next_line:
            log.info("%s: %d of %d, %s", title, tally.done, tally.total, tally.remaining())
            next_line = tally.elapsed() + max(SECONDS_BETWEEN_LINES, tally.elapsed() / 10)

    if sys.stderr.isatty():
        with bar:
            yield advance
    else:
        yield advance
