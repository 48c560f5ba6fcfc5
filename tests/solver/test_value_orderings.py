"""The order in which the thesis's algorithms try values."""

import pytest

from generators import generate
from solver import InputError, Objective, Problem, SpecError, estimate, solutions, solve
from solver.algorithms import ALGORITHMS, Fc
from tests.solver.test_forecasts import remainder_after
from tests.support.problems import mixed_problem, seeds

ORDERS = ["max", "median", "random", "auto", "sampled", "sampled:prefer=solutions"]


def one_variable(values):
    problem = Problem()
    problem.add_variable("x", values)
    return problem


def tried(values, algorithm):
    return [solution["x"] for solution in solutions(one_variable(values), algorithm, "static")]


@pytest.mark.parametrize(
    ("value", "values", "expected"),
    [
        ("min", [-3, 0, 7, 200], [-3, 0, 7, 200]),
        ("max", [-3, 0, 7, 200], [200, 7, 0, -3]),
        ("max", range(131), [*range(130, -1, -1)]),
        ("median", [-3, 0, 7, 200], [0, 7, -3, 200]),
        ("median", range(5), [2, 1, 3, 0, 4]),
    ],
)
def test_values_come_in_the_order_that_cp_gives_them(value, values, expected):
    assert tried(values, f"fc:value={value}") == expected
    assert tried(values, f"cp:value={value},learn=never,restarts=never") == expected


def test_a_seed_fixes_a_shuffle_that_favours_no_value():
    orders = [tuple(tried(range(3), f"bt:value=random,seed={seed}")) for seed in range(60)]
    assert len(set(orders)) == 6
    assert tuple(tried(range(3), "bt:value=random,seed=7")) == orders[7]


@pytest.mark.parametrize(("sense", "best"), [("maximize", 18), ("minimize", -9)])
def test_auto_starts_from_the_end_that_the_objective_favours(sense, best):
    problem = one_variable(range(10))
    problem.add_variable("y", range(10))
    problem.set_objective(Objective(sense, ["x", "y"], coefficients=[2, -1]))
    assert [step.objective for step in solve(problem, "fc:value=auto").improvements] == [best]


@pytest.mark.parametrize("value", ORDERS)
def test_the_order_changes_no_count_of_a_whole_tree(value):
    for seed in seeds(40):
        problem, name = mixed_problem(seed, space=400), ("bt", "fc", "gac3", "gac7", "ct")[seed % 5]
        plain = solve(problem, name, "ff", all_solutions=True)
        ordered = solve(problem, f"{name}:value={value}", "ff", all_solutions=True)
        assert (ordered.levels, ordered.solutions) == (plain.levels, plain.solutions)
        assert ordered.checks == plain.checks or name in ("gac7", "ct")
        jumping = solve(problem, f"{name}:cbj=true,value={value}", all_solutions=True)
        assert (jumping.solutions, jumping.status) == (plain.solutions, plain.status)


@pytest.mark.parametrize("value", ORDERS)
def test_the_order_changes_no_optimum(value):
    problem = generate("knapsack:items=8,dimensions=2")
    assert solve(problem, f"ct:cbj=true,value={value}").objective == solve(problem).objective


@pytest.mark.parametrize("value", ORDERS)
def test_a_forecast_counts_exactly_what_the_order_has_left(value):
    problem = generate("queens:n=6")
    whole = solve(problem, "fc", "ff", all_solutions=True)
    for visits in (1, whole.visits // 3, whole.visits - 3):
        (done, found), left = remainder_after(visits, problem, f"fc:value={value}", "ff", 10**6)
        assert (done + left.rest.visits, found + left.rest.solutions) == (whole.visits, 4)


@pytest.mark.parametrize(("prefer", "expected"), [("larger", 1), ("smaller", 2), ("solutions", 1)])
def test_sampling_sees_the_subtree_below_each_value(prefer, expected):
    problem = one_variable(range(4))
    problem.add_variable("y", range(9))
    problem.add_constraint(lambda x, y: y < (4, 9, 2, 0)[x], ["x", "y"])
    result = solve(problem, f'fc:value="sampled:prefer={prefer},max_depth=2,samples=3"', "static")
    assert (result.solution["x"], result.visits, result.checks) == (expected, 2, 9)
    assert result.sampled_visits == 4 + 3 * 3


def test_sampling_teaches_the_ordering_of_variables_nothing():
    problem = generate("queens:n=7")
    problem.add_variable("first", range(2))
    for _ in range(30):
        problem.add_constraint("ge(add(%0,%1),0)", ["first", 0])
    # Its two subtrees are alike, so either order makes the same search.
    plain = solve(problem, "fc", "dom/wdeg", all_solutions=True)
    sampled = solve(problem, "fc:value=sampled:max_depth=2", "dom/wdeg", all_solutions=True)
    assert (sampled.levels, sampled.checks) == (plain.levels, plain.checks)
    assert sampled.sampled_visits > 20


def test_a_function_names_the_values_that_come_first_and_loses_none():
    colours = ["red", "green", "blue"]
    assert tried(colours, Fc(value=lambda node, name: node.domain(name)[::-1])) == colours[::-1]
    assert tried(colours, Fc(value=lambda node, name: "green")) == ["green", "red", "blue"]
    assert tried(range(4), Fc(value=lambda node, name: (3, 1))) == [3, 1, 0, 2]


@pytest.mark.parametrize("answer", [None, 9, [1, 1], [[1]], "1"])
def test_a_function_that_names_another_value_is_refused(answer):
    with pytest.raises(InputError, match=r"value ordering '<lambda>'.*node.domain\('x'\)"):
        solve(one_variable(range(3)), Fc(value=lambda node, name: answer))


def test_specs_have_one_spelling():
    assert str(ALGORITHMS.parse("fc:value=MIN")) == "fc"
    assert (
        str(ALGORITHMS.parse('ct:value="sampled:samples=10,prefer=larger"')) == "ct:value=sampled"
    )
    nested = 'ct:cbj=true,value="sampled:prefer=smaller,samples=3",seed=2'
    assert str(ALGORITHMS.parse(nested)) == nested
    with pytest.raises(SpecError, match="did you mean 'median'"):
        estimate(Problem(), "fc:value=medain")
