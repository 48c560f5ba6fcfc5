"""What `select`'s picks cost against the best candidate, with slow ones in the field.

Every third problem was not tuned on. A search's cost is the least of three timings, with set-up.
"""

import logging
from statistics import median

import pytest

from generators import generate
from solver import select, solve

ALGORITHMS, SEEDS, LONGEST = ("fc", "ct", "pac", "cp", "gac7"), 5, 40
REDUNDANT = "logistics:packages=5,cities=4,steps=11,model=redundant"
COLOURING = "colouring:file={data}/dimacs/%s.col,colours=%d"
FILE = "{data}/field/%s.xml.lzma"
# Several specs on a line are models of one problem.
WHOLE = [
    *(f"queens:n={n}" for n in (12, 13, 14)),
    *(f"golomb:marks={m},length={n}" for m, n in ((9, 43), (10, 60), (11, 71), (11, 76))),
    "golomb:marks=9,length=44,model=differences",
    *(f"random:n=36,d=12,m=250,tightness=0.71,seed={seed}" for seed in (1, 2)),
    *(f"random:n=22,d=10,m=44,arity=3,tightness=0.4,seed={seed}" for seed in (1, 3)),
    " ".join(f"random:n=24,d=20,m=30,arity=4,tuples=3000,model={m}" for m in ("tables", "hidden")),
    "crossword:size=2,blacks=0 crossword:size=2,blacks=0,model=dual",
    "crossword:size=3,blacks=0",
    "logistics:packages=6,steps=11,seed=1",
    "logistics:packages=6,steps=10,seed=17",
    *(f"{REDUNDANT},seed={seed}" for seed in (1, 5, 10)),
    *(COLOURING % graph for graph in (("myciel4", 4), ("queen5_5", 6), ("myciel3", 6))),
    *(f"knapsack:items={items},seed=1" for items in (22, 25, 27)),
    *(f"jobshop:jobs={j},machines={m},seed=1" for j, m in ((6, 6), (10, 8), (10, 10))),
    *(
        FILE % name
        for name in [
            "ace-csp/AllInterval-10",
            "ace-csp/DeBruijnSequence-2-5",
            "ace-csp/NFractions",
            "ace-csp/Lits-Lits-example",
            "ace-csp/MagicSquare-4-None",
            "ace-csp/Steiner3-7",
            "ace-csp/QuasiGroup-base-v6-8",
            "ace-csp/Eternity-Eternity_07x05",
            "ace-csp/Bibd-6-0-0-3-8",
            "ace-cop/PeacableArmies-m2-6",
            "ace-cop/Rack-Rack_r2",
            "ace-cop/StillLife-7-7",
            "choco/TravellingSalesman-13-13-0",
        ]
    ),
]
FIRST = [
    *(f"queens:n={n}" for n in (30, 60, 120)),
    *(f"golomb:marks={m},length={n}" for m, n in ((9, 43), (10, 55), (11, 72), (11, 71))),
    "golomb:marks=10,length=55,model=differences",
    *(f"random:n=40,d=12,m=280,tightness=0.715,seed={seed}" for seed in (1, 2, 3)),
    *(f"random:n=28,d=10,m=70,arity=3,tightness=0.42,seed={seed}" for seed in (1, 2)),
    *(f"crossword:size={size},seed=1" for size in (7, 11, 15)),
    "crossword:size=5,blacks=0",
    "crossword:size=6,blacks=0",
    "logistics:packages=6,steps=11,seed=1",
    "logistics:packages=6,steps=11,seed=5",
    "logistics:packages=10,cities=5,steps=12,seed=2",
    f"{REDUNDANT},seed=5",
    *(COLOURING % graph for graph in (("myciel4", 4), ("queen6_6", 6), ("queen6_6", 7))),
    "knapsack:items=200,seed=1",
    *(f"jobshop:jobs={size},machines={size},seed=1" for size in (6, 10)),
    *(
        FILE % name
        for name in [
            "ace-csp/AllInterval-10",
            "ace-csp/ColouredQueens-6",
            "ace-csp/NFractions",
            "ace-csp/Langford-3-10",
            "ace-csp/MagicSquare-4-None",
            "ace-csp/MarketSplit-MarketSplit_04",
            "ace-csp/QuasiGroup-base-v6-8",
            "ace-csp/Eternity-Eternity_07x05",
            "ace-csp/Bibd-6-0-0-3-8",
            "ace-csp/SocialGolfers-4-4-5",
            "ace-csp/Sudoku-Sudoku_s13a",
            "ace-cop/Rack-Rack_r2",
            "ace-cop/QueenAttacking-6",
            "choco/ColouredQueens-07",
        ]
    ),
]


def cost(problem, choice, first, limit, best):
    """One that is far behind the `best` is timed only once."""
    how = {"all_solutions": not (first or problem.objective), "optimize": not first}
    times = []
    while len(times) < 3 and min(times, default=0) <= 1.5 * best:
        result = solve(
            problem, choice.algorithm, choice.ordering, **how, time_limit=limit, forecast_seconds=0
        )
        if result.status == "timeout":
            return min(times, default=float("inf"))
        times.append(result.cpu_seconds + result.setup_seconds)
    return min(times)


def judge(specs, first):
    """The cost of the best candidate; and by seed, of the pick and of choosing it."""
    problems = {spec: generate(spec) for spec in specs}
    rankings = [select(problems, ALGORITHMS, seed=seed, first=first) for seed in range(SEEDS)]
    picks, costs = [ranking[0] for ranking in rankings], {}
    if first and not any(pick.result for pick in picks):
        print(f"{specs}: no search ended, so there is no pick")
        return None
    for choice in (*picks, *rankings[0]):
        if (key := (choice.instance, choice.algorithm, choice.ordering)) not in costs:
            best = min(costs.values(), default=LONGEST)
            limit = LONGEST if choice in picks else min(1.3 * best, LONGEST)
            costs[key] = cost(problems[choice.instance], choice, first, limit, best)
    picked = [costs[pick.instance, pick.algorithm, pick.ordering] for pick in picks]
    choosing = [sum(choice.sampling_seconds for choice in ranking) for ranking in rankings]
    return min(costs.values()), picked, choosing


def report(title, judged):
    total = sum(sum(picked) for _, picked, _ in judged) / SEEDS / sum(row[0] for row in judged)
    over = sum(cost > 2 * best + 0.05 for best, picked, _ in judged for cost in picked)
    worst = max(max(picked) / best for best, picked, _ in judged if best > 0.05)
    choosing = [seconds for row in judged for seconds in row[2]]
    print(
        f"{title}, {len(judged)} problems: picks cost {total:.3f} times the best in all, and",
        f"{worst:.2f} at worst where that is over 50 ms; {over} cost over twice the best and 50 ms.",
        f"Choosing took {min(choosing):.2f} to {max(choosing):.1f} s, median {median(choosing):.2f},",
        f"and in all {sum(choosing) / SEEDS / sum(row[0] for row in judged):.1f} times the best.",
    )
    return total, over


@pytest.mark.long
@pytest.mark.parametrize("first", [False, True], ids=["whole", "first"])
def test_picks(data, first):
    logging.disable(logging.WARNING)
    judged = []
    for line in FIRST if first else WHOLE:
        judged.append(judge([spec.format(data=data) for spec in line.split()], first))
        if not judged[-1]:
            continue
        best, picked, choosing = judged[-1]
        print(
            f"{line}: best {best:.3f} s, picks up to {max(picked):.3f}, in {median(choosing):.1f}"
        )
    report("Not tuned on", list(filter(None, judged[2::3])))
    judged = list(filter(None, judged))
    total, over = report("All", judged)
    assert len(judged) >= 40
    assert not over
    assert total <= 1.1
