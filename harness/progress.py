"""Progress with time remaining, on standard error: a bar on a terminal, and lines in a log."""

import logging
import sys
import time
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from datetime import timedelta

from rich.console import Console
from rich.progress import BarColumn, MofNCompleteColumn, Progress, TextColumn

log = logging.getLogger(__name__)
SECONDS_BETWEEN_LINES = 10
# What was expected weighs as much as this many seconds of what happens.
_TRUST = 10.0


class Tally:
    def __init__(self, total: int) -> None:
        self.total, self.done = total, 0
        self._started = time.monotonic()

    def elapsed(self) -> float:
        return time.monotonic() - self._started

    def seconds_left(self) -> float:
        """By the mean so far: items vary too much for a recent rate to mean anything."""
        return self.elapsed() / self.done * (self.total - self.done)

    def remaining(self) -> str:
        return f"about {clock_time(self.seconds_left())} remaining"


class RunTally(Tally):
    """Goes by the history where it knows a run, and by the others so far where it does not."""

    def __init__(self, to_do: Counter[float | None], jobs: int, limit: float) -> None:
        """`to_do` has how many runs should take each time, or None."""
        super().__init__(to_do.total())
        self._jobs, self._limit, self._unknown_left = jobs, limit, to_do[None]
        self._known_left = sum(seconds * count for seconds, count in to_do.items() if seconds)
        self._known_expected = self._known_spent = self._unknown_spent = 0.0
        self._unknown_done = 0

    def note(self, expected: float | None, spent: float) -> None:
        if expected is None:
            self._unknown_left, self._unknown_done = self._unknown_left - 1, self._unknown_done + 1
            self._unknown_spent += spent
        else:
            self._known_left -= expected
            self._known_expected += expected
            self._known_spent += spent

    def seconds_left(self) -> float:
        pace = (self._known_spent + _TRUST) / (self._known_expected + _TRUST)
        each = self._unknown_spent / self._unknown_done if self._unknown_done else self._limit
        work = pace * max(self._known_left, 0) + each * max(self._unknown_left, 0)
        spent = self._known_spent + self._unknown_spent
        return work * (self.elapsed() + _TRUST / self._jobs) / (spent + _TRUST)


def clock_time(seconds: float) -> str:
    return str(timedelta(seconds=round(min(seconds, 1e13))))


@contextmanager
def progress_bar(title: str, items: int | Tally) -> Iterator[Callable[[], None]]:
    """Gives a function to call after each item."""
    tally, next_line = Tally(items) if isinstance(items, int) else items, 1.0
    columns = (
        TextColumn(title),
        BarColumn(),
        MofNCompleteColumn(),
        TextColumn("{task.description}"),
    )
    bar = Progress(*columns, console=Console(stderr=True), transient=True, refresh_per_second=4)
    task = bar.add_task("", total=tally.total)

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
