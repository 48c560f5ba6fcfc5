import json
import shlex

import pytest

from tests.support.repositories import script, scripted_solver

BUILDS = {"build.sh": 'echo built >> "$1"; cp solver.sh built.sh\n'}
BROKEN = {"build.sh": "exit 1"}


@pytest.mark.slow
def test_a_red_night_gives_the_command_which_runs_only_what_regressed(cli):
    repository = scripted_solver()
    cli.ok("nightly", "s.toml")
    changes = [{}, {}, {}, BROKEN, BUILDS, script(10, on_three=1), {}, {}]
    commits = [repository.commit(files, f"number {n}") for n, files in enumerate(changes)]
    command = cli("nightly", "s.toml").out.partition("To find the commit: cspbench ")[2]
    blame = cli.json(*shlex.split(command))
    assert (blame["first_bad"], blame["subject"], blame["untested"]) == (commits[5], "number 5", [])
    assert {"commit": commits[3], "verdict": "skipped"} in blame["steps"]
    assert cli.sql("SELECT DISTINCT instance FROM results WHERE campaign_id > 2") == [
        {"instance": "queens:n=3"}
    ]


@pytest.mark.slow
def test_it_says_when_a_commit_that_does_not_build_may_be_the_one(cli):
    repository = scripted_solver()
    broken, mended = repository.commit(BROKEN | script(11)), repository.commit(BUILDS)
    said = cli.ok("bisect", "s.toml", "HEAD~2", "HEAD")
    assert f"first bad commit that could be tested is {mended}" in said
    assert said.endswith(f"may be to blame:\n  {broken}\n")


@pytest.mark.slow
def test_it_goes_into_a_merged_branch(cli):
    repository = scripted_solver()
    repository.git("switch", "--create", "side")
    commits = [repository.commit(files) for files in ({}, script(11), {})]
    repository.git("switch", "main")
    good = repository.commit({"notes": "later than the fork"})
    repository.git("switch", "side")
    repository.git("merge", "--no-edit", "main")
    repository.git("switch", "main")
    repository.git("merge", "--no-edit", "--no-ff", "side")
    assert json.loads(cli.ok("bisect", "s.toml", good, "main", "--json"))["first_bad"] == commits[1]
    assert cli.json("bisect", "s.toml", good, commits[2])["first_bad"] == commits[1]


def test_the_ends_must_be_good_and_bad(cli):
    scripted_solver().commit()
    assert "must be an earlier commit" in cli("bisect", "s.toml", "HEAD", "HEAD~").err
    ending = cli("bisect", "s.toml", "HEAD~", "HEAD")
    assert (ending.code, "nothing is to blame" in ending.err) == (2, True)


@pytest.mark.slow
def test_a_commit_that_crashes_is_not_taken_for_good(cli):
    repository, crash = scripted_solver(), {"solver.sh": "exit 3"}
    commits = [repository.commit(files) for files in (script(30), crash, {}, {}, script(30))]
    assert cli.json("bisect", "s.toml", "HEAD~5", "HEAD")["first_bad"] == commits[0]
