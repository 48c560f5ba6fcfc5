"""The guard around every call of a user's Python code."""

import sys
import traceback
from typing import IO, Any

from solver import InputError, LimitReached, SpecError


class _Lent:
    """A stream that its borrower cannot close, even by wrapping its buffer."""

    def __init__(self, stream: IO[Any]) -> None:
        self._stream: Any = stream

    def __getattr__(self, name: str) -> Any:
        return getattr(self._stream, name)

    def detach(self) -> "_Lent":
        return _Lent(self._stream.buffer)

    def seekable(self) -> bool:
        """A worker's stream still has the answer of the file that its pipe replaced."""
        return False

    def __enter__(self) -> "_Lent":
        return self

    def close(self, *_exception: object) -> None:
        self._stream.flush()

    buffer, __exit__ = property(detach), close


class blaming:  # noqa: N801
    """Turns a failure in a user's file into one line with its place. Unless the fault is `surely`
    the file's, only one that came through the file is changed.

    What it prints goes to standard error, where it cannot spoil a result such as JSON. An ordering
    is timed with this around it at every node, so it avoids contextlib.
    """

    def __init__(self, *files: str, surely: bool = True) -> None:
        self._files, self._surely = files, surely

    def __enter__(self) -> None:
        self._streams = sys.stdout, sys.stderr
        sys.stdout = sys.stderr = _Lent(sys.stderr)

    def __exit__(self, _kind: object, error: BaseException | None, _traceback: object) -> None:
        sys.stdout, sys.stderr = self._streams
        if error is not None and isinstance(error, Exception | SystemExit):
            self._blame(error)

    def _blame(self, error: BaseException) -> None:
        files = self._files
        frames = [f for f in traceback.extract_tb(error.__traceback__) if f.filename in files]
        is_foreign = isinstance(error, InputError) or not self._surely
        if isinstance(error, LimitReached | MemoryError) or (is_foreign and not frames):
            return
        place = f"{frames[-1].filename}, line {frames[-1].lineno}" if frames else files[0]
        raise SpecError(f"{place}: {type(error).__name__}: {error}") from None
