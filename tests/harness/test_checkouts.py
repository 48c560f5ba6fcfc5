"""Scratch checkouts, of repositories of every kind."""

import json
import shutil
import subprocess
from pathlib import Path

import pytest

from harness.git import GitError
from harness.revisions import checkouts
from harness.revisions.checking_out import check_out
from tests.support.repositories import Repository, regressions, scripted_solver

FILES = "-c", "protocol.file.allow=always"


def read(folder, commit, name):
    target = Path(f"out-{len(list(Path().glob('out-*')))}").absolute()
    check_out(Path(folder).absolute(), commit, target)
    return (target / name).read_text()


@pytest.fixture
def two(cli):
    """A repository whose file `a` holds 1 and then 2, and its first commit."""
    repository = Repository("origin")
    first = repository.commit({"a": "1"})
    repository.commit({"a": "2"})
    return repository, first


@pytest.mark.parametrize(
    "how",
    [
        ["--filter=blob:none"],
        ["--filter=tree:0"],
        ["--depth=2", "--filter=blob:none"],
        ["--sparse"],
    ],
)
def test_what_a_clone_lacks_is_fetched(two, how):
    repository, first = two
    repository.git("config", "uploadpack.allowFilter", "true")
    subprocess.run(["git", "clone", "-q", *how, repository.folder.as_uri(), "clone"], check=True)
    assert read("clone", first, "a") == "1"


def test_what_cannot_be_fetched_is_refused(two):
    repository, first = two
    repository.git("config", "uploadpack.allowFilter", "true")
    repository.git("clone", "--filter=blob:none", repository.folder.as_uri(), "../clone")
    shutil.rmtree("origin")
    with pytest.raises(GitError, match="fetch"):
        read("clone", first, "a")


def test_a_commit_on_no_branch_of_a_shallow_clone_or_a_linked_work_tree(two):
    repository, first = two
    repository.git("worktree", "add", "--detach", "../linked")
    assert read("linked", first, "a") == "1"
    repository.git("clone", "--depth=1", repository.folder.as_uri(), "../clone")
    clone = Repository("clone")
    clone.git("switch", "--detach")
    lost = clone.commit({"a": "3"})
    clone.git("switch", "main")
    assert read("clone", lost, "a") == "3"


@pytest.mark.parametrize(("theirs", "default"), [("sha1", "sha256"), ("sha256", "sha1")])
def test_the_hash_is_the_repositorys_own(cli, monkeypatch, theirs, default):
    monkeypatch.setenv("GIT_DEFAULT_HASH", theirs)
    commit = Repository("origin").commit({"a": "1"})
    monkeypatch.setenv("GIT_DEFAULT_HASH", default)
    assert read("origin", commit, "a") == "1"


@pytest.mark.skipif(not shutil.which("git-lfs"), reason="there is no Git LFS")
def test_lfs_files_have_their_contents_or_are_refused(two, monkeypatch):
    repository, _ = two
    repository.git("lfs", "install", "--local")
    repository.git("lfs", "track", "large")
    commits = [repository.commit({"large": text}) for text in ("old", "new")]
    assert read("origin", commits[0], "large") == "old"
    monkeypatch.setenv("GIT_LFS_SKIP_SMUDGE", "1")
    shutil.rmtree("origin/.git/lfs/objects")
    with pytest.raises(GitError, match="LFS"):
        read("origin", commits[0], "large")


def test_a_submodule_that_has_moved_or_gone(two):
    (repository, _), library = two, Repository("library")
    library.commit({"part": "first"})
    repository.git(*FILES, "submodule", "add", library.folder, "old")
    commit = repository.commit()
    shutil.rmtree("library")
    for change in (["mv", "old", "new"], ["rm", "new"]):
        repository.git(*change)
        repository.commit()
        assert read("origin", commit, "old/part") == "first"
    shutil.rmtree("origin/.git/modules")
    with pytest.raises(GitError, match="submodule old"):
        read("origin", commit, "old/part")


def test_gits_own_reason_is_shown(cli):
    scripted_solver()
    with Path("solver/.git/config").open("a") as config:
        config.write("[broken\n")
    assert "bad config line" in cli.refuses("versus", "s.toml", "HEAD", "HEAD")


def test_a_wrapper_starts_its_own_revisions_program(cli):
    repository = Repository(".")
    Path("bench").mkdir()
    solver = "#!/bin/sh\necho d NODES $(({} + $(cat data/extra))); echo s UNSATISFIABLE"
    files = {"run.sh": "exec ../solver", ".gitignore": "solver\nextra\nresults.db*"}
    files["bench/s.toml"] = """build = ["install", "solver.sh", "solver"]
        [[experiment]]
        instances = ["queens:n=3"]
        algorithms = [{ name = "command", label = "a", run = ["sh", "{checkout}/run.sh", "{instance}"] }]"""
    Path("bench/data").mkdir()
    files |= {"bench/data/kept": "", "bench/data/extra": "5"}
    for nodes in (10, 20):
        repository.commit(files | {"solver.sh": solver.format(nodes)})
    cli.ok("run", "bench/s.toml")
    found = json.loads(cli("versus", "bench/s.toml", "HEAD~", "HEAD", "--json", "--budget", 1).out)
    assert regressions(found) == [("nodes", "queens:n=3")]
    assert (found["verdicts"][0]["before"], found["verdicts"][0]["after"]) == (15, 25)


def test_checkouts_have_submodules_and_tags_and_only_the_latest_are_kept(cli, monkeypatch):
    library, repository = Repository("library"), scripted_solver()
    library.commit({"part": "first"})
    repository.git("-c", "protocol.file.allow=always", "submodule", "add", library.folder)
    commits = [repository.commit() for _ in range(3)]
    repository.git("tag", "--annotate", "--message", "one", "v1")
    subprocess.run(
        ["git", "clone", "-q", "--depth=1", f"file://{repository.folder}", "shallow"], check=True
    )
    monkeypatch.setattr(checkouts, "MOST_KEPT", 1)
    cache = checkouts.Checkouts(repository.folder, [], False)
    with cache.built(commits[0]) as in_use:
        with cache.built(commits[1]) as dropped:
            assert (dropped / "library/part").read_text() == "first"
        with cache.built(commits[2]) as latest:
            assert subprocess.check_output(["git", "describe"], cwd=latest, text=True) == "v1\n"
        assert (in_use.exists(), dropped.exists()) == (True, False)
    with checkouts.Checkouts(Path("shallow").absolute(), ["git", "log"], False).built(
        commits[2]
    ) as cut:
        assert (cut / "solver.sh").exists()


def test_another_compiler_flag_means_another_build(cli, monkeypatch):
    repository, folders = scripted_solver(), set()
    for flags in ("-O2", "-O2", "-O0"):
        monkeypatch.setenv("CFLAGS", flags)
        with checkouts.Checkouts(repository.folder, ["true"], False).built(
            repository.git("rev-parse", "HEAD")
        ) as folder:
            folders.add(folder)
    assert len(folders) == 2
