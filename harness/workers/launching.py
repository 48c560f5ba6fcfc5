"""Starts an outside solver so that none of our memory is put down to it.

Linux gives a program the peak memory of the process that it replaced, which would be ours. So a
shell, which is tiny, forks it. We then kill the shell, adopt its child, and let that go ahead.
"""

import fcntl
import os
import socket
import subprocess
import sys
from collections.abc import Mapping, Sequence
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from harness.workers.process_tree import ProcessTree

_SHELL = """(
    read -r cspbench_pid cspbench_rest </proc/self/stat; echo "$cspbench_pid" >&0
    read -r cspbench_rest; exec "$@" </dev/null
); :"""
_PIPE_BYTES = 2**20


class Launched(NamedTuple):
    tree: ProcessTree
    output: int
    errors: int


def launch(command: Sequence[str], folder: Path, environment: Mapping[str, str]) -> Launched:
    """The caller must adopt orphans."""
    (output, output_end), (errors, errors_end) = os.pipe(), os.pipe()

    def start(arguments: Sequence[str], stdin: int) -> subprocess.Popen[bytes]:
        return subprocess.Popen(
            arguments,
            cwd=folder,
            env=environment,
            stdin=stdin,
            stdout=output_end,
            stderr=errors_end,
            process_group=0,
        )

    if sys.platform == "linux":
        # With room to spare, the solver seldom waits for us.
        with suppress(OSError):
            fcntl.fcntl(output, fcntl.F_SETPIPE_SZ, _PIPE_BYTES)
        ours, theirs = socket.socketpair()
        with ours:
            with theirs:
                shell = start(["/bin/sh", "-c", _SHELL, "sh", *command], theirs.fileno())
            tree = ProcessTree(int(ours.recv(64)), group=shell.pid)
            shell.kill()
            shell.wait()
    else:
        solver = start(command, subprocess.DEVNULL)
        # The tree collects its exit, so `solver` must not.
        tree, solver.returncode = ProcessTree(solver.pid), 0
    os.close(output_end)
    os.close(errors_end)
    return Launched(tree, output, errors)
