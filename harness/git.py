"""Asks git about a checkout. Nothing here changes one."""

import hashlib
import os
import re
import subprocess
from pathlib import Path
from typing import NamedTuple

from solver import InputError

# Older commits than these are not recorded, and count as unknown.
MOST_ANCESTORS = 20_000
# In a hook, these would point every command at the hook's own repository.
_LOCATING = ("GIT_DIR", "GIT_WORK_TREE", "GIT_INDEX_FILE", "GIT_COMMON_DIR", "GIT_PREFIX")
# Hosted runners check a commit out by itself, and name its branch in one of these.
_BRANCH_VARIABLES = ("GITHUB_HEAD_REF", "GITHUB_REF_NAME", "CI_COMMIT_REF_NAME", "BRANCH_NAME")
# Git itself looks only in the last paragraph, but a squashed merge has it further up.
_TRAILER = re.compile(
    r"^Bench-Accept *:[ \t]*(\S.*(?:\n[ \t]+\S.*)*)", re.IGNORECASE | re.MULTILINE
)
Parents = dict[str, list[str]]


class GitError(InputError):
    """git is missing, or refused."""


class GitState(NamedTuple):
    commit: str
    # A hash of the changes to tracked files, if there are any.
    uncommitted: str | None


class Commit(NamedTuple):
    commit: str
    author: str
    subject: str
    # The reason in its `Bench-Accept` trailer, if it has one.
    accepts: str | None


def environment() -> dict[str, str]:
    return {name: value for name, value in os.environ.items() if name not in _LOCATING}


def git(folder: Path, *arguments: str | Path, **variables: str) -> str:
    command = ("git", "--no-optional-locks", "-C", folder, *arguments)
    try:
        done = subprocess.run(
            command, stdin=subprocess.DEVNULL, capture_output=True, env=environment() | variables
        )
    except OSError as error:
        raise GitError(f"git cannot be run: {error.strerror}") from None
    if done.returncode:
        raise GitError(f"git, in {folder}: {done.stderr.decode(errors='replace').strip()}")
    return os.fsdecode(done.stdout).strip()


def ask(folder: Path, *arguments: str) -> str | None:
    try:
        return git(folder, *arguments)
    except GitError:
        return None


def refusal(folder: Path) -> str | None:
    """Git's own reason, if the folder lies in a checkout and git will not say what is in it."""
    try:
        if any((place / ".git").exists() for place in (folder, *folder.resolve().parents)):
            # A repository with no commit yet is in order.
            git(folder, "for-each-ref", "--count=1", "--format=%(objecttype)")
    except GitError as error:
        return str(error)
    return None


def top_of(folder: Path) -> Path | None:
    top = ask(folder, "rev-parse", "--show-toplevel")
    return Path(top) if top else None


def state_of(folder: Path) -> GitState | None:
    if not (commit := ask(folder, "rev-parse", "HEAD")):
        return None
    changes = ask(folder, "diff", "--no-ext-diff", "--full-index", "HEAD")
    digest = hashlib.sha256(os.fsencode(changes)).hexdigest()[:16] if changes else None
    return GitState(commit, digest)


def branch_of(folder: Path) -> str:
    """Empty if there is none."""
    named = (os.environ[name] for name in _BRANCH_VARIABLES if os.environ.get(name))
    reference = ask(folder, "symbolic-ref", "--quiet", "HEAD") or next(named, "")
    return os.fsencode(reference).decode(errors="replace").removeprefix("refs/heads/")


def commit_named(folder: Path, revision: str) -> str:
    try:
        commit, reason = git(folder, "rev-parse", "--verify", f"{revision}^{{commit}}"), ""
    except GitError as error:
        commit, reason = "", f" ({error})"
    if not commit.isalnum():
        advice = "; the clone is shallow, so try `git fetch --unshallow`" * is_shallow(folder)
        raise GitError(f"{folder} has no commit {revision!r}{advice}{reason}")
    return commit


def is_shallow(folder: Path) -> bool:
    return ask(folder, "rev-parse", "--is-shallow-repository") == "true"


def parents_listed(folder: Path, *arguments: str) -> Parents:
    lines = (ask(folder, "rev-list", "--parents", *arguments, "--") or "").splitlines()
    return {commit: parents for commit, *parents in map(str.split, lines)}


def commits_between(folder: Path, base: str, new: str) -> list[Commit]:
    """Latest first. There are none if either is not known here."""
    form = "-z", "--no-show-signature", "--encoding=UTF-8", "--format=%H%n%aN%n%s%n%b"
    # They may come from anyone's database, and must not pass for options.
    listed = ask(folder, "log", *form, new, f"^{base}", "--") if (base + new).isalnum() else None
    found = []
    for record in filter(None, os.fsencode(listed or "").decode(errors="replace").split("\0")):
        commit, author, subject, body = [*record.split("\n", 3), "", "", ""][:4]
        reasons = (" ".join(reason.split()) for reason in _TRAILER.findall(body))
        found.append(Commit(commit, author, subject, "; ".join(reasons) or None))
    return found


def ancestry_of(folder: Path, commit: str) -> Parents:
    """Where a shallow clone is cut off, the parents are not known, so that commit is left out."""
    listed, is_cut = parents_listed(folder, f"-{MOST_ANCESTORS}", commit), is_shallow(folder)
    return {commit: parents for commit, parents in listed.items() if parents or not is_cut}
