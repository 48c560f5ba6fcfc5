"""Forks a process that does some work and sends back its outcome."""

import errno
import os
import signal
import sys
import traceback
from collections.abc import Callable
from contextlib import suppress
from typing import NoReturn

from harness.outcome import Outcome, Status, failure
from harness.workers import messages
from harness.workers.capture import Capture
from harness.workers.process_tree import ProcessTree
from harness.workers.system import bare_fork, die_with_parent
from harness.workers.watchdog import Frozen, Watched, describe_exit
from solver import InputError, Unsupported


class Child(Watched):
    """The child closes the `private` descriptors. `is_ours` says that it runs no user's code."""

    def __init__(
        self,
        work: Callable[[], Outcome],
        private: tuple[int, ...],
        is_ours: bool = False,
        keeps_log: bool = False,
    ) -> None:
        self.output, self._answer = Capture(keeps_log), bytearray()
        (answer, answer_end), (output, output_end) = os.pipe(), os.pipe()
        pid = bare_fork() if is_ours else os.fork()
        if pid == 0:
            _live(work, answer_end, output_end, (answer, output, *private))
        os.close(answer_end)
        os.close(output_end)
        super().__init__(ProcessTree(pid), {answer: self._answer.extend, output: self.output.add})

    def is_over(self) -> bool:
        if self.tree.exit_status is None and self.has_answered():
            self.tree.wait()
        return self.tree.exit_status is not None

    def has_answered(self) -> bool:
        return messages.is_whole(self._answer)

    def outcome(self) -> Outcome:
        if not self.has_answered():
            return failure(f"{describe_exit(self.tree.exit_status or 0)}, with no result")
        outcome: Outcome = messages.decode(self._answer)
        return outcome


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
        message = memoryview(messages.encode(_attempt(work)))
        # A user's code may have closed them.
        for stream in (sys.stdout, sys.stderr):
            with suppress(OSError, ValueError):
                stream.flush()
        while message:
            message = message[os.write(answer, message) :]
        os._exit(0)
    finally:
        # Whatever happens, the child must never return into the supervisor's loop.
        os._exit(1)


def _attempt(work: Callable[[], Outcome]) -> Outcome | BaseException:
    try:
        return work()
    except Frozen as error:
        return error
    except MemoryError:
        return Outcome(Status.MEMOUT, "ran out of memory")
    except Unsupported as error:
        return Outcome(Status.UNSUPPORTED, str(error))
    except InputError as error:
        return failure(str(error))
    except BaseException as error:
        # A full disk is the campaign's trouble, and not a result of this run.
        if getattr(error, "errno", None) in (errno.ENOSPC, errno.EDQUOT):
            return OSError(str(error))
        return failure(traceback.format_exc(limit=-20)[-4000:])
