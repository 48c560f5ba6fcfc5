"""Keeps what an outside solver prints, to be read once it has ended."""

import os
import re
from collections import deque
from collections.abc import Callable

from harness.adapters import Answer, Call, OutsideSolver
from harness.adapters.protocols import EXIT_CODES, MAX_SOLUTION_CHARACTERS
from harness.workers.capture import Capture

# Beyond this we read as it prints, which costs it no CPU time but may hold it up.
MOST_UNREAD_BYTES = 256 * 2**20
_COLOUR = re.compile(r"\x1b\[[0-9;]*m")


class Transcript:
    """`clock` gives the CPU time that the solver has used."""

    def __init__(
        self, solver: OutsideSolver, call: Call, clock: Callable[[], float], keeps_log: bool = False
    ) -> None:
        self.ends, self.errors, self.answer = Capture(keeps_log), Capture(), Answer()
        # Whether the solver has been told to stop.
        self.is_late = False
        self._solver, self._call, self._clock = solver, call, clock
        self._unread: deque[tuple[bytes, bool, float, bool]] = deque()
        self._unread_bytes = 0
        self._unfinished = {False: bytearray(), True: bytearray()}

    def add(self, data: bytes, is_error: bool) -> None:
        self.ends.add(data)
        if is_error:
            self.errors.add(data)
        self._unread.append((data, is_error, self._clock(), self.is_late))
        self._unread_bytes += len(data)
        self._catch_up(MOST_UNREAD_BYTES)

    def has_verdict(self) -> bool:
        """Reads only so much at a time, since limits are not enforced meanwhile."""
        self._catch_up(max(self._unread_bytes - 2**20, 0))
        return self.answer.verdict is not None

    def _catch_up(self, leaving: int = 0) -> None:
        while self._unread_bytes > leaving:
            data, is_error, seconds, is_late = self._unread.popleft()
            self._move_to(seconds, is_late)
            self._unread_bytes -= len(data)
            self._feed(data, is_error)

    def _move_to(self, seconds: float, is_late: bool) -> None:
        if is_late and not self.answer.is_late:
            self.answer.objectives_in_time = len(self.answer.objectives)
        self.answer.seconds, self.answer.is_late = seconds, is_late

    def finish(self, seconds: float, was_stopped: bool, exit_status: int) -> Answer:
        """The last line needs no end, unless it may have been cut, as `o 88888` to `o 88`."""
        self._catch_up()
        self._move_to(seconds, self.is_late)
        code = self.answer.exit_code = (
            os.WEXITSTATUS(exit_status) if os.WIFEXITED(exit_status) else None
        )
        may_be_cut = was_stopped or (code not in (0, *EXIT_CODES) and not self.answer.verdict)
        for is_error, line in self._unfinished.items():
            if not may_be_cut or line.startswith(b"s ") or line.rstrip().endswith(b">"):
                self._feed(b"\n", is_error)
        self._solver.conclude(self._call, self.answer)
        return self.answer

    def _feed(self, data: bytes, is_error: bool) -> None:
        lines, end, rest = data.rpartition(b"\n")
        unfinished = self._unfinished[is_error]
        if end:
            text = (unfinished + lines + end).decode(errors="replace")
            text = _COLOUR.sub("", text).replace("\r\n", "\n")
            unfinished.clear()
            if not is_error:
                self._solver.read(text, self._call, self.answer)
            self._solver.scan(text, self.answer)
        if len(unfinished) < MAX_SOLUTION_CHARACTERS:
            unfinished += rest
