"""Follows one run to its end, and enforces its limits."""

import json
import os
import select
import signal
import time
from collections.abc import Callable

from harness.workers.board import Board, Breach
from harness.workers.capture import Capture
from harness.workers.child import fork_child
from harness.workers.process_tree import ProcessTree
from harness.workers.task import Limits, Outcome, failure

POLL_SECONDS = 0.02
# How long a run that is out of time has to report for itself, before it is killed.
GRACE_SECONDS = 0.5
# A run over a limit keeps its counts, but not these.
_CONCLUSIONS = {"whole_tree", "exact", "low", "high", "at_least", "log10_visits"} | {
    f"estimated_{figure}" for figure in ("visits", "checks", "solutions", "seconds")
}


class Abandoned(Exception):
    """The coordinator has gone."""


class Watchdog:
    """`lifeline` is a descriptor that becomes readable only when the coordinator has gone.

    An outside solver's visits and checks are unknown rather than 0.
    """

    def __init__(
        self, limits: Limits, board: Board, lifeline: int, is_outside: bool = False
    ) -> None:
        self._is_outside = is_outside
        self._limits = limits
        self._board = board
        self._lifeline = lifeline
        self._answer, self._output = bytearray(), Capture()
        self._breach: Breach | None = None
        self._kill_at = float("inf")

    def run(
        self, work: Callable[[], Outcome], private: tuple[int, ...] = (), is_ours: bool = False
    ) -> Outcome:
        self._board.reset()
        self._started = time.monotonic()
        child = fork_child(work, (self._lifeline, *private), is_ours)
        self._tree = ProcessTree(child.pid)
        self._pipes = {child.answer: self._answer.extend, child.output: self._output.add}
        try:
            self._follow()
            wall_seconds = time.monotonic() - self._started
        finally:
            self._tree.kill()
            self._drain()
        return self._outcome(wall_seconds)

    def _follow(self) -> None:
        next_poll = self._started + POLL_SECONDS
        while self._tree.exit_status is None and time.monotonic() < self._kill_at:
            if self._answer.endswith(b"\n"):
                self._tree.wait()
                return
            # With its pipes closed the child is about to end, and we want to know when.
            self._read(max(next_poll - time.monotonic(), 0) if self._pipes else 0.001)
            self._tree.reap()
            if time.monotonic() >= next_poll:
                self._enforce()
                next_poll = time.monotonic() + POLL_SECONDS

    def _read(self, timeout: float) -> None:
        for descriptor in select.select([self._lifeline, *self._pipes], [], [], timeout)[0]:
            if descriptor == self._lifeline:
                raise Abandoned
            self._read_pipe(descriptor)

    def _read_pipe(self, descriptor: int) -> None:
        if data := os.read(descriptor, 1 << 16):
            self._pipes[descriptor](data)
        else:
            del self._pipes[descriptor]
            os.close(descriptor)

    def _drain(self) -> None:
        # Bounded, in case a process that we could not find still writes.
        for _ in range(64):
            for descriptor in select.select(list(self._pipes), [], [], 0)[0] if self._pipes else ():
                self._read_pipe(descriptor)
        for descriptor in self._pipes:
            os.close(descriptor)

    def _enforce(self) -> None:
        self._tree.sample()
        if breach := self._find_breach(time.monotonic() - self._started):
            self._breach = self._breach or breach
            self._board.ask_to_stop()
            grace = GRACE_SECONDS if breach.status == "timeout" else 0
            self._kill_at = min(self._kill_at, time.monotonic() + grace)

    def _find_breach(self, wall_seconds: float) -> Breach | None:
        limits = self._limits
        if self._tree.peak_bytes > limits.memory_mb * 2**20:
            return Breach("memout", f"reached the memory limit of {limits.memory_mb:g} MB")
        if self._tree.cpu_seconds > limits.cpu_seconds:
            return Breach("timeout", f"reached the CPU limit of {limits.cpu_seconds:g} s")
        if wall_seconds > limits.wall_seconds:
            return Breach("timeout", f"reached the wall limit of {limits.wall_seconds:g} s")
        return None

    def _outcome(self, wall_seconds: float) -> Outcome:
        has_answered = self._answer.endswith(b"\n")
        answer = json.loads(self._answer) if has_answered else {}
        outcome = self._counts_reached() | answer
        self._tree.peak_bytes = max(self._tree.peak_bytes, outcome.pop("peak_bytes", 0))
        if self._is_outside and "cpu_seconds" in answer:
            # The run's own figure has only the processes that the solver waited for.
            outcome["cpu_seconds"] += self._tree.orphans_cpu_seconds
        # A limit passed between two polls counts too, but never hides an error.
        breach = self._breach or self._find_breach(wall_seconds)
        if breach and outcome.get("status") != "error":
            counts = {key: value for key, value in outcome.items() if key not in _CONCLUSIONS}
            outcome = counts | breach._asdict()
        elif not has_answered:
            outcome |= failure(_describe_exit(self._tree.exit_status or 0))
        return outcome | {
            "wall_seconds": wall_seconds,
            "peak_memory_mb": self._tree.peak_bytes / 2**20 or None,
            "output": self._output.text(),
        }

    def _counts_reached(self) -> Outcome:
        progress = self._board.progress()
        setup = progress.setup_seconds or self._tree.cpu_seconds
        return ({} if self._is_outside else progress._asdict()) | {
            "setup_seconds": setup,
            "cpu_seconds": max(self._tree.cpu_seconds - setup, 0.0),
        }


def _describe_exit(status: int) -> str:
    if os.WIFSIGNALED(status):
        number = os.WTERMSIG(status)
        name = signal.Signals(number).name if number in list(signal.Signals) else number
        return f"killed by signal {name} ({signal.strsignal(number)})"
    return f"exited with code {os.WEXITSTATUS(status)} and no result"
