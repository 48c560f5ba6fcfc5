"""Folders, patterns, damaged files and a user's own format, as a suite names them."""

import bz2
import gzip
import lzma
import shutil
import time
from pathlib import Path

import numpy as np
import pytest

from generators import GENERATORS
from generators.formats import Format, WrongSolution
from generators.formats.base import Given, Unverified
from harness.workers.instance_files import _in_time
from tests.support.commands import ROOT
from tests.support.solvers import mock, suite, xcsp3

CNF = b"p cnf 1 1\n1 0\n"


@pytest.mark.parametrize(
    ("named", "found"),
    [("set", 6), ("set/", 6), ("set/**/*", 6), ("set/deep/*", 3), ("set/a*", 1)],
)
def test_a_folder_or_a_pattern_gives_the_instance_files_in_it(cli, named, found):
    Path("set/deep").mkdir(parents=True)
    files = {"a.cnf": CNF, "b.opb": b"+1 x1 >= 1;", "README.md": b"?", "expected.tsv": b"?"}
    files["c.xml"] = xcsp3('<var id="x">0 1</var>', "<intension>ne(x,0)</intension>").encode()
    for ending, packer in (("gz", gzip), ("xz", lzma), ("bz2", bz2)):
        files[f"deep/{ending}.cnf.{ending}"] = packer.compress(CNF)
    for name, content in files.items():
        Path("set", name).write_bytes(content)
    cli.ok("run", suite(named, mock("own", "echo s UNSATISFIABLE")))
    assert len(cli.sql("SELECT * FROM results")) == found


def test_a_folder_without_instances_is_refused(cli):
    Path("set").mkdir()
    Path("set/README.md").write_text("?")
    assert "set" in cli.refuses("run", suite("set", mock("own", "")))


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("a.cnf", "p cnf 2 2\n1 0\n2 x 0\n"),
        ("a.wcnf", "c\nh 1 0\n4 2"),
        ("a.opb", "*\n+1 x1 >= 1;\n+1 x2 >= ;\n"),
        ("a.fzn", "var 1..2: x;\n\nconstraint int_le(x, y);\nsolve satisfy;\n"),
    ],
)
def test_a_damaged_file_is_refused_with_its_line_before_anything_runs(cli, name, text):
    Path(name).write_text(text)
    cause = cli.refuses("run", suite(name, mock("own", "touch ran")))
    assert (name in cause, "line 3" in cause) == (True, True)


@pytest.mark.parametrize("instance", ["path.col", "file:path=path.col,sense=minimize"])
def test_the_example_of_a_format_catches_a_colouring_with_one_colour(cli, instance):
    shutil.copy(ROOT / "examples/own_format.py", ".")
    Path("path.col").write_text("p edge 3 2\ne 1 2\ne 2 3\n")
    colourings = {"flat": "0 0 0", "right": "0 1 0", "proud": "0 1 2"}
    solvers = [
        mock(name, f"echo s OPTIMUM FOUND; echo v {own}") for name, own in colourings.items()
    ]
    top = 'plugins = ["own_format.py"]'
    assert cli("nightly", suite(instance, *solvers, top=top, goal="optimize")).code == 1
    rows = {row["solver"]: row for row in cli.sql("SELECT * FROM answers")}
    assert [rows[name]["ending"] for name in colourings] == ["refuted", "sat", "refuted"]
    assert "vertices 1 and 2 have the same colour" in rows["flat"]["reason"]
    assert rows["right"]["scored_objective"] == 2


def test_the_docs_show_that_example_as_it_is():
    assert (ROOT / "examples/own_format.py").read_text() in (ROOT / "docs/formats.md").read_text()


def test_the_seeds_of_an_ordering_are_one_configuration(cli):
    cli.run(
        '[[experiment]]\ninstances = ["queens:n=6"]\nalgorithms = ["fc"]\norderings = ["ff", { name = "dvos", seed = [1, 2, 3] }]'
    )
    rows = cli.sql("SELECT configuration, trials FROM standings ORDER BY trials")
    assert [list(row.values()) for row in rows] == [["fc ff", 1], ["fc dvos", 3]]


def own_checker(body):
    class Own(Format):
        name = "own"

        def check(self, *_):
            return body()

    return Own(file="a")


def test_a_users_checker_may_say_no_with_numpy_or_never_return(cli):
    Path("a").write_text("?")
    given = Given((Path("a"),))
    with pytest.raises(WrongSolution):
        own_checker(lambda: np.all([0])).checker(given)("1")
    with pytest.raises(Unverified, match="no answer"):
        _in_time(own_checker(lambda: time.sleep(60)).checker(given), "1", 0.01)


@pytest.mark.parametrize(
    ("text", "right", "wrong"),
    [
        ("+1 x1 * x2 >= 1;\n+1 x3 >= 1;", "x1 x2 x3", "x1 -x2 x3"),
        ("+1 x1-1 x2>=1;", "x1 -x2", "x1 x2"),
        ("+1 a-1 * a remark\n +1 b >= 2;", "a-1 b", "-a-1 b"),
    ],
)
def test_stars_and_hyphens_in_opb(cli, text, right, wrong):
    Path("a.opb").write_text(text)
    check = GENERATORS.parse("a.opb").checker(Given((Path("a.opb"),)))
    assert len(check(right).solution) == len(right.split())
    with pytest.raises(WrongSolution):
        check(wrong)
