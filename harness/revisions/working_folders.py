"""The suite's folder as it would be if another revision were checked out and built in place.

A solver starts there, so that a wrapper's `./solver` is that revision's. It is made of links.
"""

import os
import re
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from harness.git import git
from harness.suites.plan import Plan


@contextmanager
def working_folder(plan: Plan, repository: Path, checkout: Path) -> Iterator[Path]:
    """What the revision lacks is the user's own, if git does not track it or a command names it."""
    folder, repository = Path(plan.folder).resolve(), repository.resolve()
    commands = " ".join(setting.algorithm for setting in plan.settings() if setting.is_outside)
    if not commands:
        yield Path(plan.folder)
        return
    untracked = git(repository, "ls-files", "--others", "--directory", "-z").split("\0")
    named = (os.path.normpath(folder / word) for word in re.split(r"""[\s,:;='"\\]+""", commands))
    lent = {repository / name for name in untracked if name} | set(
        map(Path, filter(os.path.exists, named))
    )
    inner = (path for path in lent if path.is_relative_to(repository))
    opened = {folder, repository}.union(*(path.parents for path in (folder, repository, *inner)))

    def mirror(users: Path, link: Path) -> None:
        own = checkout / users.relative_to(repository) if users.is_relative_to(repository) else None
        if users in opened and not users.is_symlink():
            link.mkdir()
            for name in (
                _names_in(users)
                | _names_in(own)
                | {p.name for p in opened if p.parent == users != p}
            ):
                mirror(users / name, link / name)
        elif own and os.path.lexists(own):
            link.symlink_to(own)
        elif not own or not lent.isdisjoint((users, *users.parents[: -len(repository.parts)])):
            link.symlink_to(users)

    with tempfile.TemporaryDirectory(prefix="cspbench-", ignore_cleanup_errors=True) as scratch:
        mirror(Path(folder.anchor), root := Path(scratch, "root"))
        yield root / folder.relative_to(folder.anchor)


def _names_in(folder: Path | None) -> set[str]:
    with suppress(OSError):
        return {path.name for path in folder.iterdir()} if folder else set()
    return set()
