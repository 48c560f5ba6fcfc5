"""CNF, WCNF and OPB: reading them as they are found, and checking their solutions exactly."""

import bz2
import gzip
import lzma
import random
from functools import partial
from itertools import product

import pytest

from generators import GENERATORS
from generators.formats.base import Given, Incomplete, NoSolution, WrongSolution
from generators.text_files import FileError
from tests.support import boolean


@pytest.fixture
def checker(tmp_path):
    def checker(ending, content):
        path = tmp_path / f"i.{ending}"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        spec = GENERATORS.parse(path.name)
        spec.collect(tmp_path)
        return spec.checker(Given((path,)))

    return checker


@pytest.mark.parametrize(
    "make",
    [boolean.cnf, boolean.wcnf, boolean.opb]
    + [partial(make, scale=2**63 + 1) for make in (boolean.wcnf, boolean.opb)],
    ids=["cnf", "wcnf", "opb", "large wcnf", "large opb"],
)
def test_every_assignment_is_ruled_as_brute_force_has_it(checker, make):
    seen = set()
    for seed in range(60):
        made = make(random.Random(seed))
        check, solutions = checker(made.ending, made.text), made.solutions()
        for values in product((0, 1), repeat=len(made.names)):
            seen.add(values in solutions)
            printed = made.printed(values) + " 0" * (made.ending == "cnf" or seed % 2)
            if made.ending == "wcnf" and seed % 3 == 0:
                printed = "".join(map(str, values))
            if values in solutions:
                assert check(printed).objective == (solutions[values] if made.best else None)
            else:
                with pytest.raises(WrongSolution, match="is violated"):
                    check(printed)
    assert seen == {True, False}


@pytest.mark.parametrize(
    ("ending", "pack"),
    [("cnf.gz", gzip.compress), ("CNF.xz", lzma.compress), ("cnf.bz2", bz2.compress)],
)
def test_a_packed_file_is_known_by_its_inner_ending(checker, ending, pack):
    check = checker(ending, pack(b"p cnf 2 2\n1 0\n-1 2 0\n"))
    assert check("1 2 0").solution == {"1": 1, "2": 1}
    with pytest.raises(WrongSolution, match=r"clause 2 \(-1 2\) is violated"):
        check("1 -2 0")


@pytest.mark.parametrize(
    ("ending", "text", "line", "cause"),
    [
        ("cnf", "", 1, "no `p` line"),
        ("cnf", "c a\n1 2 0\n", 2, "expected `p cnf"),
        ("cnf", "c a\np cnf 2\n1 2 0\n", 2, "expected `p cnf"),
        ("cnf", "p wcnf 2 1\n1 2 0\n", 1, "expected `p cnf"),
        ("cnf", "p cnf 2 2\n1 2 0\n-1 x 0\n", 3, "not 'x'"),
        ("cnf", "p cnf 2 2\n1 2 0\n\n1-2 0\n", 4, "not '1-2'"),
        ("cnf", "p cnf 2 2\n1 - 2 0\n", 2, "not '-'"),
        ("cnf", "p cnf 2 2\n1.5 0\n", 2, "not '1.5'"),
        ("cnf", "p cnf 2 2\nh 1 0\n", 2, "not 'h'"),
        ("cnf", "p cnf 2 2\r\n1 2 0\r\n-1 2\r\n\r\n", 3, "cut short"),
        ("cnf", "p cnf 2 2\n1 2 0\n%\n-1 0\n", 3, "not '%'"),
        ("cnf", "p cnf 2 1\n1 2 0\np cnf 2 1\n", 3, "not 'p'"),
        ("cnf", f"p cnf 2 1\n1 0\n{'9' * 20} 0\n", 3, "too large a variable"),
        ("wcnf", "h 1 0\n-3 1 0\n", 2, "cannot be negative"),
        ("wcnf", "h 1 2\nh 1 0\n", 2, "does not end in 0"),
        ("wcnf", "h 1 0\n0.5 1 0\n", 2, "not '0.5'"),
        ("wcnf", f"h 1 0\n{'9' * 5000} 1 0\n", 2, "digits"),
        ("opb", "+1 x1 >= 1;\n+1 x2 >= 1\n+1 x1 >= 0;", 2, "expected `;`"),
        ("opb", "* a\n+1 x1 +1 >= 1;", 2, "a variable"),
        ("opb", "+1 x1 >= 1;\n+1.5 x1 >= 1;", 2, "not '+1.5'"),
        ("opb", "+1 x1 >= 1;\n+1 x1 >=", 2, "the end of the file"),
        ("opb", "min: +1 x1;\nmax: +1 x1;", 2, "a second objective"),
        ("opb", "* nothing", 1, "no constraint"),
    ],
    ids=lambda value: str(value)[:24],
)
def test_a_damaged_file_is_refused_with_its_line(checker, ending, text, line, cause):
    with pytest.raises(FileError, match=f"i.{ending}, line {line}: ") as refusal:
        checker(ending, text)
    assert cause in str(refusal.value)


CNF, WCNF, OPB = (
    "p cnf 3 2\n1 2 0\n-1 3 0\n",
    "h 1 2 0\n3 -1 0\n5 3 0\n",
    "min: 2 a 3 b;\n1 a 1 b >= 1;",
)


@pytest.mark.parametrize(
    ("ending", "text", "printed", "expected"),
    [
        ("cnf", CNF, "1 3 0", None),
        ("cnf", CNF, "1 -3 0 -1 2 99 0", None),
        ("cnf", CNF, "1 2", Incomplete),
        ("cnf", CNF, "0", Incomplete),
        ("cnf", CNF, "1 -1 2 3 0", WrongSolution),
        ("cnf", CNF, "", NoSolution),
        ("cnf", CNF, "x1 x3", NoSolution),
        ("cnf", "p cnf 0 0\n", "0", None),
        ("cnf", "p cnf 0 1\n0\n", "0", WrongSolution),
        ("wcnf", WCNF, "10 0", 8),
        ("wcnf", WCNF, "1 3 0", 3),
        ("wcnf", WCNF, "10", Incomplete),
        ("wcnf", "p wcnf 1 2\n4 1 0\n9 -1 0\n", "-1", 4),
        ("opb", OPB, "a ~b", 2),
        ("opb", OPB, "a", Incomplete),
        ("opb", OPB, "a -a b", WrongSolution),
        ("opb", OPB, "garbage", NoSolution),
        ("opb", "+2*x1 -1 * x2 +3 x1*x2 != 4 ;", "1 2 0", WrongSolution),
        ("opb", "min: ;\n+2*x1 -1 * x2 != 4 ;", "x1 x2", 0),
    ],
)
def test_what_solvers_print(checker, ending, text, printed, expected):
    check = checker(ending, text)
    if isinstance(expected, type):
        with pytest.raises(expected) as fault:
            check(printed)
        assert type(fault.value) is expected
    else:
        assert check(printed).objective == expected
