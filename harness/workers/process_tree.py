"""Measures and ends a run's process and everything that it started."""

import os
import signal
import time
from contextlib import suppress

import psutil

from harness.workers.system import IS_LINUX, MAXRSS_BYTES, cpu_seconds_of, peak_memory, share_of

# Looking for descendants and for shared pages is costly, so each gets a twentieth of our time.
_RESTRAINT = 20
_LONGEST_REST = 0.25


class ProcessTree:
    """The calling process must have no other children."""

    def __init__(self, pid: int, group: int | None = None) -> None:
        self.pid = pid
        self.exit_status: int | None = None
        self.peak_bytes = 0
        self._group = group or pid
        self._reaped_cpu = self._sampled_cpu = 0.0
        # Each parent comes before its children.
        self._members: list[psutil.Process] = []
        self._next_scan = self._next_sharing = 0.0

    @property
    def cpu_seconds(self) -> float:
        return max(self._sampled_cpu, self._reaped_cpu)

    def sample_cpu(self) -> float:
        """A child that is reaped meanwhile may be missed once, but is never counted twice."""
        if time.monotonic() >= self._next_scan:
            self._scan()
        cpu = self._reaped_cpu
        for process in self._members:
            with suppress(psutil.Error):
                cpu += cpu_seconds_of(process)
        self._sampled_cpu = max(self._sampled_cpu, cpu)
        return self.cpu_seconds

    def sample(self) -> None:
        self.sample_cpu()
        resident = 0
        for process in self._members:
            with suppress(psutil.Error):
                resident += process.memory_info().rss
                self.peak_bytes = max(self.peak_bytes, peak_memory(process.pid))
        if resident > self.peak_bytes and (started := time.monotonic()) >= self._next_sharing:
            # Shares shift as processes fork and exit, so one reading may count a page twice.
            together = min(sum(map(share_of, self._members)) for _ in range(2))
            self.peak_bytes = max(self.peak_bytes, together)
            self._next_sharing = _after_rest(started)

    def wait(self) -> None:
        """For a process that has given its answer, after which it only exits."""
        self._collect(self.pid, 0)

    def reap(self) -> bool:
        """Collects the children that have ended. Returns whether any is left."""
        try:
            while self._collect(-1, os.WNOHANG):
                pass
        except ChildProcessError:
            return False
        return True

    def _collect(self, which: int, options: int) -> bool:
        pid, status, usage = os.wait4(which, options)
        if not pid:
            return False
        self._reaped_cpu += usage.ru_utime + usage.ru_stime
        # Of that process or any that it waited for, which may have ended unsampled.
        self.peak_bytes = max(self.peak_bytes, usage.ru_maxrss * MAXRSS_BYTES)
        if pid == self.pid:
            self.exit_status = status
        return True

    def signal_all(self, number: int) -> None:
        """Once each, since a second signal may tell a solver to leave without answering."""
        self._scan()
        for process in self._members:
            with suppress(psutil.Error):
                process.send_signal(number)

    def signal_group(self, number: int) -> None:
        with suppress(OSError):
            os.killpg(self._group, number)

    def kill(self) -> None:
        """Returns once nothing is left. On Linux, no children means no descendants at all."""
        if IS_LINUX and not self.reap():
            return
        while True:
            self.signal_all(signal.SIGKILL)
            self.signal_group(signal.SIGKILL)
            if not self.reap():
                return
            time.sleep(0.001)

    def _scan(self) -> None:
        # Earlier members are kept, since without adoption an orphan is no longer a descendant.
        started, alive = time.monotonic(), [p for p in self._members if p.is_running()]
        self._members = list(dict.fromkeys(alive + psutil.Process().children(recursive=True)))
        self._next_scan = _after_rest(started)


def _after_rest(started: float) -> float:
    now = time.monotonic()
    return now + min(_RESTRAINT * (now - started), _LONGEST_REST)
