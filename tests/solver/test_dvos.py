import pytest

from generators import generate
from solver import Expression, Problem, estimate, solve


def search(problem, ordering):
    return solve(problem, "fc", ordering, all_solutions=True)


def test_dvos_finds_the_variable_that_fail_first_cannot_see():
    problem = Problem()
    scope = [problem.add_variable(f"x{i}", range(3)) for i in range(6)]
    problem.add_constraint(Expression("gt(%0,add(%1,5))"), scope[-2:])
    plain, sampled = search(problem, "ff"), search(problem, "dvos:standard_dvo=ff")
    assert (plain.visits, plain.sampled_visits) == (363, 0)
    # Sampling is recorded apart: the search itself tries three values against three.
    assert (sampled.visits, sampled.checks) == (3, 9)
    assert sampled.sampled_visits > 6 * 15


def test_dvos_is_its_standard_ordering_from_max_depth_down():
    problem = generate("golomb:marks=6,length=18")
    shallow = search(problem, "dvos:max_depth=1,standard_dvo=ff/con")
    assert (shallow.levels, shallow.sampled_visits) == (search(problem, "ff/con").levels, 0)


def test_dvos_has_a_fixed_tree_that_estimators_can_measure():
    problem, ordering = generate("queens:n=6"), "dvos:samples=3"
    assert (
        estimate(problem, "fc", ordering, "se:samples=1").levels == search(problem, ordering).levels
    )


@pytest.mark.heavy
def test_racing_and_close_cut_the_sampling():
    problem = generate("golomb:marks=8,length=34,domains=full")
    wide, raced, narrow = (
        search(problem, f"dvos:samples=40,{o}") for o in ("close=9", "close=9,race=true", "close=1")
    )
    assert wide.solutions == raced.solutions == narrow.solutions == 2
    assert max(raced.sampled_visits, narrow.sampled_visits) < 0.8 * wide.sampled_visits


@pytest.mark.parametrize(
    ("instance", "options", "counts"),
    [
        ("golomb:marks=7,length=26,domains=full", "close=9", (8699, 386326, 2182)),
        ("queens:n=8", "samples=3,seed=2,max_depth=6", (1374, 12439, 6733)),
    ],
)
def test_a_race_keeps_its_released_counts(instance, options, counts):
    result = search(generate(instance), f"dvos:race=true,{options}")
    assert (result.visits, result.checks, result.sampled_visits) == counts
