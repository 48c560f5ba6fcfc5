"""Forks the process of one run."""

import errno
import os
import signal
import sys
import traceback
from collections.abc import Callable
from typing import NamedTuple, NoReturn

from harness.workers.system import bare_fork, die_with_parent, own_peak_memory
from harness.workers.task import Outcome, as_line, failure
from solver import InputError


class Child(NamedTuple):
    """`answer` is a pipe for the outcome, and `output` one for whatever the run prints."""

    pid: int
    answer: int
    output: int


def fork_child(work: Callable[[], Outcome], private: tuple[int, ...], is_ours: bool) -> Child:
    """The child closes the `private` descriptors. `is_ours` says that it runs no user's code."""
    (answer, answer_end), (output, output_end) = os.pipe(), os.pipe()
    pid = bare_fork() if is_ours else os.fork()
    if pid == 0:
        _live(work, answer_end, output_end, (answer, output, *private))
    os.close(answer_end)
    os.close(output_end)
    return Child(pid, answer, output)


def _live(
    work: Callable[[], Outcome], answer: int, output: int, unused: tuple[int, ...]
) -> NoReturn:
    try:
        os.setpgid(0, 0)
        die_with_parent()
        signal.signal(signal.SIGTERM, signal.SIG_DFL)
        os.dup2(output, 1)
        os.dup2(output, 2)
        for descriptor in (output, *unused):
            os.close(descriptor)
        outcome = _attempt(work) | {"peak_bytes": own_peak_memory()}
        sys.stdout.flush()
        sys.stderr.flush()
        message = as_line(outcome)
        while message:
            message = message[os.write(answer, message) :]
        os._exit(0)
    finally:
        # Whatever happens, the child must never return into the supervisor's loop.
        os._exit(1)


def _attempt(work: Callable[[], Outcome]) -> Outcome:
    try:
        return work()
    except MemoryError:
        return {"status": "memout", "message": "ran out of memory"}
    except InputError as error:
        return failure(str(error))
    except BaseException as error:
        # A full disk is the campaign's trouble, and not a result of this run.
        if getattr(error, "errno", None) in (errno.ENOSPC, errno.EDQUOT):
            return {"trouble": str(error)}
        return failure(traceback.format_exc(limit=-20)[-4000:])
