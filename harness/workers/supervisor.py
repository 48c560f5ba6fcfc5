"""The supervisor's main loop: tasks on standard input, outcomes on standard output.

A request is one JSON line, `[task, length]`, and then that many bytes of stored instance. The
length is 0 when the instance is that of the previous task.
"""

import gc
import io
import json
import os
import signal
import sys
import tempfile
from contextlib import nullcontext, suppress
from itertools import product
from pathlib import Path
from typing import BinaryIO

from generators import generate
from harness.extensions.command import OWN_ORDERING
from harness.packing.blobs import compress, join_blobs
from harness.packing.problems import pack
from harness.workers.board import Board
from harness.workers.job import perform, specs_of
from harness.workers.reference import SHORTEST_TIMED_RUN, reference_seconds
from harness.workers.system import adopt_orphans, own_peak_memory
from harness.workers.task import Limits, Outcome, Setting, Task, as_line
from harness.workers.watchdog import Abandoned, Watchdog
from solver import InputError

_WARM_INSTANCES = ("queens:n=5", "random:n=5,d=3,m=4,arity=3,tuples=12")


def main() -> None:
    requests, replies = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    signal.signal(signal.SIGTERM, lambda *_: sys.exit(1))
    adopt_orphans()
    _warm_up()
    with suppress(Abandoned, BrokenPipeError), replies:
        try:
            _serve(requests, replies)
        except OSError as error:
            replies.write(as_line({"trouble": str(error)}))
            replies.flush()


def _serve(requests: BinaryIO, replies: BinaryIO) -> None:
    board, pipes = Board(), (requests.fileno(), replies.fileno())
    # The instance waits in a file, since our memory would count as each child's.
    with tempfile.TemporaryFile() as stored:
        while (line := requests.readline()).endswith(b"\n"):
            fields, length = json.loads(line)
            _receive(requests, stored, length)
            replies.write(
                as_line(_supervise(Task.from_json(fields), stored.fileno(), board, *pipes))
            )
            replies.flush()


def _receive(requests: BinaryIO, stored: BinaryIO, length: int) -> None:
    if length:
        os.ftruncate(stored.fileno(), 0)
    offset = 0
    while offset < length:
        if not (data := requests.read(min(length - offset, 1 << 16))):
            raise Abandoned
        offset += os.pwrite(stored.fileno(), data, offset)


def _supervise(task: Task, stored: int, board: Board, requests: int, replies: int) -> Outcome:
    is_outside = task.setting.ordering == OWN_ORDERING
    # Parsed here once, each child finds the specs in the cache.
    with suppress(InputError):
        specs_of(task.setting)

    def work() -> Outcome:
        with os.fdopen(stored, "rb") as instance:
            instance.seek(0)
            return perform(task, instance, board.report, Path(scratch))

    # The folder is ours to remove, since the run may be killed.
    with (
        tempfile.TemporaryDirectory(prefix="cspbench-")
        if is_outside
        else nullcontext("") as scratch
    ):
        outcome = Watchdog(task.limits, board, requests, is_outside).run(
            work, (replies,), is_ours=not (is_outside or task.sources)
        )
    if outcome["cpu_seconds"] >= SHORTEST_TIMED_RUN:
        outcome["reference_seconds"] = reference_seconds()
    return outcome


def _warm_up() -> None:
    """Does once what each run would otherwise be timed for, such as lazy imports."""
    for instance, algorithm in product(_WARM_INSTANCES, ("bt", "fc", "ct:cbj=true")):
        content_hash, blobs = pack(generate(instance))
        stored = join_blobs({name: compress(data) for name, data in blobs.items()})
        for ordering, estimator in (("ff+deg", ""), ("dom/wdeg", ""), ("ff", "auto:budget=40")):
            setting = Setting(algorithm, ordering, "all", estimator)
            task = Task(0, "", content_hash, setting, 1, Limits(0, 0, 0), "", {})
            as_line(perform(task, io.BytesIO(stored), lambda _: None))
    own_peak_memory()
    # A collection in a child would touch, and so copy, every page that it inherited.
    gc.freeze()
