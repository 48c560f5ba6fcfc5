import pytest

from solver import Domain, Expression, ModelError, Problem, Table
from solver.model import DistinctDistances, ShortTable, SomeDiffer, Sum


@pytest.mark.parametrize(
    ("relation", "scope", "cause"),
    [
        (Table([(0, 1)]), [0, 2], "2 is not the index"),
        (Table([(0, 1)]), [0, -1], "-1 is not the index"),
        (Table([(0, 1)]), [0, 0], "appears twice"),
        (Table([(0, 1, 2)]), [0, 1], "rows of 3 values"),
        (Expression("lt(%0,%2)"), [0, 1], "position 2"),
        (Expression("gt(mul(%1,%1,%1),0)"), [0, 1], "overflow"),
        (SomeDiffer([(0, 2)]), [0, 1], "position 2"),
        (DistinctDistances([(0, 1, 1, -1)]), [0, 1], "position -1"),
    ],
)
def test_a_constraint_that_would_misguide_the_kernel_is_refused(relation, scope, cause):
    problem = Problem()
    problem.add_variable("x", range(3))
    problem.add_variable("y", [0, 2**30])
    with pytest.raises(ModelError, match=cause):
        problem.add_constraint(relation, scope)
    assert not problem.constraints


@pytest.mark.parametrize(
    "text", ["", "lt(%0", "lt(%0,)", "lt(1)", "1)", "foo(1)", "x", "neg(" * 999]
)
def test_a_malformed_expression_is_refused(text):
    with pytest.raises(ModelError, match="expression"):
        Expression(text)


@pytest.mark.parametrize(
    "values", [[0.5], [2**62], [2**70], range(2**62), range(0, 10**12, 2), [[1, 2]]]
)
def test_a_malformed_domain_is_refused(values):
    with pytest.raises(ModelError):
        Domain(values)


def test_rows_are_sorted_and_distinct():
    assert Table([(2, 1), (1, 300), (2, 1), (1, -4)]).rows.tolist() == [[1, -4], [1, 300], [2, 1]]
    with pytest.raises(ModelError, match="same length"):
        Table([(1, 2), (1,)])


def test_a_range_with_a_huge_step_keeps_every_value():
    values = range(0, 2**60, 2**59 - 1)
    assert Domain(values).values.tolist() == list(values)


def test_the_checker_reads_a_flag_by_its_truth_as_the_kernel_does():
    assert Table([[0]], allowed=None).holds([1])
    assert ShortTable([[0]], allowed=None).holds([1])
    assert Sum([1], 0, 0, inside=None).holds([1])
