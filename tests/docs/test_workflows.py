"""The workflows' shell steps, against a remote in a folder and a stand-in for gh."""

import json
import os
import re
import shutil
import subprocess
import sys
import textwrap
from pathlib import Path

import pytest

from harness import provenance
from tests.support.commands import CSPBENCH, ROOT
from tests.support.repositories import Repository, script, scripted_solver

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


class Job:
    """Runs the steps that `init` wrote, from cspbench on, with a stand-in for gh."""

    def __init__(self, cli, name):
        self.repository = scripted_solver()
        shutil.move("s.toml", "solver/s.toml")
        suite = Path("solver/s.toml")
        suite.write_text(suite.read_text().replace('"solver"', '"."'))
        cli.ok("init", "--solver", "solver/unused.toml")
        self.repository.commit({".gitignore": "built.sh\n*.md\n*.xml\nsite\nresults.db*\n"})
        self._text = Path(f"solver/.github/workflows/cspbench-{name}.yml").read_text()
        Path("bin").mkdir()
        Path("bin/gh").write_text(
            f'#!/bin/sh\nexec {sys.executable} {ROOT}/tests/support/gh.py "$@"\n'
        )
        Path("bin/gh").chmod(0o755)

    def run(self, nodes):
        self.repository.commit(script(nodes), f"Take {nodes} nodes")
        [judging] = re.findall(r"run: (?:>\n *)?(cspbench [nv].*(?:\n {10}.*)?)", self._text)
        telling = re.findall(r"run: \|\n((?: {10}.*\n)+)", self._text)[-1]
        code = self._step(" ".join(judging.split()))
        assert self._step(textwrap.dedent(telling), OUTCOME="failure" if code else "success") == 0
        return json.loads(Path("github.json").read_text())

    def _step(self, script, **variables):
        variables |= {"SUITE": "s.toml", "RUN": "link", "ISSUES": "repos/a/b/issues", "NUMBER": "7"}
        variables |= {"GITHUB_STEP_SUMMARY": "../summary", "STAND_IN": "../github.json"}
        variables["PATH"] = f"{Path('bin').absolute()}:{Path(CSPBENCH).parent}:{os.environ['PATH']}"
        command = ["bash", "-eo", "pipefail", "-c", script]
        return subprocess.run(command, cwd="solver", env=os.environ | variables).returncode


@pytest.mark.slow
@pytest.mark.skipif(not shutil.which("jq"), reason="needs jq")
def test_one_issue_is_open_while_the_nights_are_red(cli):
    job = Job(cli, "nightly")
    assert job.run(10)["issues"] == []
    [issue] = job.run(11)["issues"]
    assert (issue["state"], "Take 11 nodes (test)" in issue["body"]) == ("open", True)
    [issue] = job.run(12)["issues"]
    assert "red since campaign 2" in issue["body"]
    assert "Take 12 nodes (test), after it turned red" in issue["body"]
    [issue] = job.run(10)["issues"]
    assert (issue["state"], "GREEN" in issue["comment"]) == ("closed", True)
    assert Path("summary").read_text().count("## ") == 4


@pytest.mark.slow
@pytest.mark.skipif(not shutil.which("jq"), reason="needs jq")
def test_one_comment_on_a_pull_request_is_kept_up_to_date(cli):
    job = Job(cli, "pull-request")
    for nodes, colour in ((11, "RED"), (12, "RED"), (12, "GREEN")):
        *others, ours = job.run(nodes)["comments"]
        assert [comment["body"] for comment in others] == ["Coverage", "<!-- cspbench --> quoted"]
        assert f"## {colour}" in ours["body"]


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
