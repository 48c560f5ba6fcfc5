"""A suite's policy on what turns a verdict red."""

from collections.abc import Sequence
from fnmatch import fnmatchcase
from functools import lru_cache
from pathlib import PurePosixPath
from typing import NamedTuple

from harness.identity import problem_of, settings_of


class Gate(NamedTuple):
    # A counter's rise within this share is only a note.
    tolerance: float = 0.0
    # Whether a configuration is judged by its geometric mean, and not on each instance.
    by_total: bool = False
    # Patterns of the instances that are judged on answers and errors only.
    exempt: Sequence[str] = ()

    def exempts(self, spec: str) -> bool:
        return any(fits(spec, pattern) for pattern in self.exempt)


@lru_cache(maxsize=2**16)
def fits(spec: str, pattern: str) -> bool:
    """By the whole spec, or by a file's path, with any of its first folders left out."""
    files = (
        v for k, v in settings_of(spec).items() if k in ("file", "path", "grid", "model", "data")
    )
    ends = [
        str(PurePosixPath(*p[n:]))
        for p in (PurePosixPath(f).parts for f in files)
        for n in range(len(p))
    ]
    return any(
        pattern == name or fnmatchcase(name, pattern) for name in (spec, problem_of(spec)[0], *ends)
    )
