"""The shell steps that keep a nightly database, against a remote in a folder."""

import os
import re
import shutil
import subprocess
import textwrap
from pathlib import Path

import pytest

from harness import provenance
from tests.support.commands import ROOT
from tests.support.repositories import Repository

WORKFLOWS = [ROOT / ".github/workflows/nightly.yml", ROOT / "harness/cli/templates/nightly.yml"]


def step(workflow, having, **variables):
    """Runs it as GitHub runs `shell: bash`, in the folder `job`. Returns its exit code."""
    scripts = re.findall(r"run: \|\n((?: {10}.*\n)+)", workflow.read_text())
    [script] = (textwrap.dedent(own) for own in scripts if having in own)
    environment = os.environ | variables | {"GITHUB_OUTPUT": "../output"}
    command = ["bash", "-eo", "pipefail", "-c", script]
    return subprocess.run(command, cwd="job", env=environment, capture_output=True).returncode


@pytest.mark.slow
@pytest.mark.parametrize("workflow", WORKFLOWS, ids=["ours", "a user's"])
def test_a_history_lasts_and_is_never_replaced_by_an_empty_one(cli, workflow):
    remote = Repository("remote")
    remote.commit()

    def restore(may_start="false"):
        shutil.rmtree("job", ignore_errors=True)
        remote.git("clone", remote.folder.as_uri(), "../job")
        return step(workflow, "ls-remote", MAY_START=may_start)

    def save(content):
        Path("job/results.db").write_bytes(content)
        return step(
            workflow, "git push", KEPT=Path("output").read_text().rpartition("=")[2].strip()
        )

    assert "shell: bash" in workflow.read_text()
    assert (restore(), restore("true"), save(b"first")) == (1, 0, 0)
    assert (restore("true"), Path("job/results.db").read_bytes()) == (0, b"first")
    assert save(larger := os.urandom(46 * 2**20)) == 0
    # A job that started from an older history cannot overwrite this one.
    assert save(b"stale") != 0
    assert (restore(), Path("job/results.db").read_bytes() == larger) == (0, True)
    shutil.rmtree("remote")
    assert step(workflow, "ls-remote", MAY_START="true") != 0


def test_init_needs_no_variable_and_keeps_results_out_of_git(cli):
    repository = Repository(".")
    repository.commit({".gitignore": "*.o"})
    cli.ok("init", "--solver", "--package", "git+https://example.org/cspbench@1")
    cli.ok("init", "other.toml")
    assert Path(".gitignore").read_text().split() == ["*.o", "results.db*", "/site/"]
    for workflow in Path(".github/workflows").iterdir():
        assert 'PACKAGE: "git+https://example.org/cspbench@1"' in workflow.read_text()


@pytest.mark.parametrize(
    ("address", "expected"),
    [
        ("https://me:secret@example.org/a/b.git", "git+https://example.org/a/b.git@abc"),
        ("ssh://git@example.org/a/b", "git+https://example.org/a/b@abc"),
        ("git@example.org:a/b.git", "git+https://example.org/a/b.git@abc"),
        ("file:///a/b", "cspbench=="),
    ],
)
def test_the_workflows_install_cspbench_from_where_it_came(monkeypatch, address, expected):
    origin = {"url": address, "vcs_info": {"commit_id": "abc"}}
    monkeypatch.setattr(provenance, "own_checkout", lambda: None)
    monkeypatch.setattr(provenance, "_installed_from", lambda: origin)
    assert provenance.requirement().startswith(expected)
