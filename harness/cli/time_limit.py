"""Holds a command to `--time-limit` while it reads and sets up, where the solver has no pulse."""

import signal
from collections.abc import Iterator
from contextlib import contextmanager, suppress

from harness.clock import cpu_seconds
from solver import LimitReached
from solver.watching import Progress, require_time_limit

# Without these, a very short limit would be spent on imports, and leave nothing to forecast from.
FREE_SECONDS = 0.5
_SECONDS_BETWEEN_LOOKS = 0.05


class Allowance:
    def __init__(self, seconds: float | None) -> None:
        require_time_limit(seconds)
        self._seconds, self._started = seconds, cpu_seconds()
        # How long it took to read and set up, once that is over.
        self._preparing: float | None = None

    def setup_seconds(self) -> float:
        return cpu_seconds() - self._started if self._preparing is None else self._preparing

    def end_setup(self, searched: float = 0.0) -> None:
        if self._preparing is None:
            self._preparing = max(self.setup_seconds() - searched, 0)
            if self._seconds:
                signal.setitimer(signal.ITIMER_REAL, 0)

    def watch(self, progress: Progress) -> None:
        self.end_setup(progress.cpu_seconds)
        self._require_time(self.setup_seconds(), progress.cpu_seconds)

    def _require_time(self, preparing: float, searching: float) -> None:
        if self._seconds and max(preparing - FREE_SECONDS, 0) + searching >= self._seconds:
            raise LimitReached("timeout", f"reached the time limit of {self._seconds:g} s")

    def _look(self, *_: object) -> None:
        import psutil

        running = 0.0
        with suppress(psutil.Error):
            running = sum(sum(child.cpu_times()[:4]) for child in psutil.Process().children())
        if self._preparing is None:
            self._require_time(self.setup_seconds() + running, 0)

    @contextmanager
    def enforced(self) -> Iterator[None]:
        """Raises LimitReached, if the search has not begun."""
        if not self._seconds:
            yield
            return
        usual = signal.signal(signal.SIGALRM, self._look)
        # CPU time is never ahead of the clock, so there is no need to look sooner.
        first = min(self._seconds + FREE_SECONDS, 2**30)
        signal.setitimer(signal.ITIMER_REAL, first, _SECONDS_BETWEEN_LOOKS)
        try:
            yield
        finally:
            self.end_setup()
            signal.signal(signal.SIGALRM, usual)
