"""Measures and ends a run's process and everything that it started."""

import os
import signal
import time
from contextlib import suppress

import psutil

from harness.workers.system import IS_LINUX, peak_memory

# Looking for descendants reads every process on the machine, so it is done less often.
SCAN_SECONDS = 0.1


class ProcessTree:
    """The calling process must have no other children."""

    def __init__(self, pid: int) -> None:
        self.pid = pid
        self.exit_status: int | None = None
        self.peak_bytes = 0
        self.orphans_cpu_seconds = 0.0
        self._reaped_cpu = self._sampled_cpu = 0.0
        self._members: set[psutil.Process] = set()
        self._next_scan = 0.0

    @property
    def cpu_seconds(self) -> float:
        return max(self._sampled_cpu, self._reaped_cpu)

    def sample(self) -> None:
        if time.monotonic() >= self._next_scan:
            self._scan()
        cpu, resident = self._reaped_cpu, 0
        for process in self._members:
            with suppress(psutil.Error):
                cpu += sum(process.cpu_times()[:4])
                resident += process.memory_info().rss
                self.peak_bytes = max(self.peak_bytes, peak_memory(process.pid))
        self._sampled_cpu = cpu
        self.peak_bytes = max(self.peak_bytes, resident)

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
        seconds = usage.ru_utime + usage.ru_stime
        self._reaped_cpu += seconds
        if pid == self.pid:
            self.exit_status = status
        else:
            self.orphans_cpu_seconds += seconds
        return True

    def kill(self) -> None:
        """Returns once nothing is left. On Linux, no children means no descendants at all."""
        if IS_LINUX and not self.reap():
            return
        while True:
            self._scan()
            with suppress(OSError):
                os.killpg(self.pid, signal.SIGKILL)
            for process in self._members:
                with suppress(psutil.Error):
                    process.kill()
            if not self.reap():
                return
            time.sleep(0.001)

    def _scan(self) -> None:
        # Earlier members are kept, since without adoption an orphan is no longer a descendant.
        alive = {process for process in self._members if process.is_running()}
        self._members = alive | set(psutil.Process().children(recursive=True))
        self._next_scan = time.monotonic() + SCAN_SECONDS
