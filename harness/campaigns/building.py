"""Runs a suite's `build` in a checkout."""

import logging
import os
import shlex
import signal
import subprocess
import sys
import tempfile
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

from generators.text_files import expand_variables
from harness import git
from harness.adapters.base import CHECKOUT
from harness.errors import BuildError

log = logging.getLogger(__name__)
LINES_SHOWN = 20


def expanded_build(build: Sequence[str]) -> list[str]:
    return [expand_variables(w, strict=False).replace("{python}", sys.executable) for w in build]


def run_build(build: Sequence[str], checkout: Path, name: str) -> None:
    """Its output is shown only if it fails."""
    command = [word.replace(CHECKOUT, str(checkout)) for word in expanded_build(build)]
    log.info("Building %s", name)
    with tempfile.TemporaryFile() as output:
        try:
            code = _run(command, checkout, output.fileno())
        except OSError as error:
            raise BuildError(f"{name} does not build: {command[0]}: {error.strerror}") from None
        if code:
            output.seek(max(output.seek(0, os.SEEK_END) - 8192, 0))
            lines = output.read().decode(errors="replace").splitlines()[-LINES_SHOWN:]
            for line in lines:
                log.warning("  %s", line)
            cause = f"`{shlex.join(build)}` gave exit code {code}"
            raise BuildError(f"{name} does not build: {cause}", "\n".join(lines))


def _run(command: list[str], checkout: Path, output: int) -> int:
    process = subprocess.Popen(
        command,
        cwd=checkout,
        env=git.environment() | {"PWD": str(checkout)},
        stdin=subprocess.DEVNULL,
        stdout=output,
        stderr=output,
        start_new_session=True,
    )
    try:
        return process.wait()
    except BaseException:
        # Its compilers must not go on writing to a checkout that the next command starts afresh.
        with suppress(OSError):
            os.killpg(process.pid, signal.SIGTERM)
        process.wait()
        raise
