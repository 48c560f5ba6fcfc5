"""A baseline comes from a commit's own ancestors."""

import json

import pytest

from harness.verdicts.lineage import lineage
from harness.verdicts.records import Campaign
from tests.support.repositories import script, scripted_solver

# a - b - m is main, and m merges f, which left it at a. g is on another branch.
ANCESTRY = {"a": [], "b": ["a"], "f": ["a"], "g": ["b"], "m": ["b", "f"]}


def night(commit, branch, ancestry=ANCESTRY, uncommitted=None):
    facts = "s", "machine", commit, None, "green", False, None, None, uncommitted
    return Campaign(None, 0, *facts, branch, ancestry=ancestry)


@pytest.mark.parametrize(
    ("current", "earlier", "expected"),
    [
        (("m", "main"), [("b", "main"), ("g", "other")], ["b"]),
        (("g", "other"), [("a", "main"), ("b", "main"), ("m", "main")], ["a", "b"]),
        (("m", "main"), [("b", "main"), ("f", "feature")], ["b"]),
        (("m", "main"), [("b", "main"), ("a", "")], ["b"]),
        (("m", "main"), [("a", "main"), ("b", "work", ANCESTRY, "edited")], ["a"]),
        (("m", "main"), [("a", "main"), ("b", "main", ANCESTRY, "edited")], ["a"]),
        (("m", "main"), [("b", "main"), ("g", "main")], ["b"]),
        (("m", "main"), [("g", None)], ["g"]),
        (("m", "main", {}), [("b", "main"), ("g", "other")], ["b"]),
    ],
    ids=[
        "another branch",
        "a branch takes main's up to its fork",
        "a merged branch",
        "an old commit run again",
        "uncommitted work on a branch",
        "an experiment on main",
        "rewritten history",
        "from before branches were recorded",
        "a shallow clone",
    ],
)
def test_lineage(current, earlier, expected):
    assert [c.commit for c in lineage(night(*current), [night(*e) for e in earlier])] == expected


@pytest.mark.slow
def test_a_green_run_on_a_branch_is_not_mains_baseline(cli):
    repository = scripted_solver()
    cli.ok("nightly", "s.toml")
    repository.git("switch", "--create", "faster")
    repository.commit(script(5))
    assert cli.json("nightly", "s.toml")["baseline_id"] == 1
    repository.git("switch", "main")
    repository.commit()
    cli.ok("run", "s.toml", "--db", "apart.db")
    cli.ok("db", "merge", "apart.db")
    back = cli.json("compare")
    assert (back["baseline_id"], back["change_points"]) == (1, [])
    assert [row["git_branch"] for row in cli.sql("SELECT * FROM campaigns")] == [
        "main",
        "faster",
        "main",
    ]
    repository.commit(script(30))
    [point] = json.loads(cli("nightly", "s.toml", "--json").out)["change_points"]
    assert (point["metric"], point["previous_id"], point["ratio"]) == ("nodes", 3, 3.0)
