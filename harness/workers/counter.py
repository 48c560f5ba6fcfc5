"""The handle on a counting server, which counts the instructions of our own solver's runs."""

import os
import pickle
import shutil
import signal
import subprocess
import sys
import tempfile
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path

from harness.outcome import Count, Outcome, Status
from harness.workers import valgrind
from harness.workers.counting_server import BEFORE, FAILURE, INSTANCE, TASK
from harness.workers.task import Task
from harness.workers.valgrind import Uncounted
from harness.workers.watchdog import describe_exit

_LAUNCH = (
    "import gc, sys; gc.disable(); sys.path.insert(0, sys.argv[1]); "
    "from harness.workers.counting_server import main; gc.enable(); main(sys.argv[2])"
)
_ERRORS = "errors"


class InstructionCounter:
    def __init__(self, root: Path, environment: Mapping[str, str]) -> None:
        self._scratch = tempfile.TemporaryDirectory(prefix="cspbench-", ignore_cleanup_errors=True)
        self._folder, self._failure = Path(self._scratch.name), ""
        server = [sys.executable, "-P", "-c", _LAUNCH, str(root), str(self._folder)]
        try:
            command = [*valgrind.prefix(self._folder, children=False), *server]
        except Uncounted as error:
            # Its end is then heard of in the same way as any other.
            command, self._failure = [sys.executable, "-c", ""], str(error)
        with (self._folder / _ERRORS).open("wb") as errors:
            self._process = subprocess.Popen(
                command,
                bufsize=0,
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=errors,
                env=environment,
                start_new_session=True,
            )
        assert self._process.stdin
        assert self._process.stdout
        self._requests, self._replies = self._process.stdin, self._process.stdout

    def send(self, task: Task, stored: bytes) -> None:
        self._limit = task.limits.cpu_seconds
        (self._folder / TASK).write_bytes(pickle.dumps(task))
        (self._folder / INSTANCE).write_bytes(stored)
        with suppress(BrokenPipeError):
            self._requests.write(b"\n")

    def fileno(self) -> int:
        return self._replies.fileno()

    def receive(self) -> Outcome:
        try:
            return Outcome(Status.OK, count=self._count())
        except Uncounted as error:
            return Outcome(Status.OK, count=Count(note=str(error)))
        finally:
            for path in self._folder.iterdir():
                if path.name != _ERRORS:
                    shutil.rmtree(path) if path.is_dir() else path.unlink()

    def _count(self) -> Count:
        if self._failure:
            raise Uncounted(self._failure)
        reply = self._replies.readline()
        try:
            valgrind.require_understood(self._folder)
            if not reply:
                cause = (self._folder / _ERRORS).read_text(errors="replace").strip().splitlines()
                raise Uncounted(": ".join(["our solver does not run under Valgrind", *cause[-1:]]))
        except Uncounted as error:
            self._failure = "" if reply else str(error)
            raise
        pid, status = map(int, reply.split())
        if os.WIFSIGNALED(status) and os.WTERMSIG(status) in (signal.SIGPROF, signal.SIGALRM):
            raise Uncounted(f"under Valgrind it reached the limit of {self._limit:g} s")
        if status:
            said = self._folder / FAILURE
            cause_given = said.read_text().strip() if said.exists() else describe_exit(status)
            raise Uncounted(f"under Valgrind it failed: {cause_given}")
        after, before = (valgrind.by_function(self._folder / n) for n in (f"out.{pid}", BEFORE))
        return valgrind.count_of(after - before)

    def close(self) -> None:
        with suppress(OSError):
            os.killpg(self._process.pid, signal.SIGKILL)
        self._process.wait()
        self._requests.close()
        self._replies.close()
        self._scratch.cleanup()
