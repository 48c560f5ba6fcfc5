"""Memory shared by a run and its supervisor, so that counts survive even a killed run."""

import mmap
import struct
import time
from collections.abc import Iterator
from contextlib import contextmanager

from solver import LimitReached
from solver.watching import Progress

_PROGRESS = struct.Struct("qqqdd")
# The CPU time that is not the run's own; or while more of it is being spent, minus the run's own.
_EXCUSED = struct.Struct("d")
_STOP = _PROGRESS.size + _EXCUSED.size


class Board:
    def __init__(self) -> None:
        self._memory = mmap.mmap(-1, _STOP + 1)

    def reset(self) -> None:
        self._memory[:] = bytes(_STOP + 1)

    def report(self, progress: Progress) -> None:
        """The run's watcher."""
        self._memory[: _PROGRESS.size] = _PROGRESS.pack(*progress)
        if self._memory[_STOP]:
            raise LimitReached("timeout", "stopped by the supervisor")

    def progress(self) -> Progress:
        return Progress(*_PROGRESS.unpack_from(self._memory))

    def ask_to_stop(self) -> None:
        self._memory[_STOP] = 1

    @contextmanager
    def excusing(self) -> Iterator[None]:
        """For the harness's work inside the run's process, once in a run."""
        started = time.process_time()
        _EXCUSED.pack_into(self._memory, _PROGRESS.size, -started)
        yield
        _EXCUSED.pack_into(self._memory, _PROGRESS.size, time.process_time() - started)

    def charged(self, cpu_seconds: float) -> float:
        excused: float = _EXCUSED.unpack_from(self._memory, _PROGRESS.size)[0]
        return -excused if excused < 0 else cpu_seconds - excused
