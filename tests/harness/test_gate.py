"""A team's policy, its waivers, and who is told."""

import json
import resource
import subprocess
from pathlib import Path
from xml.etree import ElementTree

import pytest

from harness.cli import notifying
from harness.suites.gate import Gate
from tests.support.commands import CSPBENCH
from tests.support.nights import Nights, only
from tests.support.repositories import regressions, script, scripted_solver


def checks(*values):
    """For bt, on the first instances."""
    return lambda run: only("bt", checks=(*values, *[900] * 5)[int(run.key.content_hash)])(run)


def test_rises_within_the_tolerance_are_notes_until_they_add_up():
    nights = Nights(tolerance=0.02)
    assert [nights.add(checks(n)) for n in (1000, 1020, 1005, 1020)] == [
        [],
        [],
        [("checks", "improvement", "i0", "bt")],
        [],
    ]
    assert ("checks", "i0") in nights.notes()
    assert nights.add(checks(1021)) == [("checks", "regression", "i0", "bt")]
    assert (nights.latest[0].caveat, nights.latest[0].before, nights.latest[0].since_id) == (
        "drift",
        1000,
        1,
    )
    nights.campaigns[-1].is_accepted = True
    assert nights.add(checks(1040)) == []


def test_the_total_decides_and_its_small_rises_add_up_too():
    nights = Nights(by_total=True, tolerance=0.02)
    nights.add()
    assert nights.add(checks(300, 905, 905)) == [("checks", "improvement", None, "bt")]
    [total] = (t for t in nights.totals if t[:2] == ("bt ff", "checks"))
    assert total[2:] == (pytest.approx((905**2 / 3 / 900**2) ** 0.2), 1, 2, 5)
    # A new instance makes no step.
    assert nights.add(checks(320, 905, 905), instances=range(6)) == []
    assert nights.add(checks(340, 905, 905), instances=range(6)) == [
        ("checks", "regression", None, "bt")
    ]
    assert nights.latest[0].caveat == "drift"
    assert nights.add(checks(900, 905, 905)) == [("checks", "regression", None, "bt")]


@pytest.mark.parametrize(("factors", "is_red"), [((1.5, 0.5), False), ((3, 1), True)])
def test_time_goes_by_the_total_too(factors, is_red):
    def change(run):
        factor = (*factors, 1, 1, 1)[int(run.key.content_hash)]
        return only("bt", cpu_seconds=lambda seconds: seconds * factor)(run)

    nights = Nights(noise=0.01, by_total=True)
    for _ in range(7):
        nights.add()
    assert [f for f in nights.add(change) if f[1] == "regression"] == [
        ("time", "regression", None, "bt")
    ] * is_red


def test_an_exempt_instance_is_judged_on_answers_and_errors_only():
    nights = Nights(exempt=["i[01]"])
    for _ in range(4):
        nights.add()
    assert nights.add(only("bt", "i0", checks=9000, cpu_seconds=4)) == []
    assert nights.add(only("bt", "i1", status="timeout")) == []
    assert nights.add(only("bt", "i0", status="error")) == [("error", "regression", "i0", "bt")]
    assert ("wrong_answer", "regression", "i0", "bt") in nights.add(
        only("bt", "i0", status="unsat", verified=None)
    )
    gate = Gate(exempt=["hard/*", "b.cnf", "queens:*"])
    specs = ("xcsp3:file=$D/hard/a.xml", "cnf:file=x/b.cnf", "queens:n=4", "cnf:file=ab.cnf")
    assert list(map(gate.exempts, specs)) == [True, True, True, False]


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("tolerance = 2", "0.02 for 2%"),
        ('judge = "all"', "total"),
        ('notify = "mail"', "list"),
        ("tolerence = 0", "tolerance"),
    ],
)
def test_a_mistake_in_the_policy(cli, line, cause):
    Path("s.toml").write_text(f'[[experiment]]\ninstances = ["queens:n=4"]\n[gate]\n{line}')
    said = cli.refuses("nightly", "s.toml")
    assert "line 4" in said
    assert cause in said


def with_gate(lines):
    repository = scripted_solver()
    Path("s.toml").write_text(f"{Path('s.toml').read_text()}[gate]\n{lines}\n")
    return repository


def judged(cli, *arguments):
    ending = cli(*arguments, "--json", *["--budget", 1] * (arguments[0] != "compare"))
    judgement = json.loads(ending.out)
    assert ending.code == (judgement["judgement"] == "red")
    return judgement


@pytest.mark.slow
def test_versus_heeds_the_policy_and_leads_with_the_overall_ratio(cli):
    repository = with_gate('judge = "total"')
    repository.commit(script(4, on_three=7))
    ending = cli(
        "versus", "s.toml", "HEAD~", "HEAD", "--budget", 1, "--markdown", "m.md", "--junit", "j.xml"
    )
    lead = "Overall: nodes 0.663 times (1 won, 1 lost, of 2)"
    assert (ending.code, ending.out.splitlines()[1][: len(lead)]) == (0, lead)
    assert Path("m.md").read_text().splitlines()[2].startswith(lead)
    # What Jenkins' junit-10.xsd requires and allows.
    [suite] = ElementTree.parse("j.xml").getroot()
    assert set(suite.attrib) == {"name", "tests", "failures", "errors", "skipped"}
    assert {tuple(sorted(case.attrib)) for case in suite} == {("classname", "name")}
    assert {part.tag for case in suite for part in case} <= {"failure", "skipped", "system-out"}


@pytest.mark.slow
def test_a_trailer_is_heeded_in_review_and_on_the_night_after_the_merge(cli):
    repository = with_gate("")
    judged(cli, "nightly", "s.toml")
    repository.git("switch", "--create", "topic")
    repository.commit({"README": "harmless"})
    repository.commit(script(20), "Check more\n\nBench-Accept: it finds\n  more bugs")
    review = judged(cli, "versus", "s.toml", "main", "topic")
    assert review["judgement"] == "green"
    assert "10 to 20 nodes (+10); accepted: it finds more bugs" in review["verdicts"][0]["message"]
    repository.git("switch", "main")
    repository.git("merge", "--no-ff", "--message", "Merge", "topic")
    night = judged(cli, "nightly", "s.toml")
    assert (night["judgement"], night["accepted_note"][:18]) == ("green", "it finds more bugs")
    assert judged(cli, "nightly", "s.toml")["judgement"] == "green"
    repository.commit(script(21))
    assert judged(cli, "nightly", "s.toml")["judgement"] == "red"


@pytest.mark.slow
def test_a_trailer_covers_neither_another_commit_nor_a_fault(cli):
    repository = with_gate("")
    base = repository.git("rev-parse", "HEAD")
    repository.commit(script(10, on_three=5), "Not meant, though it speaks of Bench-Accept: here")
    repository.commit(script(20, on_three=5), "Meant\n\nBench-Accept: reason")
    assert regressions(judged(cli, "versus", "s.toml", base, "HEAD")) == [("nodes", "queens:n=3")]
    assert cli.sql("SELECT DISTINCT side FROM reruns ORDER BY 1") == [
        {"side": "base"},
        {"side": "new"},
    ]
    for text, kind in (("exit 1", "error"), ("echo v 0 1; echo s SATISFIABLE", "wrong_answer")):
        repository.git("reset", "--hard", base)
        repository.commit({"solver.sh": text}, "Broken\n\nBench-Accept: reason")
        judgement = judged(cli, "versus", "s.toml", base, "HEAD")
        assert (kind, "queens:n=2") in regressions(judgement)
        assert judgement["accepted_note"] is None


def costs(repository, message="Unmeant", **files):
    """Its nodes are the sum of these files."""
    solver = "echo d NODES $(($(cat $(dirname $0)/*.n) 0)); echo s UNSATISFIABLE"
    return repository.commit(
        {"solver.sh": solver} | {f"{k}.n": f"{v} +" for k, v in files.items()}, message
    )


@pytest.mark.slow
def test_the_total_of_a_steady_counter_stays_steady(cli):
    repository, colours = with_gate('judge = "total"\ntolerance = 0.005'), []
    for nodes in (1000, 990, 994, 998):
        costs(repository, a=nodes)
        colours.append(judged(cli, "nightly", "s.toml")["judgement"])
    assert colours == ["green", "green", "green", "red"]


@pytest.mark.slow
def test_merges_and_reverts_beside_a_trailer(cli):
    def colour(base):
        return judged(cli, "versus", "s.toml", base, "HEAD")["judgement"]

    repository, meant = with_gate(""), "Meant\n\nBench-Accept: reason"
    first = costs(repository, a=1000)
    second = costs(repository, meant, b=100)
    repository.git("switch", "--create", "topic", first)
    costs(repository, c=50)
    costs(repository, meant, d=10)
    assert colour(first) == "red"
    costs(repository, c=0)
    repository.git("merge", "--message", "Update", "main")
    assert colour(second) == "green"
    repository.git("switch", "main")
    repository.git("merge", "--no-ff", "--no-commit", "topic")
    costs(repository, "Merge, with a change of its own", e=500)
    assert colour(second) == "red"


@pytest.mark.slow
def test_a_trailer_accepts_neither_an_earlier_run_nor_uncommitted_work(cli):
    repository = with_gate("")
    costs(repository, a=1000)
    judged(cli, "nightly", "s.toml")
    costs(repository, b=500)
    costs(repository, "Meant\n\nBench-Accept: reason", c=1)
    cli.ok("run", "s.toml")
    assert judged(cli, "nightly", "s.toml")["judgement"] == "red"
    costs(repository, b=0)
    Path("solver/a.n").write_text("5000 +")
    assert judged(cli, "nightly", "s.toml")["judgement"] == "red"
    assert cli.sql("SELECT * FROM campaigns WHERE accepted_at") == []


@pytest.mark.slow
def test_the_team_hears_of_red_nights_and_of_their_end(cli):
    repository = with_gate(
        """notify = ["sh", "-c", "echo noise; (echo $CSPBENCH_JUDGEMENT; cat) > told"]"""
    )
    told = []
    for nodes in (10, 11, 11, 10, 10):
        Path("told").write_text("")
        repository.commit(script(nodes), f"Take {nodes} for @all")
        if len(told) == 3:
            cli.ok("run", "s.toml")
        judged(cli, "nightly", "s.toml")
        told.append(Path("told").read_text())
    assert [text.partition("\n")[0] for text in told] == ["", "red", "red", "green", ""]
    assert "It has been red since campaign 2" in told[2]
    assert told[2].count(r"Take 11 for \@all (test)") == 2
    assert "It had been red since campaign 2" in told[3]


@pytest.mark.parametrize(
    ("command", "said"),
    [
        ('"no-such-program"', "cannot be run"),
        ('"sh", "-c", "echo no; exit 3"', "code 3: no"),
        ('"sleep", "60"', "stopped"),
    ],
)
def test_a_notifier_in_trouble_changes_no_verdict(cli, monkeypatch, command, said):
    monkeypatch.setattr(notifying, "SECONDS", 1)
    with_gate(f"notify = [{command}]").commit({"solver.sh": "exit 1"})
    ending = cli("nightly", "s.toml")
    assert (ending.code, said in ending.err) == (1, True)


@pytest.mark.slow
def test_accept_says_what_it_accepts_and_loses_no_note(cli):
    repository = with_gate("")
    for nodes in (10, 11):
        repository.commit(script(nodes))
        judged(cli, "nightly", "s.toml")
    assert "10 to 11 nodes" in cli.ok("accept", "--note", "first")
    repository.commit(script(12))
    judged(cli, "versus", "s.toml", "HEAD~", "HEAD")
    assert "Bench-Accept" in cli.refuses("accept", "--note", "meant for the versus")
    for note in (["--note", "second"], ["--note", "first"], []):
        cli.ok("accept", 2, *note)
    assert cli.sql("SELECT accepted_note AS n FROM campaigns WHERE accepted_at") == [
        {"n": "first; second"}
    ]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("kilobytes", "command", "named"),
    [
        (100, "report --out site", "site"),
        (4, "export queens:n=40 --out q.xml", "q.xml"),
        (8, "run suite.toml --db n.db", "/"),
    ],
)
def test_a_full_disk_names_the_file(cli, kilobytes, command, named):
    cli.run('[[experiment]]\ninstances = ["queens:n=6"]')
    ending = subprocess.run(
        [CSPBENCH, *command.split()],
        capture_output=True,
        text=True,
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (1024 * kilobytes,) * 2),
    )
    assert (ending.returncode, named in ending.stderr or "n.db" in ending.stderr) == (2, True)
