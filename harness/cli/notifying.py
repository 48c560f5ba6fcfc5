"""Runs a suite's notifier. Whatever becomes of it changes no verdict."""

import logging
import os
import shlex
import signal
import subprocess
import tempfile
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

from harness.campaigns.building import expanded_build

log = logging.getLogger(__name__)
SECONDS = 30


def notify(command: Sequence[str], folder: Path, summary: str, colour: str) -> None:
    # Only its name is shown, since an argument may be a secret address.
    name = shlex.quote(command[0])
    try:
        if trouble := _run(expanded_build(command), folder, summary, colour):
            log.warning("the notifier %s %s", name, trouble)
    except (OSError, ValueError) as error:
        log.warning("the notifier %s cannot be run: %s", name, getattr(error, "strerror", error))


def _run(command: list[str], folder: Path, summary: str, colour: str) -> str | None:
    """With files for its streams, it can neither block us nor spoil our output."""
    with tempfile.TemporaryFile() as given, tempfile.TemporaryFile() as said:
        given.write(summary.encode(errors="replace"))
        given.seek(0)
        environment = os.environ | {"CSPBENCH_JUDGEMENT": colour}
        process = subprocess.Popen(
            command,
            cwd=folder,
            env=environment,
            stdin=given,
            stdout=said,
            stderr=said,
            start_new_session=True,
        )
        try:
            code = process.wait(SECONDS)
        except subprocess.TimeoutExpired:
            return f"was stopped after {SECONDS} s"
        finally:
            if process.returncode is None:
                with suppress(OSError):
                    os.killpg(process.pid, signal.SIGKILL)
                process.wait()
        said.seek(max(said.seek(0, os.SEEK_END) - 300, 0))
        last = said.read().decode(errors="replace").strip().rpartition("\n")[2]
        return f"failed with exit code {code}" + f": {last}" * bool(last) if code else None
