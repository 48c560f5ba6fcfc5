"""Reading a million clauses and checking a solution to them."""

import time

import numpy as np
import pytest

from generators import GENERATORS
from generators.formats.base import Given

VARIABLES, CLAUSES = 250_000, 1_000_000


@pytest.mark.parametrize("name", ["cnf", "wcnf"])
def test_a_million_clauses(benchmark, tmp_path, name):
    rng = np.random.default_rng(0)
    signs = rng.choice([-1, 1], VARIABLES + 1)
    literals = rng.integers(1, VARIABLES + 1, (CLAUSES, 3))
    literals *= np.column_stack([signs[literals[:, 0]], rng.choice([-1, 1], (CLAUSES, 2))])
    header = f"p cnf {VARIABLES} {CLAUSES}" if name == "cnf" else ""
    path, form = tmp_path / f"a.{name}", "7 " * (name == "wcnf") + "%d %d %d 0"
    np.savetxt(path, literals, form, header=header, comments="")
    printed = " ".join(str(n * signs[n]) for n in range(1, VARIABLES + 1)) + " 0"
    reader, seconds = GENERATORS.parse(str(path)), []

    def check():
        started = time.process_time()
        solution = reader.checker(Given((path,)))(printed).solution
        seconds.append(time.process_time() - started)
        return solution

    assert len(benchmark.pedantic(check, rounds=5)) == VARIABLES
    print(f"\n{name}: read and checked in {min(seconds):.2f} to {max(seconds):.2f} s")
