"""How often `auto`'s intervals hold on public files, from 2% of the tree and at least 500 visits."""

from statistics import fmean, median

import pytest

from generators import generate
from solver import estimate, solve
from tests.benchmarks.forecasts import is_held_out

LEAST_VISITS, MOST_SECONDS, SEEDS = 5000, 3, 5


@pytest.mark.parametrize(("algorithm", "ordering"), [("ct", "ff/deg"), ("cp", "activity")])
def test_intervals_on_the_field(data, algorithm, ordering):
    rows = [line.split() for line in (data / "field/expected.tsv").read_text().splitlines()]
    guesses = []
    for name in (name for name, kind, _ in rows if kind == "count" and is_held_out(name)):
        problem = generate(str(data / "field" / name))
        whole = solve(problem, algorithm, ordering, all_solutions=True, time_limit=MOST_SECONDS)
        if whole.status != "timeout" and whole.visits >= LEAST_VISITS:
            budget = max(500, whole.visits // 50)
            specs = (f"auto:budget={budget},seed={seed}" for seed in range(SEEDS))
            guesses += [(estimate(problem, algorithm, ordering, s), whole.visits) for s in specs]
    spans = [(guess.low, guess.high, truth) for guess, truth in guesses if guess.low is not None]
    held = fmean(low <= truth <= high for low, high, truth in spans)
    print(
        f"\n{algorithm}: {len(guesses) // SEEDS} files,",
        f"median error {median(abs(g.estimated_visits / truth - 1) for g, truth in guesses):.0%};",
        f"{len(spans)} intervals of {len(guesses)}, {held:.0%} hold,",
        f"median width x{median(high / low for low, high, _ in spans):.1f}",
    )
    assert len(spans) >= 0.8 * len(guesses)
    assert held >= 0.9
