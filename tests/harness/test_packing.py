import io
import zlib
from pathlib import Path

import pytest

from generators import generate
from harness import api
from harness.errors import StoreError
from harness.packing.blobs import compress, join_blobs, split_blobs
from harness.packing.problems import pack, unpack
from solver import Problem, Table
from tests.support.problems import brute_force, mixed_problem


def stored(problem):
    content_hash, blobs = pack(problem)
    joined = join_blobs({name: compress(data) for name, data in blobs.items()})
    return content_hash, split_blobs(io.BytesIO(joined))


def test_a_stored_problem_comes_back_the_same():
    for problem in (mixed_problem(seed, space=200) for seed in range(150)):
        restored = unpack(*stored(problem))
        assert brute_force(restored) == brute_force(problem)
        assert pack(restored) == pack(problem)


def test_symbols_and_layout_come_back():
    problem = generate("crossword:size=5")
    restored = unpack(*stored(problem))
    assert restored.layout == problem.layout
    assert restored.variables[0].domain.show(25) == "z"


def test_the_hash_ignores_which_objects_were_shared():
    def content_hash(*tables):
        problem = Problem()
        x = problem.add_variable("x", range(3))
        for table in tables:
            problem.add_constraint(table, [x])
        return pack(problem).content_hash

    one = Table([[1], [2]])
    assert content_hash(one, one) == content_hash(one, Table([[2], [1]]))
    assert content_hash(one, one) != content_hash(one, Table([[2]]))


def test_damage_is_noticed():
    content_hash, blobs = stored(generate("queens:n=4"))
    altered = zlib.decompress(blobs[content_hash]).replace(b"ne(", b"eq(")
    with pytest.raises(StoreError, match="damaged"):
        unpack(content_hash, {content_hash: compress(altered)})


def test_a_name_gives_what_was_last_stored_under_it(tmp_path):
    for size in (2, 3, 2):
        problem = Problem()
        problem.add_variable("x", range(size))
        api.store(problem, "mine", tmp_path / "results.db")
        assert len(api.load("mine", tmp_path / "results.db").variables[0].domain) == size


def test_a_spec_gives_what_its_file_last_held_even_after_a_merge(cli):
    def store_with(vertices, database):
        Path("g.col").write_text(f"p edge {vertices} 1\ne 1 2")
        cli.ok("generate", spec, "--db", database)

    spec = "colouring:file=g.col,colours=2"
    store_with(2, "results.db")
    cli.run(f'[[experiment]]\ninstances = ["{spec}"]')
    for vertices in (3, 2):
        store_with(vertices, "results.db")
        assert len(api.load(spec).variables) == vertices
    for vertices in (2, 4, 4, 4, 4):
        store_with(vertices, "all.db")
    cli.ok("db", "merge", "results.db", "--db", "all.db")
    assert len(api.load(spec, "all.db").variables) == 2
