import pytest

from generators import GENERATORS
from harness.suites.entries import expand
from solver import SpecError

RANDOM = {"name": "random", "n": 5, "d": 4, "m": 3}


def specs(tightness):
    return list(map(str, expand(RANDOM | {"tightness": tightness}, GENERATORS)))


@pytest.mark.parametrize(
    ("bounds", "values"),
    [
        ((0.1, 0.3, 0.1), [0.1, 0.2, 0.3]),
        ((0.7, 1, 0.1), [0.7, 0.8, 0.9, 1.0]),
        ((0.15, 0.5, 0.15), [0.15, 0.3, 0.45]),
    ],
)
def test_a_range_of_fractions_is_the_list_that_one_would_write(bounds, values):
    assert specs(dict(zip(("from", "to", "step"), bounds, strict=True))) == specs(values)


@pytest.mark.parametrize(
    ("more", "cause"),
    [
        ({}, "needs a step"),
        ({"step": 0.0}, "above 0"),
        ({"step": True}, "needs numbers"),
        ({"step": 0.1, "to": float("inf")}, "needs numbers"),
        ({"step": 0.1, "to": 0.05}, "no values"),
    ],
)
def test_a_range_that_makes_no_sense_is_refused(more, cause):
    with pytest.raises(SpecError, match=cause):
        specs({"from": 0.1, "to": 0.5} | more)
