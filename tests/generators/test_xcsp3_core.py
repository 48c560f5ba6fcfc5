"""Every form of XCSP3-core against brute force: read, searched, stored, and exported."""

import random
import re
from itertools import product

import pytest

from generators import generate
from generators.xcsp3.writing import xcsp3_lines
from harness.packing.blobs import compress
from harness.packing.problems import pack, unpack
from solver import InputError, solutions, solve
from solver.decomposition import builder, variables
from solver.model import domain
from solver.model.checker import find_violation
from tests.support.core_forms import FORMS, Maker, objective, tag, valuer
from tests.support.solvers import xcsp3

NAMES = ["x[0]", "x[1]", "x[2]", "y"]
ALGORITHMS = [
    "bt",
    "fc",
    "gac3",
    "gac3:u=2",
    "gac2001",
    "gac7",
    "ct",
    "cp",
    "cp:learn=always,restarts=luby",
    "bt:cbj=true",
    "fc:cbj=true",
    "gac7:cbj=true",
    "ct:cbj=true",
]
ORDERINGS = ["static", "ff", "ff+deg", "ff/deg", "ff/con", "dom/wdeg", "dvos"]
each_form = pytest.mark.parametrize("name", FORMS)


@pytest.fixture
def read(tmp_path):
    def read(text):
        (tmp_path / "i.xml").write_text(text)
        return generate("i.xml", tmp_path)

    return read


@pytest.fixture
def all_is_large(monkeypatch):
    """Then small problems take the ways of large expressions and of wide ranges."""
    monkeypatch.setattr(builder, "SMALL_PRODUCT", 2)
    monkeypatch.setattr(variables, "_DIGIT_BITS", 1)
    for module in (builder, variables):
        monkeypatch.setattr(module, "WIDE", 3)
    monkeypatch.setattr(domain.Domain, "is_wide", property(lambda self: len(self) > 3))


def case(name, seed, has_objective=False):
    """The file, its solutions, and its optimum."""
    rng = random.Random(f"{name}{seed}")
    maker = Maker(rng, NAMES)
    own = rng.choice([[-1, 0, 1, 2], [0, 1, 2], [0, 1], [-2, 0, 1, 3]])
    (xml, holds), (aim, best, value) = FORMS[name](maker), objective(maker)
    declared = tag("array", own, id="x", size="[3]") + tag("var", "-1..2", id="y")
    every = tag("sum", tag("list", NAMES), tag("condition", "(ge,-99)"))
    tuples = (dict(zip(NAMES, t, strict=True)) for t in product(own, own, own, range(-1, 3)))
    found = [values for values in tuples if holds(valuer(values))]
    optimum = best((value(valuer(values)) for values in found), default=None)
    return xcsp3(declared, xml + every, aim * has_objective), found, optimum


def is_same(problem, found, algorithm):
    return sorted(tuple(s.values()) for s in solutions(problem, algorithm)) == [
        tuple(s.values()) for s in found
    ]


@each_form
def test_solutions_equal_brute_force(read, name):
    counts = set()
    for seed in range(22):
        text, found, _ = case(name, seed)
        problem = read(text)
        assert len(problem.constraints) == 2, "it is kept whole"
        assert is_same(problem, found, ALGORITHMS[seed % len(ALGORITHMS)]), text
        tuples = product(*(variable.domain.values.tolist() for variable in problem.variables))
        assert sum(find_violation(problem, t) is None for t in tuples) == len(found), text
        counts.add(len(found))
    assert len(counts) > 2


@each_form
def test_large_expressions_and_wide_ranges_keep_solutions_and_optima(read, name, all_is_large):
    for seed in range(100, 108):
        text, found, optimum = case(name, seed, has_objective=True)
        assert is_same(read(text), found, "ct"), text
        assert solve(read(text)).objective == optimum, text


@each_form
def test_optima_survive_every_algorithm_storing_and_exporting(read, name):
    for seed in range(200, 210):
        text, found, optimum = case(name, seed, has_objective=True)
        content_hash, blobs = pack(read(text))
        stored = unpack(content_hash, {key: compress(data) for key, data in blobs.items()})
        assert pack(stored).content_hash == content_hash
        for problem in (stored, read("".join(xcsp3_lines(stored)))):
            rng = random.Random(text)
            result = solve(problem, rng.choice(ALGORITHMS), rng.choice(ORDERINGS))
            assert (result.objective, result.optimal) == (optimum, bool(found) or None), text
            assert solve(problem, all_solutions=True).solutions == len(found), text


@each_form
def test_constraints_of_one_shape_are_each_on_their_own_variables(read, name):
    """Only the first of a shape is really read, whether it is in a group or stands alone."""
    for seed in range(4):
        rng = random.Random(seed)
        xml, holds = FORMS[name](Maker(rng, NAMES))
        turns = [
            dict(zip(NAMES, rng.choices(NAMES, k=4) if i else NAMES, strict=True)) for i in range(4)
        ]
        turns += [dict(zip(NAMES, rng.sample(NAMES, 4), strict=True)) for _ in range(2)]

        def renamed(names, xml=xml):
            return re.sub(r"x\[\d\]|\by\b", lambda found: names[found[0]], xml)

        template = renamed({name: f"%{place}" for place, name in enumerate(NAMES)})
        count = max(map(int, re.findall(r"%(\d)", template)), default=-1) + 1
        group = tag(
            "group", template, *(tag("args", list(turn.values())[:count]) for turn in turns)
        )
        declared = tag("array", "0..2", id="x", size="[3]") + tag("var", "0..2", id="y")
        for body in ("".join(map(renamed, turns)), group):
            problem = read(xcsp3(declared, body + tag("allEqual", NAMES)))
            for values in rng.sample(list(product(range(3), repeat=4)), 12):
                named = dict(zip(NAMES, values, strict=True))
                expected = [
                    bool(holds(valuer({n: named[turn[n]] for n in NAMES}))) for turn in turns
                ]
                assert [
                    c.relation.holds([values[i] for i in c.scope]) for c in problem.constraints[:-1]
                ] == expected, body


_HOSTILE = [
    "",
    "0",
    "-1",
    "99999999999",
    "2147483647",
    "1152921504606846976",
    "9" * 19,
    "x[]",
    "x[9]",
    "y",
    "*",
    "(",
    ")",
    ",",
    "%0",
    "1..0",
    "{}",
    "div(y,0)",
    "0x0",
    "a",
]


@each_form
def test_a_mutated_file_gives_an_answer_or_one_line(read, name):
    endings = set()
    for seed in range(40):
        rng = random.Random(seed)
        pieces = re.split(r"([ ,()\"])", case(name, seed % 8, has_objective=seed % 2)[0])
        places = [
            place for place, piece in enumerate(pieces) if re.fullmatch(r"[\w\[\].*-]+", piece)
        ]
        for place in rng.sample(places, rng.randint(1, 2)):
            pieces[place] = rng.choice(_HOSTILE)
        try:
            result = solve(read("".join(pieces)), rng.choice(ALGORITHMS), time_limit=0.05)
        except InputError as error:
            endings.add("refused" if "\n" not in str(error) else str(error))
        else:
            endings.add(
                "answered" if result.status in ("sat", "unsat", "timeout") else result.message
            )
    assert endings == {"refused", "answered"}
