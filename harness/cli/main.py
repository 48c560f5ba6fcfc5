"""The entry point: turns each kind of ending into one line and an exit code."""

import gc
import logging
import os
import signal
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from harness.cli.streams import surviving_closed_pipes

DONE, FAILED, BAD_INPUT, INTERRUPTED = 0, 1, 2, 130


class _StandardError(logging.Handler):
    """Looks the stream up each time, since a progress bar replaces it to stay at the bottom."""

    def __init__(self) -> None:
        super().__init__()
        self._said_of_files: set[str] = set()

    def emit(self, record: logging.LogRecord) -> None:
        if (message := record.getMessage()) not in self._said_of_files:
            print(message, file=sys.stderr)
        # A file is read again for each model, and for each length that is tried.
        if record.name.startswith("generators."):
            self._said_of_files.add(message)


def main(arguments: Sequence[str] | None = None) -> int:
    with surviving_closed_pipes():
        return _main(list(sys.argv[1:] if arguments is None else arguments))


def _main(arguments: list[str]) -> int:
    # Nothing here multiplies matrices, and idle BLAS threads would count as our CPU time.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    for package in ("generators", "harness"):
        logger = logging.getLogger(package)
        logger.handlers, logger.propagate = [_StandardError()], False
        logger.setLevel(logging.INFO)
    try:
        return _dispatch(arguments)
    except KeyboardInterrupt:
        return _end("interrupted", INTERRUPTED)
    except OSError as error:
        return _end(f"{error.filename}: {error.strerror}" if error.filename else error, BAD_INPUT)
    except ImportError as error:
        return _end(error, BAD_INPUT)


def _dispatch(arguments: list[str]) -> int:
    with _loading_for_good():
        from typer import TyperException

        from harness.cli.app import build_app
        from solver import InputError

        app = build_app(*arguments[:1])
    try:
        for argument in arguments:
            if argument.encode(errors="replace").decode() != argument:
                raise InputError(f"the argument {argument!a} is not valid UTF-8")
        code = app(arguments or ["--help"], prog_name="cspbench", standalone_mode=False)
        sys.stdout.flush()
    except InputError as error:
        return _end(error, BAD_INPUT)
    except TyperException as error:
        return _end(error.format_message(), BAD_INPUT)
    except MemoryError:
        return _end("ran out of memory", FAILED)
    return _end("interrupted", INTERRUPTED) if code == INTERRUPTED else int(code or DONE)


@contextmanager
def _loading_for_good() -> Iterator[None]:
    """Modules last as long as the process, so looking for garbage in them only takes time."""
    gc.disable()
    try:
        yield
    finally:
        # Only once, or a program that calls `main` often would never be rid of its garbage.
        if not gc.get_freeze_count():
            gc.freeze()
        gc.enable()


def _end(message: object, code: int) -> int:
    print("cspbench:", " ".join(str(message).splitlines()), file=sys.stderr)
    return code
