"""A user's file goes to outside solvers as it came, whether or not we can read it."""

import gzip
import hashlib
import json
import lzma
import shutil
from pathlib import Path

import pytest

from generators.xcsp3 import registry
from harness import api
from solver import Unsupported
from tests.support.solvers import mock, suite, xcsp3

ARRAY = '<array id="x" size="[3]">0..2</array>'
READABLE = xcsp3(
    f'<var id="unused">5..6</var>{ARRAY}', "<allDifferent>x[0] add(x[1],1) x[2]</allDifferent>"
)
STRETCH = "<stretch><list>x[]</list><values>0 1 2</values><widths>1..2 1..2 1..2</widths></stretch>"
BEYOND_US = xcsp3(ARRAY, STRETCH)


def says(values, names="x[]"):
    listed = f"<instantiation><list>{names}</list><values>{values}</values></instantiation>"
    return f"echo s SATISFIABLE; echo 'v {listed if names else values}'"


@pytest.mark.parametrize(
    ("spec", "name", "packing", "handed"),
    [
        (
            "{}",
            "my file.xml.lzma",
            lambda data: lzma.compress(data, lzma.FORMAT_ALONE),
            "my file.xml",
        ),
        ("{}", "a.xml", gzip.compress, "a.xml"),
        ("file:path={}", "a.cnf.gz", gzip.compress, "a.cnf"),
        ("file:path={}", "a.bin", bytes, "a.bin"),
    ],
)
@pytest.mark.slow
def test_the_bytes_and_the_name_are_kept_without_the_original(cli, spec, name, packing, handed):
    content = ("<!-- é -->\r\n" + READABLE).encode("utf-16")
    Path(name).write_bytes(packing(content))
    Path("got").mkdir()
    cli.ok("run", suite(spec.format(name), mock("a", """cp "$1" got; echo s UNSATISFIABLE""")))
    Path(name).unlink()
    cli.ok("db", "merge", "results.db", "--db", "all.db")
    for _ in range(2):
        assert {file.name: file.read_bytes() for file in Path("got").iterdir()} == {handed: content}
        shutil.rmtree("got")
        Path("got").mkdir()
        cli.ok("rerun", 1, "--db", "all.db")
    assert cli.sql("SELECT file_hash FROM instances") == [
        {"file_hash": hashlib.sha256(content).hexdigest()}
    ]


@pytest.mark.parametrize(
    ("script", "verified"),
    [
        (says("0 1 1"), 1),
        (says("* 0 1x2", "unused x[]"), 1),
        (says("1 1 0", "x[1..2] x[0]"), 1),
        (says("5 0 1 1", ""), 1),
        (says("0 1 1", ""), 1),
        (says("0 1 2"), 0),
        (says("7 0 1 1", "unused x[]"), 0),
        (says("0 1", "x[0..1]"), 0),
        (says("0 1 1", "y[]"), 0),
    ],
)
@pytest.mark.slow
def test_a_solution_is_checked_in_the_files_own_names(cli, script, verified):
    Path("i.xml").write_text(READABLE)
    assert cli("run", suite("i.xml", mock("a", script))).code == 1 - verified
    (row,) = cli.sql("SELECT * FROM results")
    assert row["verified"] == verified
    assert row["solution"] == ('{"x[0]": 0, "x[1]": 1, "x[2]": 1}' if verified else None)


def test_a_file_that_is_beyond_us_runs_all_the_same(cli):
    Path("a.xml").write_text(BEYOND_US)
    Path("b.xml").write_text(READABLE)
    cli.ok("run", suite("*.xml", "ct", mock("a", says("0 1 1"))), "--report", "site")
    ours, theirs, *others = cli.sql("SELECT * FROM results ORDER BY instance, ordering")
    assert (ours["status"], "line 2: <stretch>" in ours["message"]) == ("unsupported", True)
    assert (theirs["status"], theirs["verified"]) == ("sat", None)
    assert "unverified" in theirs["message"]
    assert json.loads(theirs["solution"]) == {"x[0]": 0, "x[1]": 1, "x[2]": 1}
    assert [row["verified"] for row in others] == [1, 1]
    assert ">Unverified<" in Path("site/cspbench/solvers.html").read_text()
    with pytest.raises(Unsupported, match="<stretch>"):
        api.load("xcsp3:file=a.xml")


def test_unverified_answers_are_cross_checked(cli):
    Path("a.xml").write_text(BEYOND_US)
    honest = (mock(label, "echo s UNSATISFIABLE") for label in "bc")
    ending = cli("run", suite("a.xml", mock("a", says("0 0 0")), *honest))
    assert (ending.code, "Disputed answer on" in ending.out) == (1, True)
    cli("compare")
    found = cli.sql("SELECT kind FROM verdicts WHERE severity = 'regression'")
    assert found == [{"kind": "disputed"}] * 3


@pytest.mark.parametrize(
    "content",
    [
        xcsp3(
            ARRAY,
            "<extension><list>x[0..1]</list><supports>({0,1},2)(1..2,0)</supports></extension>",
        ),
        xcsp3(
            ARRAY,
            '<extension type="hybrid-1"><list>x[0..1]</list><supports>(≠1,2)</supports></extension>',
        ),
        xcsp3('<var id="y">0..+infinity</var>', "<intension>gt(y,1)</intension>"),
        xcsp3('<var id="y" type="real">[0,1]</var>', "<intension>gt(y,0.5)</intension>"),
        xcsp3(ARRAY, "<intension>gt(sqrt(x[0]),1)</intension>"),
        "<instance><presentation/></instance>",
    ],
    ids=range(6),
)
def test_what_is_beyond_us_is_no_error(cli, content):
    Path("i.xml").write_text(content)
    assert "1 unsupported" in cli.ok("run", suite("i.xml", "ct"))


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (BEYOND_US[:-30].encode(), "not valid XML"),
        (lzma.compress(BEYOND_US.encode())[:-20], "cannot be unpacked"),
        (b"", "not valid XML"),
        (b"<html/>", "expected <instance"),
        (xcsp3(ARRAY, "<intension>lt(y,1)</intension>").encode(), "y is not declared"),
        (
            xcsp3(
                ARRAY, "<extension><list>x[]</list><supports>(0,1)</supports></extension>"
            ).encode(),
            "tuple of 3",
        ),
    ],
    ids=range(6),
)
def test_a_damaged_file_is_an_error_before_anything_runs(cli, content, cause):
    Path("a.xml").write_text(BEYOND_US)
    Path("b.xml").write_bytes(content)
    assert cause in cli.refuses("run", suite("*.xml", mock("a", says("0 1 1"))))


def test_a_change_in_our_reader_leaves_an_outside_solvers_history_alone(cli, monkeypatch):
    Path("i.xml").write_text(READABLE)
    suite("i.xml", "ct", mock("a", f"echo d NODES 5; {says('0 1 1')}"))
    cli.ok("nightly", "s.toml")
    monkeypatch.delitem(registry.READERS, "alldifferent")
    mock("a", f"echo d NODES 6; {says('0 1 1')}")
    verdicts = json.loads(cli("nightly", "s.toml", "--json").out)["verdicts"]
    assert [v["kind"] for v in verdicts if v["severity"] == "regression"] == [
        "unsupported",
        "nodes",
    ]


def test_unsupported_is_no_regression_unless_the_baseline_could_take_it(cli):
    def night(script):
        return cli("nightly", suite("queens:n=4", mock("a", script))).code

    scripts = ["echo s UNSUPPORTED"] * 2 + [says("1 3 0 2", ""), "echo s UNSUPPORTED"]
    assert list(map(night, scripts)) == [0, 0, 0, 1]


def test_our_time_includes_reading_wherever_there_is_a_file_or_a_rival(cli):
    large = "random:n=4,d=20,m=1,arity=4,tuples=100000"
    cli.ok("export", large, "--out", "i.xml")
    rival = mock("a", "echo s UNSUPPORTED")
    for entries in ((large, "bt"), (large, "bt", rival), ("i.xml", "bt")):
        cli.ok("run", suite(*entries))
    alone, beside, file = cli.sql(
        "SELECT * FROM results WHERE algorithm = 'bt' ORDER BY campaign_id"
    )
    assert [row["method"] for row in (alone, beside, file)] == ["stored", "read", "read"]
    assert alone["visits"] == beside["visits"]
    assert beside["total_seconds"] == beside["cpu_seconds"] + beside["setup_seconds"]
    # Only the text of the table, as it is parsed, takes this much.
    assert min(beside["peak_memory_mb"], file["peak_memory_mb"]) > alone["peak_memory_mb"] + 3


def test_only_an_instance_with_an_objective_can_be_optimized(cli):
    Path("i.xml").write_text(BEYOND_US)
    assert "no objective" in cli.refuses("run", suite("i.xml", "ct", goal="optimize"))
