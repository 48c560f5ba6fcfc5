"""Two revisions, built in scratch checkouts and run in turn."""

import json
from pathlib import Path

import pytest

from tests.support.repositories import Repository, regressions, script, scripted_solver
from tests.support.scratch import FC, copy_project, plant
from tests.support.solvers import QUEENS_4


def files_of(folder):
    return {p: (p.stat().st_mtime_ns, p.read_bytes()) for p in folder.rglob("*") if p.is_file()}


def builds():
    return len(Path("builds").read_text().splitlines())


def test_one_extra_node_is_red_and_the_repository_is_only_read(cli):
    repository = scripted_solver()
    repository.commit(script(10, on_three=1))
    (repository.folder / "solver.sh").write_text("unfinished work")
    before = files_of(repository.folder)
    ending = cli("versus", "s.toml", "HEAD~", "main", "--json", "--markdown", "m.md")
    assert (ending.code, regressions(json.loads(ending.out))) == (1, [("nodes", "queens:n=3")])
    assert "uncommitted changes play no part" in ending.err
    assert (
        "| regression | nodes | queens:n=3 mine | 10 to 11 nodes (+1) |" in Path("m.md").read_text()
    )
    assert files_of(repository.folder) == before
    runs = cli.sql("SELECT instance, campaign_id FROM results ORDER BY run_id")
    assert all(
        a["instance"] == b["instance"] and a != b
        for a, b in zip(runs[::2], runs[1::2], strict=True)
    )
    assert sum(run["instance"] == "queens:n=3" for run in runs) >= 10
    fewer = cli.json("versus", "s.toml", "main", "HEAD~")
    assert (fewer["verdicts"][0]["severity"], builds()) == ("improvement", 2)


@pytest.mark.slow
def test_it_never_moves_the_nightly_baseline(cli):
    repository = scripted_solver()
    cli.ok("nightly", "s.toml")
    repository.commit(script(5))
    cli.ok("versus", "s.toml", "HEAD~", "HEAD")
    assert cli.json("compare")["campaign_id"] == 1
    assert "cannot be a baseline" in cli("accept", 3).err
    assert "made by `import`, `combine` or `versus`" in cli("rerun", 3).err
    repository.commit(script(10))
    assert cli.json("nightly", "s.toml")["baseline_id"] == 1
    cli.ok("report", "--out", "site", "--campaign", 3)


def test_what_cannot_be_compared_is_refused(cli):
    repository = scripted_solver()
    assert "has no commit 'nope'" in cli.refuses("versus", "s.toml", "nope", "HEAD")
    repository.commit({"build.sh": "echo no such header; exit 3"})
    ending = cli("versus", "s.toml", "HEAD~", "HEAD")
    assert (ending.code, "no such header" in ending.err, "exit code 3" in ending.err) == (
        2,
        True,
        True,
    )
    assert cli.sql("SELECT * FROM campaigns") == []
    Path("s.toml").write_text(Path("s.toml").read_text().replace("{checkout}", "solver"))
    assert "no run depends on the revision" in cli.refuses("versus", "s.toml", "HEAD~", "HEAD")


def test_a_dry_run_builds_nothing_and_a_night_builds_first(cli):
    scripted_solver()
    cli.ok("run", "s.toml", "--dry-run")
    assert not Path("builds").exists()
    assert "2 unsat" in cli.ok("run", "s.toml")
    assert builds() == 1


@pytest.mark.slow
def test_a_users_ordering_is_that_of_each_revision(cli):
    repository, pick = Repository("."), "def pick(node): return node.unassigned[{}]"
    suite = 'instances = ["golomb:marks=4,length=7"]\ngoal = "all"\nalgorithms = ["fc"]\norderings = ["ff", "python:file=own.py,function=pick"]'
    repository.commit({"s.toml": f"[[experiment]]\n{suite}", "own.py": pick.format(0)})
    repository.commit({"own.py": pick.format("len(node.unassigned) // 2")})
    ending = cli("versus", "s.toml", "HEAD~", "HEAD", "--json")
    assert regressions(json.loads(ending.out))[0][0] in ("visits", "checks")
    assert "Leaving out 1 run" in ending.err


@pytest.mark.slow
def test_our_own_kernel_is_rebuilt_for_each_revision(cli):
    repository = Repository(copy_project(Path("project").absolute()))
    repository.commit()
    plant(repository.folder / FC, "checks += size", "checks += size + 1")
    repository.commit()
    suite = 'instances = ["golomb:marks=4,length=7"]\nalgorithms = ["fc", "bt"]'
    Path("s.toml").write_text(f'repository = "project"\n[[experiment]]\n{suite}')
    verdicts = json.loads(cli("versus", "s.toml", "HEAD~", "HEAD", "--json").out)["verdicts"]
    assert [(v["kind"], v["algorithm"]) for v in verdicts if v["severity"] == "regression"] == [
        ("checks", "fc")
    ]


def test_a_mended_answer_is_green_and_no_answer_at_all_is_red(cli):
    repository = scripted_solver()
    Path("s.toml").write_text(
        Path("s.toml").read_text().replace('"queens:n=2", "queens:n=3"', '"queens:n=4"')
    )
    repository.commit({"solver.sh": QUEENS_4})
    cli.ok("versus", "s.toml", "HEAD~", "HEAD")
    repository.commit({"solver.sh": "exit 3"})
    ending = cli("versus", "s.toml", "HEAD", "HEAD")
    assert (ending.code, "nothing could be compared" in ending.out) == (1, True)
    assert "the same on both sides" in ending.out
