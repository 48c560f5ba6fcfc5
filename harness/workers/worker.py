"""The handle on one supervisor process."""

import json
import os
import subprocess
import sys
import uuid
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

import psutil

from harness.workers.system import pin
from harness.workers.task import Outcome, Task, as_line

# Gives a stored instance's blobs, joined, for its content hash.
Loader = Callable[[str], bytes]

# -P and the path keep a user's own solver.py or harness.py from standing in for ours.
_LAUNCH = (
    "import sys; sys.path.insert(0, sys.argv[1]); "
    "from harness.workers.supervisor import main; main()"
)
_ENVIRONMENT = {"OPENBLAS_NUM_THREADS": "1", "OMP_NUM_THREADS": "1", "PYTHONHASHSEED": "0"}
# Every process that a run starts inherits this variable, so it can be found if its supervisor dies.
_MARK = "CSPBENCH_WORKER"


class WorkerLost(Exception):
    """The run has no result through no fault of its own, and should be made again."""


class Worker:
    """Its supervisor is started when first needed, and again if it dies."""

    def __init__(self, processor: int | None = None) -> None:
        self._processor = processor
        self._process: subprocess.Popen[bytes] | None = None
        self._holding: str | None = None
        self._mark = uuid.uuid4().hex

    def send(self, task: Task, load: Loader) -> None:
        if self._process is None or self._process.poll() is not None:
            self.close()
            self._start()
        stored = b"" if task.content_hash == self._holding else load(task.content_hash)
        self._holding = task.content_hash
        # If it has died, `receive` will say so.
        with suppress(BrokenPipeError):
            self._requests.write(as_line([task, len(stored)]))
            self._requests.write(stored)
            self._requests.flush()

    def fileno(self) -> int:
        return self._replies.fileno()

    def receive(self) -> Outcome:
        line = self._replies.readline()
        if not line.endswith(b"\n"):
            self.close()
            raise WorkerLost
        outcome: Outcome = json.loads(line)
        if "trouble" in outcome:
            raise OSError(f"a worker cannot go on: {outcome['trouble']}")
        return outcome

    def close(self) -> None:
        """Closing its input tells the supervisor to kill its run and leave."""
        process, self._process, self._holding = self._process, None, None
        if process:
            with suppress(BrokenPipeError):
                self._requests.close()
            # Before the wait, since it may be stuck writing a long answer that nobody will read.
            self._replies.close()
            if process.wait():
                self._kill_strays()

    def _start(self) -> None:
        self._process = subprocess.Popen(
            [sys.executable, "-P", "-c", _LAUNCH, str(Path(__file__).parents[2])],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env=os.environ | _ENVIRONMENT | {_MARK: self._mark},
            # Ctrl-C goes to the coordinator alone, which then ends its workers in order.
            start_new_session=True,
        )
        pin(self._process.pid, self._processor)
        assert self._process.stdin
        assert self._process.stdout
        self._requests, self._replies = self._process.stdin, self._process.stdout

    def _kill_strays(self) -> None:
        for process in psutil.process_iter():
            with suppress(psutil.Error):
                if (
                    process.uids().real == os.getuid()
                    and process.environ().get(_MARK) == self._mark
                ):
                    process.kill()
