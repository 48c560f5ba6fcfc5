"""Whether sampling the subtree below each value finds a first solution sooner."""

import logging
from statistics import geometric_mean

import pytest

from generators import generate
from solver import solve

LIMIT, SEEDS = 2.0, 10
# A family with solutions, an algorithm and an ordering.
FAMILIES = {
    "Queens": ([f"queens:n={n}" for n in range(20, 30)], "fc", "static"),
    "Golomb": ([f"golomb:marks=10,length={n}" for n in range(55, 65)], "pac", "static"),
    "Random": (
        [f"random:n=40,d=12,m=280,tightness=0.725,seed={s}" for s in range(SEEDS)],
        *("fc", "ff"),
    ),
    "Crosswords": ([f"crossword:size=11,seed={s}" for s in range(SEEDS)], "ct", "ff"),
    "Logistics": ([f"logistics:packages=6,steps=12,seed={s}" for s in range(SEEDS)], "ct", "ff"),
}
ORDERS = ["random", *(f"sampled:prefer={p}" for p in ("larger", "smaller", "solutions"))]


@pytest.mark.long
@pytest.mark.parametrize("family", FAMILIES)
def test_against_ascending_values(family):
    logging.disable(logging.WARNING)
    instances, algorithm, ordering = FAMILIES[family]
    rows = []
    for seed, problem in enumerate(map(generate, instances)):
        specs = (f"{algorithm}:value={value},seed={seed}" for value in ("min", *ORDERS))
        row = [solve(problem, s, ordering, time_limit=LIMIT, forecast_seconds=0) for s in specs]
        assert {"sat", "unsat"} - {result.status for result in row}
        rows += [row] * any(result.status == "sat" for result in row)
    print(f"\n{family}, {len(rows)} solved, over `min`; a search that is stopped counts as it was")
    for place, value in enumerate(("min", *ORDERS)):
        own = [(row[place], row[0]) for row in rows]
        print(
            f"{value:<26} visits x{geometric_mean(r.visits / b.visits for r, b in own):.2g},",
            f"time x{geometric_mean(r.cpu_seconds / b.cpu_seconds for r, b in own):.2g},",
            f"{sum(result.status == 'timeout' for result, _ in own)} stopped",
        )
