"""Megabytes of XCSP3 a second, on files of many small constraints, and at ten times the size."""

import random
import time

import pytest

from generators import generate
from tests.support.solvers import xcsp3

FORMS = {
    "intension": ("", "<intension> lt(add(x[{}],{k}),x[{}]) </intension>\n", ""),
    "group": (
        "<group><intension> lt(add(%0,%1),%2) </intension>\n",
        "<args> x[{}] {k} x[{}] </args>\n",
        "</group>",
    ),
    "sum": (
        "",
        "<sum> <list> x[{}] x[{}] x[{}] </list> <condition> (le,{k}) </condition> </sum>\n",
        "",
    ),
    "extension": (
        "",
        "<extension> <list> x[{}] x[{}] </list> <conflicts> (0,{k})(1,1) </conflicts> </extension>\n",
        "",
    ),
}


@pytest.mark.parametrize("form", FORMS)
def test_many_small_constraints(benchmark, tmp_path, form):
    """Indented as pycsp3 does. There are ten constraints a variable, and a hundred constants."""
    (start, line, end), rng = FORMS[form], random.Random(0)

    def rate(count):
        lines = (
            line.format(*rng.sample(range(count // 10), 3), k=rng.randrange(100))
            for _ in range(count)
        )
        text = xcsp3(
            f'<array id="x" size="[{count // 10}]"> 0..99 </array>',
            start + "    ".join(lines) + end,
        )
        (tmp_path / "i.xml").write_text(text)
        seconds = []
        for _ in range(3):
            started = time.process_time()
            assert len(generate("i.xml", tmp_path).constraints) == count
            seconds.append(time.process_time() - started)
        return len(text) / 1e6 / sorted(seconds)[1]

    small, large = benchmark.pedantic(lambda: (rate(30_000), rate(300_000)), rounds=1)
    print(f"\n{form}: {small:.1f} MB/s for 30,000 constraints, and {large:.1f} for 300,000")
