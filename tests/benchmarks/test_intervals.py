"""How often the samplers' intervals hold, on trees and files that they were not tuned on."""

import logging
import math
from itertools import product
from multiprocessing import get_context
from statistics import fmean, median

import pytest

from generators import generate
from solver import estimate, solve
from tests.benchmarks.forecasts import is_held_out
from tests.benchmarks.trees import FAMILIES, trees

SAMPLERS = ("auto", "knuth", "purdom", "sillito", "chen", "se")
BUDGETS, ESTIMATES_IN_A_CELL = (1000, 10_000, 100_000), 100
LEAST_VISITS, MOST_SECONDS, SEEDS = 5000, 3, 5


def intervals_of(tree, seeds):
    """By sampler and budget: each estimate that is not exact, with the true size."""
    logging.disable(logging.WARNING)
    problem, found = generate(tree[0]), {}
    truth = solve(problem, *tree[1:], all_solutions=True).visits
    for sampler, budget in product(SAMPLERS, BUDGETS):
        specs = (f"{sampler}:budget={budget},seed={seed}" for seed in seeds)
        guesses = (estimate(problem, *tree[1:], spec, all_solutions=True) for spec in specs)
        found[sampler, budget] = [(guess, truth) for guess in guesses if not guess.exact]
    return found


def spans_of(guesses):
    return [(guess.low, guess.high, truth) for guess, truth in guesses if guess.low is not None]


def held(spans):
    return sum(low <= truth <= high for low, high, truth in spans)


@pytest.mark.long
@pytest.mark.parametrize("family", FAMILIES)
def test_every_sampler_at_three_budgets(data, family):
    own = trees(family, data, held_out=True)
    each = math.ceil(ESTIMATES_IN_A_CELL / len(own) / 2)
    jobs = [(tree, range(n * each, (n + 1) * each)) for n, tree in enumerate(own * 2)]
    with get_context("fork").Pool(2) as pool:
        parts = pool.starmap(intervals_of, jobs, 1)
    cells = {cell: [guess for part in parts for guess in part[cell]] for cell in parts[0]}
    print(f"\n{family}: intervals that hold, of those stated, of the estimates; median width")
    for sampler in SAMPLERS:
        texts = []
        for guesses in (cells[sampler, budget] for budget in BUDGETS):
            spans = spans_of(guesses)
            width = f"x{median(high / low for low, high, _ in spans):.3g}" if spans else ""
            texts.append(f"{held(spans):>3} {len(spans):>3} {len(guesses):>3} {width:<7}")
        print(f"{sampler:<8}", " | ".join(texts))
    bounds = [guess.at_least <= truth for guesses in cells.values() for guess, truth in guesses]
    print(f"lower bounds that hold: {sum(bounds)} of {len(bounds)}")
    stated = {cell: spans_of(guesses) for cell, guesses in cells.items()}
    assert [cell for cell, spans in stated.items() if held(spans) < 0.9 * len(spans)] == []
    assert any(stated.values())
    assert fmean(bounds) >= 0.95


@pytest.mark.parametrize(("algorithm", "ordering"), [("ct", "ff/deg"), ("cp", "activity")])
def test_auto_on_the_field(data, algorithm, ordering):
    """From 2% of the tree, and at least 500 visits."""
    rows = [line.split() for line in (data / "field/expected.tsv").read_text().splitlines()]
    guesses = []
    for name in (name for name, kind, _ in rows if kind == "count" and is_held_out(name)):
        problem = generate(str(data / "field" / name))
        whole = solve(problem, algorithm, ordering, all_solutions=True, time_limit=MOST_SECONDS)
        if whole.status != "timeout" and whole.visits >= LEAST_VISITS:
            budget = max(500, whole.visits // 50)
            specs = (f"auto:budget={budget},seed={seed}" for seed in range(SEEDS))
            guesses += [(estimate(problem, algorithm, ordering, s), whole.visits) for s in specs]
    spans = spans_of(guesses)
    print(
        f"\n{algorithm}: {len(guesses) // SEEDS} files,",
        f"median error {median(abs(g.estimated_visits / truth - 1) for g, truth in guesses):.0%};",
        f"{len(spans)} intervals of {len(guesses)}, {held(spans)} hold,",
        f"median width x{median(high / low for low, high, _ in spans):.1f}",
    )
    assert len(spans) >= 0.8 * len(guesses)
    assert held(spans) >= 0.9 * len(spans)
