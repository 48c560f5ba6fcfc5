import json
import subprocess
from pathlib import Path
from xml.etree import ElementTree

import pytest

from generators import GENERATORS
from harness import provenance
from harness.suites.loading import load_suite
from harness.verdicts.finding import Finding
from harness.verdicts.formats import as_junit, as_markdown
from harness.verdicts.judgements import Judgement
from solver.algorithms import ALGORITHMS
from solver.estimators import ESTIMATORS
from solver.orderings import ORDERINGS
from tests.support.commands import CSPBENCH
from tests.support.solvers import mock, suite

SUITE = (
    '[[experiment]]\ngoal = "all"\ninstances = ["golomb:marks=4,length=7"]\nalgorithms = ["fc"]\n'
)
OWN = SUITE + 'orderings = ["ff", "python:file=own.py,function=pick"]'


def pick(index):
    Path("own.py").write_text(f"def pick(node): return node.unassigned[{index}]")


def test_a_regression_from_green_to_red_to_accepted(cli):
    Path("s.toml").write_text(OWN)
    pick(0)
    assert "too little history" in cli.ok("nightly", "s.toml")
    pick("len(node.unassigned) // 2")
    night = cli(
        "nightly",
        "s.toml",
        "--junit",
        "out/j.xml",
        "--markdown",
        "out/m.md",
        "--report",
        "site",
        "--json",
    )
    verdicts = json.loads(night.out)["verdicts"]
    assert (night.code, verdicts[0]["kind"], verdicts[0]["ordering"][:6]) == (1, "visits", "python")
    assert verdicts[0]["after"] > verdicts[0]["before"]
    stored = cli.sql("SELECT kind, baseline_id FROM verdicts WHERE campaign_id = 2")
    assert stored == [{"kind": verdict["kind"], "baseline_id": 1} for verdict in verdicts]
    assert ElementTree.parse("out/j.xml").find("*/*/failure").get("type") == "visits"
    assert "| regression | visits |" in Path("out/m.md").read_text()
    assert Path("site/index.html").exists()
    assert [
        cli(*command).code for command in (("compare",), ("nightly", "s.toml"), ("compare", 2, 3))
    ] == [1, 1, 0]
    assert "between campaigns 1 and 2" in cli("compare").out
    cli.ok("accept", "--note", "middle first")
    assert cli.json("nightly", "s.toml")["baseline_id"] == 3
    rows = cli.sql("SELECT judgement, accepted_note FROM campaigns")
    assert [list(row.values()) for row in rows] == [
        ["green", None],
        ["red", None],
        ["red", "middle first"],
        ["green", None],
    ]


def test_a_bad_campaign_made_by_run_is_no_baseline(cli):
    for index in (0, "len(node.unassigned) // 2"):
        pick(index)
        cli.run(OWN)
    night = cli("nightly", "suite.toml")
    assert (night.code, "against campaign 1" in night.out) == (1, True)


def test_history_follows_content_not_names(cli):
    Path("a.col").write_text("p edge 2 1\ne 1 2")
    Path("b.col").write_text("c the same graph\np edge 2 1\ne 2 1")
    suite = '[[experiment]]\ninstances = ["colouring:file={}.col,colours=2", "queens:n=4"]'

    def kinds(name):
        Path("s.toml").write_text(suite.format(name))
        return {verdict["kind"] for verdict in cli.json("nightly", "s.toml")["verdicts"]} - {
            "no_history"
        }

    assert [kinds("a"), kinds("b")] == [set(), set()]
    Path("b.col").write_text("p edge 3 1\ne 1 2")
    assert kinds("b") == {"changed"}


@pytest.mark.parametrize("closed", ["> >(:) 2>&1", ">&-"])
@pytest.mark.slow
def test_the_exit_code_and_files_outlive_their_reader(cli, closed):
    name = suite("queens:n=4", mock("a", "exit 3"))
    command = f"{CSPBENCH} nightly {name} --junit j.xml --report site {closed}"
    assert subprocess.run(["bash", "-c", command], capture_output=True).returncode == 1
    assert Path("j.xml").exists()
    assert Path("site/index.html").exists()


def test_junit_cases_have_unique_names_and_failures_have_text():
    findings = [Finding(kind, "regression", "worse", "i") for kind in ("time", "time", "nodes")]
    cases = ElementTree.fromstring(as_junit(Judgement(1, "s", None, None, findings, []))).findall(
        "*/*"
    )
    assert len({case.get("name") for case in cases}) == 4
    assert [case.findtext("failure") for case in cases[1:]] == ["i: worse"] * 3


def test_the_summary_of_a_versus_fits_in_a_comment():
    findings = [Finding("nodes", "regression", "x" * 200, f"i{n}") for n in range(1000)]
    text = as_markdown(Judgement(2, "s", 1, None, findings, [], "b" * 40, "a" * 40, is_versus=True))
    shown = text.count("| regression |")
    assert (len(text) < 65_536, shown > 200, f"And {1000 - shown} more" in text) == (
        True,
        True,
        True,
    )


def test_a_mac_under_cron_is_the_same_machine(tmp_path, monkeypatch):
    for tool, says in (("ioreg", '"IOPlatformUUID" = "7"'), ("sysctl", "M2")):
        (tmp_path / tool).write_text(f"#!/bin/sh\necho '{says}'\n")
        (tmp_path / tool).chmod(0o755)
    monkeypatch.delenv("CSPBENCH_MACHINE", raising=False)
    monkeypatch.setattr("platform.system", lambda: "Darwin")
    monkeypatch.setattr(provenance, "SYSTEM_TOOLS", str(tmp_path))
    monkeypatch.setenv("PATH", str(tmp_path))
    in_a_shell = provenance.machine()
    monkeypatch.setenv("PATH", str(tmp_path / "elsewhere"))
    assert provenance.machine() == in_a_shell


def test_the_built_in_suite_covers_everything():
    experiments = load_suite("nightly").experiments
    for part, registry in (
        ("instances", GENERATORS),
        ("algorithms", ALGORITHMS),
        ("orderings", ORDERINGS),
        ("estimators", ESTIMATORS),
    ):
        used = {spec.name for experiment in experiments for spec in getattr(experiment, part)}
        for_others = {"minizinc", "flatzinc", "cnf", "wcnf", "opb", "file"}
        assert used == {spec.name for spec in registry} - {"python"} - for_others
