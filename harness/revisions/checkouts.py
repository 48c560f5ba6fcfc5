"""Scratch checkouts of a repository, built once for each commit."""

import fcntl
import hashlib
import os
import shutil
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import IO

from harness.adapters.builds import Build, programs_in
from harness.campaigns.building import expanded_build, run_build
from harness.git import ask, top_of
from harness.revisions import own_kernel
from harness.revisions.checking_out import check_out

MOST_KEPT = 40
# A build from before any of these changed must not be set against one from after.
_COMPILERS = ("cc", "c++", "clang", "rustc", "javac", "go")
_FLAGS = ("CC", "CXX", "CFLAGS", "CXXFLAGS", "CPPFLAGS", "LDFLAGS", "RUSTFLAGS", "JAVA_HOME")


def cache_folder() -> Path:
    usual = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache") / "cspbench"
    return Path(os.environ.get("CSPBENCH_CACHE") or usual).absolute() / "checkouts"


class Checkouts:
    def __init__(self, repository: Path, build: Sequence[str], has_kernel: bool) -> None:
        """`has_kernel` says that the repository is cspbench's, and that our solver is compared."""
        self.top = top_of(repository) or repository
        self._within = repository.resolve().relative_to(self.top.resolve())
        self._build, self._has_kernel = build, has_kernel
        named = (
            *programs_in(expanded_build(build), repository),
            *programs_in(_COMPILERS, Path("/")),
        )
        # What the repository tracks is covered by the commit.
        tools = [tool for tool in named if not tool.is_relative_to(repository)]
        flags = [os.environ.get(name) for name in _FLAGS]
        submodules = (ask(self.top, "submodule", "status", "--recursive") or "").splitlines()
        left_empty = [line.split()[1:] for line in submodules if line.startswith("-")]
        recipe = expanded_build(build), has_kernel, flags, sys.version, left_empty
        self._recipe = repr((str(repository), recipe, Build.of(None, tools).name))

    @contextmanager
    def built(self, commit: str) -> Iterator[Path]:
        """Raises BuildError. A failure is not remembered, since its cause may be the machine's."""
        digest = hashlib.sha256(os.fsencode(self._recipe)).hexdigest()
        # Names of one length, since even the length of its path can change a program's speed.
        entry = cache_folder() / f"{commit[:16]}-{digest[:12]}"
        entry.parent.mkdir(parents=True, exist_ok=True)
        with entry.with_suffix(".use").open("a") as use:
            fcntl.flock(use, fcntl.LOCK_SH)
            with entry.with_suffix(".lock").open("a") as lock:
                fcntl.flock(lock, fcntl.LOCK_EX)
                if not (entry.with_suffix(".built").exists() and entry.is_dir()):
                    self._make(commit, entry)
                entry.with_suffix(".built").touch()
            _drop_the_oldest()
            yield entry / self._within

    def top_of(self, checkout: Path) -> Path:
        return (checkout, *checkout.parents)[len(self._within.parts)]

    def _make(self, commit: str, entry: Path) -> None:
        _remove(entry)
        try:
            check_out(self.top, commit, entry)
            checkout = entry / self._within
            checkout.mkdir(parents=True, exist_ok=True)
            if self._build:
                run_build(self._build, checkout, commit[:10])
            if self._has_kernel:
                own_kernel.build(checkout, commit[:10])
        except BaseException:
            _remove(entry)
            raise


def _remove(entry: Path) -> None:
    entry.with_suffix(".built").unlink(missing_ok=True)
    shutil.rmtree(entry, ignore_errors=True)


def _drop_the_oldest() -> None:
    with suppress(FileNotFoundError):
        marks = sorted(cache_folder().glob("*.built"), key=lambda mark: mark.stat().st_mtime)
        for mark in marks[:-MOST_KEPT]:
            with mark.with_suffix(".use").open("a") as use:
                if _is_free(use):
                    _remove(mark.with_suffix(""))


def _is_free(use: IO[str]) -> bool:
    try:
        fcntl.flock(use, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except BlockingIOError:
        return False
    return True
