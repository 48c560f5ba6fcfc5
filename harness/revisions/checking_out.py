"""Has git write one commit's files into a folder. The user's work tree and index are left alone."""

import os
from pathlib import Path

from harness.git import GitError, ask, git

_LFS_POINTER = b"version https://git-lfs."
# Settings of the user's that are about their own work tree, or that would write beside it.
_PLAIN = [
    word
    for name in ("sparseCheckout", "splitIndex", "fsmonitor", "bare")
    for word in ("-c", f"core.{name}=false")
] + ["-c", f"core.hooksPath={os.devnull}"]


def check_out(repository: Path, commit: str, folder: Path) -> None:
    """`folder` becomes a clone, for builds that ask git. Raises GitError."""
    _check_out(Path(git(repository, "rev-parse", "--absolute-git-dir")), repository, commit, folder)


def _check_out(store: Path, work_tree: Path, commit: str, folder: Path) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    _clone(store, commit, folder)
    # The user's repository writes the files, since it has the filters, and can fetch what it lacks.
    places = {"GIT_DIR": store, "GIT_WORK_TREE": folder, "GIT_INDEX_FILE": folder / ".git/index"}
    variables = {name: str(place) for name, place in places.items()}
    git(
        folder,
        *_PLAIN,
        "read-tree",
        "-u",
        "--reset",
        "--no-recurse-submodules",
        commit,
        **variables,
    )
    if missing := _listed(folder, "--deleted"):
        cause = "in a partial clone, it may not have been able to fetch it"
        raise GitError(f"git did not check out {missing[0]} of {commit[:10]}; {cause}")
    for file in _listed(folder, ":(attr:filter=lfs)"):
        if _is_pointer(folder / file) and not _is_pointer(work_tree / file):
            advice = f"try `git lfs install` and `git lfs fetch origin {commit}`"
            raise GitError(f"{file} of {commit[:10]} is only a Git LFS pointer; {advice}")
    for facts, _, path in (line.partition("\t") for line in _listed(folder, "--stage")):
        if facts.startswith("160000"):
            _submodule(store, work_tree, path, facts.split()[1], folder)


def _clone(store: Path, commit: str, folder: Path) -> None:
    """It borrows the objects, unless the source is shallow; then git copies those of its refs."""
    local = "-c", "protocol.file.allow=always", *_PLAIN[-2:]
    how = "--quiet", "--shared", "--template=", "--no-checkout", "--origin=origin"
    git(folder, *local, "clone", *how, store, ".", GIT_NO_LAZY_FETCH="0")
    if not ask(folder, "cat-file", "-t", commit):
        git(folder, *local, "fetch", "--update-shallow", "origin", commit, GIT_NO_LAZY_FETCH="0")
    git(folder, *local, "update-ref", "--no-deref", "HEAD", commit)


def _submodule(store: Path, work_tree: Path, path: str, commit: str, folder: Path) -> None:
    """From the user's own copy if that has the commit, wherever it now lies."""
    paths = ask(folder, "config", "-z", "--file=.gitmodules", "--get-regexp", r"\.path$") or ""
    keys = (key for key, _, own in (e.partition("\n") for e in paths.split("\0")) if own == path)
    name = next(keys, path).removeprefix("submodule.").removesuffix(".path")
    copies = [
        store / "modules" / name,
        store / git(store, "rev-parse", "--git-common-dir") / "modules" / name,
    ]
    if (work_tree / path / ".git").exists():
        copies.insert(0, Path(git(work_tree / path, "rev-parse", "--absolute-git-dir")))
    copies = [copy for copy in copies if copy.is_dir()]
    for copy in copies:
        # Its own work tree may have been moved or removed.
        if ask(folder, f"--git-dir={copy}", "--work-tree=.", "cat-file", "-t", commit):
            _check_out(copy, work_tree / path, commit, folder / path)
            return
    # One that the user has chosen to do without stays empty here too.
    if copies or not (work_tree / path).is_dir():
        origin = ask(store, "config", "remote.origin.url") or work_tree
        try:
            git(
                folder,
                "-c",
                f"remote.origin.url={origin}",
                "submodule",
                "update",
                "--init",
                "--recursive",
                "--",
                path,
                GIT_TERMINAL_PROMPT="0",
            )
        except GitError as error:
            raise GitError(
                f"the submodule {path} cannot be had at {commit[:10]}: {error}"
            ) from None


def _listed(folder: Path, *how: str) -> list[str]:
    return [line for line in git(folder, "ls-files", "-z", *how).split("\0") if line]


def _is_pointer(file: Path) -> bool:
    return (
        file.is_file() and file.stat().st_size < 1024 and file.read_bytes().startswith(_LFS_POINTER)
    )
