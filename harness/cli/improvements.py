"""Shows each better solution as it comes, and lets Ctrl-C end the search with the best so far."""

import logging
import signal
from collections.abc import Iterator
from contextlib import contextmanager

from harness.cli.describe import duration
from solver import Improvement, LimitReached

log = logging.getLogger(__name__)
_SIGNALS = (signal.SIGINT, signal.SIGTERM)


class Follower:
    def __init__(self) -> None:
        self.is_interrupted = self._is_listening = False

    def announce(self, step: Improvement) -> None:
        if not self._is_listening:
            self._is_listening = True
            for number in _SIGNALS:
                signal.signal(number, self._interrupt)
        log.info("objective %d after %s", step.objective, duration(step.seconds))

    def _interrupt(self, number: int, _: object) -> None:
        self.is_interrupted = True
        # A second one does not wait.
        signal.signal(number, signal.default_int_handler)

    def require_no_interrupt(self) -> None:
        if self.is_interrupted:
            raise LimitReached("timeout", "interrupted", patience=0.3)


@contextmanager
def following_improvements() -> Iterator[Follower]:
    handlers = list(map(signal.getsignal, _SIGNALS))
    try:
        yield Follower()
    finally:
        for number, handler in zip(_SIGNALS, handlers, strict=True):
            if signal.getsignal(number) != handler:
                signal.signal(number, handler)
