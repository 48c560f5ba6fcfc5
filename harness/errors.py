"""The harness's own kinds of bad input."""

from collections.abc import Iterator
from contextlib import contextmanager

from solver import InputError


class SuiteError(InputError):
    """A suite cannot be read, or names something wrongly."""


class StoreError(InputError):
    """A database cannot be opened, read or written."""


class BuildError(InputError):
    """A solver's build failed, or left nothing to run."""

    def __init__(self, message: str, last_lines: str = "") -> None:
        super().__init__(message)
        self.last_lines = last_lines


@contextmanager
def naming(place: object) -> Iterator[None]:
    """A write that fails for lack of room does not say to which file."""
    try:
        yield
    except OSError as error:
        if error.errno and not error.filename:
            error.filename = str(place)
        raise
