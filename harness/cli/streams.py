"""Standard streams that outlive their readers."""

import errno
import os
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, redirect_stderr, redirect_stdout
from typing import Any, TextIO, cast

_CLOSED = "an output stream has been closed; code of your own must leave stdout and stderr open"


def _discard(stream: TextIO) -> None:
    os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())


class _Lasting:
    def __init__(self, stream: TextIO) -> None:
        self._stream = stream

    def __getattr__(self, name: str) -> Any:
        return getattr(self._stream, name)

    def write(self, text: str) -> int:
        self._attempt(lambda: self._stream.write(text))
        return len(text)

    def flush(self) -> None:
        self._attempt(self._stream.flush)

    def _attempt(self, action: Callable[[], object]) -> None:
        try:
            action()
        except BrokenPipeError:
            _discard(self._stream)
        except (OSError, ValueError) as error:
            if not self._stream.closed:
                if getattr(error, "errno", None) != errno.EBADF:
                    raise
                # Or Python would try to flush it again on its way out.
                _discard(self._stream)
            raise OSError(_CLOSED) from None


@contextmanager
def surviving_closed_pipes() -> Iterator[None]:
    """What nobody reads any more is dropped, and the command goes on to its files and exit code."""
    with open(os.devnull, "w") as nowhere:  # noqa: PTH123
        out, errors = (cast(TextIO, _Lasting(s or nowhere)) for s in (sys.stdout, sys.stderr))
        with redirect_stdout(out), redirect_stderr(errors):
            yield
