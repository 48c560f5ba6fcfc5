"""Side by side with other solvers, in one run, with the answers cross-checked. Times include set-up.

Ours has no options.
"""

import importlib.util
import re
import time
from pathlib import Path
from statistics import geometric_mean

import pytest

from generators import GENERATORS, generate
from harness.packing.blobs import compress
from harness.packing.problems import pack, unpack
from solver import solve
from solver.configuration import Configuration
from tests.benchmarks.peers.gecode import compile_gecode, run_gecode
from tests.benchmarks.peers.in_python import run_ortools, run_python_constraint

WORDS = Path("/usr/share/dict/american-english")
RANDOM = "random:n=30,d=25,m=40,arity=4,tuples=5000,seed={}"
BLANK = "crossword:grid={},words=words,distinct=false"
WORK = {
    "headline": [
        ("queens:n=13", "all"),
        ("golomb:marks=10,length=54,model=differences", "all"),
        (RANDOM.format(1), "all"),
        (BLANK.format("5x7"), "first"),
        (BLANK.format("4x4"), "all"),
    ],
    "other seeds and sizes": [
        ("queens:n=12", "all"),
        ("golomb:marks=11,length=66,model=differences", "all"),
        (RANDOM.format(2), "all"),
        ("random:n=22,d=15,m=47,arity=3,tuples=850,seed=1", "all"),
        (BLANK.format("6x6"), "first"),
        (BLANK.format("3x5"), "all"),
    ],
}


@pytest.fixture(scope="module")
def gecode(tmp_path_factory):
    return compile_gecode(tmp_path_factory.mktemp("gecode")) or pytest.skip("install libgecode-dev")


@pytest.fixture
def files(tmp_path):
    if not WORDS.exists():
        pytest.skip("install wamerican")
    (tmp_path / "words").write_text(
        "\n".join(re.findall("^[a-z]+$", WORDS.read_text(), re.MULTILINE))
    )
    for size in ("5x7", "4x4", "6x6", "3x5"):
        (tmp_path / size).write_text(("." * int(size[2]) + "\n") * int(size[0]))
    return tmp_path


def race(gecode, folder, instance, goal):
    spec = GENERATORS.parse(instance)
    problem, ours, theirs = generate(spec, folder), [], []
    for _ in range(3):
        result = solve(problem, all_solutions=goal == "all")
        solutions, *seconds = run_gecode(gecode, spec, problem, goal)
        assert solutions == result.solutions
        ours.append(result.setup_seconds + result.cpu_seconds)
        theirs.append(sum(seconds))
    line = f"{instance}: {result.solutions:,} solutions; ours {min(ours):.3f} s; Gecode {min(theirs):.3f} s ({min(theirs) / min(ours):.2f} times)"
    if importlib.util.find_spec("ortools"):
        solutions, seconds = run_ortools(spec, problem, goal)
        assert solutions == result.solutions
        line += f"; OR-Tools {seconds:.2f} s"
    print(line)
    return min(theirs) / min(ours)


@pytest.mark.parametrize("table", WORK)
def test_against_gecode(benchmark, gecode, files, table):
    print()
    ratios = benchmark.pedantic(
        lambda: [race(gecode, files, *row) for row in WORK[table]], rounds=1
    )
    print(
        f"{table}: {geometric_mean(ratios):.2f} times faster in the geometric mean, and {min(ratios):.2f} at least"
    )


def test_against_python_constraint(benchmark):
    pytest.importorskip("constraint", reason="install the extra `peers`")
    problem = generate("golomb:marks=9,length=43")
    result = benchmark(solve, problem, "fc", "ff", all_solutions=True)
    (solutions, theirs), ours = run_python_constraint(problem), benchmark.stats["median"]
    assert solutions == result.solutions
    print(
        f"\nGolomb 9/43: fc {ours:.3f} s; python-constraint2 {theirs:.1f} s ({theirs / ours:.0f} times)"
    )


def test_loading_a_large_crossword(benchmark, gecode, data):
    spec = GENERATORS.parse("crossword:grid=grids/23.04.txt,words=words/ukacd17/UKACD17.TXT")
    problem = generate(spec, data)
    content_hash, blobs = pack(problem)
    stored, configuration = (
        {name: compress(blob) for name, blob in blobs.items()},
        Configuration.parse("ct", "ff"),
    )

    def load():
        started = time.process_time()
        configuration.build_tree(unpack(content_hash, stored))
        return time.process_time() - started

    ours = benchmark.pedantic(lambda: min(load() for _ in range(5)), rounds=1)
    theirs = min(run_gecode(gecode, spec, problem, "build")[1] for _ in range(5))
    print(
        f"\n23x23 with the UK list: loaded and set up in {ours:.3f} s; Gecode builds it in {theirs:.3f} s"
    )
