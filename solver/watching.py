"""Lets a caller follow a long search or estimate, and stop it."""

import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import NamedTuple

from solver.errors import InputError, LimitReached


class Progress(NamedTuple):
    visits: int = 0
    checks: int = 0
    solutions: int = 0
    cpu_seconds: float = 0.0
    setup_seconds: float = 0.0


# Called every few milliseconds. It may raise LimitReached.
Watcher = Callable[[Progress], None]


@dataclass
class Stop:
    status: str
    message: str


def require_time_limit(seconds: float | None) -> None:
    if seconds is not None and not seconds > 0:
        raise InputError(f"the time limit must be above 0 seconds, not {seconds}")


class Watch:
    """Times one piece of work, set-up apart, and records whatever stops it."""

    def __init__(self, time_limit: float | None, watcher: Watcher | None) -> None:
        require_time_limit(time_limit)
        self.stop: Stop | None = None
        self.setup_seconds = 0.0
        # How many of the solutions that the search has counted it had found before.
        self.copies = 0
        self._time_limit = time_limit
        self._watcher = watcher
        self._started = time.process_time()

    def end_setup(self) -> None:
        now = time.process_time()
        self.setup_seconds, self._started = now - self._started, now

    def cpu_seconds(self) -> float:
        return time.process_time() - self._started

    def pulse(self, visits: int, checks: int, solutions: int) -> None:
        seconds = self.cpu_seconds()
        if self._watcher:
            distinct = solutions - self.copies
            self._watcher(Progress(visits, checks, distinct, seconds, self.setup_seconds))
            # A watcher may do real work, such as drawing.
            self._started = time.process_time() - seconds
        if self._time_limit is not None and seconds >= self._time_limit:
            raise LimitReached("timeout", f"reached the time limit of {self._time_limit:g} s")

    @contextmanager
    def excusing(self) -> Iterator[None]:
        """Holds the clock, even across a fork, after which the process's own starts again."""
        seconds = self.cpu_seconds()
        yield
        self._started = time.process_time() - seconds

    def note_stop(self, limit: LimitReached) -> None:
        self.stop = Stop(limit.status, str(limit))

    @contextmanager
    def catching_stops(self) -> Iterator[None]:
        try:
            yield
        except LimitReached as limit:
            self.note_stop(limit)
        except MemoryError:
            self.stop = Stop("memout", "ran out of memory")
