"""What differs between Linux and macOS."""

import ctypes
import os
import resource
import signal
import sys
import time
from contextlib import suppress
from pathlib import Path

import psutil

IS_LINUX = sys.platform == "linux"
# PyDLL keeps the interpreter's lock during a call, as a fork needs.
_LIBC = ctypes.PyDLL(None, use_errno=True)
_PR_SET_PDEATHSIG, _PR_SET_CHILD_SUBREAPER = 1, 36


def adopt_orphans() -> None:
    """On Linux, descendants whose parents exit become our children, so that none escapes."""
    if IS_LINUX:
        _LIBC.prctl(_PR_SET_CHILD_SUBREAPER, 1, 0, 0, 0)


def die_with_parent() -> None:
    if IS_LINUX:
        _LIBC.prctl(_PR_SET_PDEATHSIG, int(signal.SIGKILL), 0, 0, 0)


def bare_fork() -> int:
    """Skips Python's fork hooks, a tenth of a trivial run's cost. They reset threads' locks and
    reseed `random`, so this is only for a single thread that will run only our own code.
    """
    pid: int = _LIBC.fork() if IS_LINUX else os.fork()
    if pid < 0:
        raise OSError(ctypes.get_errno(), "cannot start a process")
    return pid


def peak_memory(pid: int) -> int:
    """The most bytes that a live process has had resident, or 0 where that is not known.

    Polling misses spikes, and `wait4` can report the parent's peak. VmHWM does neither.
    """
    if not IS_LINUX:
        return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss if pid == os.getpid() else 0
    try:
        status = os.open(f"/proc/{pid}/status", os.O_RDONLY)
        try:
            _, found, rest = os.read(status, 16384).partition(b"VmHWM:")
        finally:
            os.close(status)
    except OSError:
        return 0
    return 1024 * int(rest.split(maxsplit=1)[0]) if found else 0


def own_peak_memory() -> int:
    """Of this process or any descendant that it waited for, which may have ended unsampled."""
    descendants = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss * (1024 if IS_LINUX else 1)
    return max(peak_memory(os.getpid()), descendants)


def cores_for(jobs: int) -> list[int | None]:
    """A processor for each job: idle ones first, and on different physical cores while they last.

    All None where pinning is impossible, or where there are too few to go round.
    """
    allowed = sorted(os.sched_getaffinity(0)) if sys.platform == "linux" else []
    if len(allowed) < jobs:
        return [None] * jobs
    psutil.cpu_percent(percpu=True)
    time.sleep(0.05)
    load = dict(enumerate(psutil.cpu_percent(percpu=True)))
    taken: list[str] = []
    rank = {}
    for processor in sorted(allowed, key=lambda number: load.get(number, 0)):
        taken.append(_physical_core(processor))
        rank[processor] = (load.get(processor, 0) > 50, taken.count(taken[-1]))
    return [*sorted(rank, key=rank.__getitem__)[:jobs]]


def _physical_core(processor: int) -> str:
    with suppress(OSError):
        return Path(f"/sys/devices/system/cpu/cpu{processor}/topology/core_cpus_list").read_text()
    return str(processor)


def pin(pid: int, processor: int | None) -> None:
    if processor is not None and sys.platform == "linux":
        with suppress(OSError):
            os.sched_setaffinity(pid, {processor})
