from itertools import permutations, product

import pytest

from generators import generate
from harness.packing.problems import pack
from solver import solve


@pytest.mark.parametrize("seed", range(3))
def test_the_best_knapsack_is_the_best_of_all_that_fit(seed):
    problem = generate(f"knapsack:items=8,dimensions=2,seed={seed}")
    rows = [constraint.relation.coefficients for constraint in problem.constraints]

    def total(numbers, taken):
        return sum(number * is_taken for number, is_taken in zip(numbers, taken, strict=True))

    choices = product((0, 1), repeat=8)
    fitting = (c for c in choices if all(2 * total(row, c) <= sum(row) for row in rows))
    assert solve(problem).objective == max(map(problem.objective.value, fitting))


def test_unit_jobs_on_one_machine_run_one_after_another():
    result = solve(generate("jobshop:jobs=3,machines=1,longest=1"))
    assert (result.objective, result.optimal) == (3, True)
    assert tuple(result.solution.values())[:3] in set(permutations(range(3)))


@pytest.mark.parametrize(
    ("spec", "start"),
    [
        ("knapsack:items=9,seed=1", "f8ab16fd4c640657"),
        ("jobshop:jobs=3,machines=4,seed=1", "e2119b88a8514fa9"),
    ],
)
def test_the_hash_never_changes(spec, start):
    assert pack(generate(spec)).content_hash.startswith(start)
