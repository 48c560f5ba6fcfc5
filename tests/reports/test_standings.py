import sqlite3
from contextlib import closing

import pytest

from generators import GENERATORS
from generators.base import GrowingSpec
from reports import answers, standings
from reports.source import query
from tests.support.made_up import record_nights


def run(algorithm, seconds, status="sat", instance=1, goal="first", **fields):
    named = {"instance_id": instance, "instance": str(instance), "generator": "g", "goal": goal}
    named |= dict.fromkeys(("seed", "objective", "optimal", "sense", "has_solution"))
    named |= {"solver": algorithm, "ordering": "own", "repetition": 1, "status": status}
    costs = {"seconds": seconds, "cpu_seconds": seconds, "visits": 1, "checks": 1}
    return named | costs | {"verified": status == "sat" or None, "solutions": 1} | fields


def rankings(*rows, is_finished=True):
    tasks = standings.tasks_of(answers.checked(list(rows)), is_finished)
    return [
        [(r["configuration"], r["solved"], r["par2"]) for r in standings.ranking(cohort, 10)]
        for cohort in standings.cohorts_of(tasks)
    ]


def test_configurations_that_never_met_are_not_ranked_together():
    met = run("fc", 5, instance=2), run("ct", 4, instance=2)
    assert rankings(run("bt", 0.1), *met, run("ct", 9, instance=3)) == [
        [("ct", 1, 4), ("fc", 1, 5)],
        [("ct", 2, 6.5)],
        [("bt", 1, 0.1)],
    ]


def test_a_refuted_unsat_is_unsolved():
    liar = run("liar", 0, "unsat")
    assert rankings(liar, run("ct", 3)) == [[("ct", 1, 3), ("liar", 0, 20)]]
    assert rankings(liar, run("ct", 10, "timeout", verified=True))[0][1] == ("liar", 0, 20)
    assert rankings(liar, run("ct", 10, "timeout"))[0][0] == ("liar", 1, 0)


@pytest.mark.parametrize(
    ("counts", "solved"),
    [((2, 2, 5), "ab"), ((2, 5), ""), ((None, 2), "b"), ((None, None, 2), "c"), ((2,), "a")],
)
def test_a_count_needs_most_configurations_behind_it(counts, solved):
    rows = [run(name, 1, goal="all", solutions=n) for name, n in zip("abc", counts, strict=False)]
    # Repeating a claim adds no weight to it.
    (ranking,) = rankings(*rows, rows[-1], rows[-1])
    assert "".join(name for name, count, _ in ranking if count) == solved


def attempts(algorithm, seconds, *statuses, spec="golomb:marks=8,length={}"):
    return [
        run(algorithm, seconds, status, spec.format(length), "optimize")
        for length, status in enumerate(statuses, start=9)
    ]


def test_an_optimum_costs_all_of_its_attempts():
    rows = attempts("pac", 1, "unsat", "unsat", "sat") + attempts("bt", 0.1, "unsat", "timeout")
    rows += attempts("slow", 9, "unsat", "unsat", "sat")
    assert rankings(*rows) == [[("pac", 1, 3), ("slow", 1, 20), ("bt", 0, 20)]]


def test_attempts_that_are_still_going_are_not_ranked():
    rows = attempts("pac", 1, "unsat", "sat") + attempts("bt", 0.1, "unsat")
    assert rankings(*rows, is_finished=False) == [[("pac", 1, 2)]]


@pytest.mark.parametrize("key", [g.growing for g in GENERATORS if issubclass(g, GrowingSpec)])
@pytest.mark.parametrize("spec", ["g:a=1,KEY={}", "g:KEY={},a=1", "g:a=1,KEY={},b=2"])
def test_every_growing_family_is_known(key, spec):
    rows = attempts("ct", 1, "unsat", "sat", spec=spec.replace("KEY", key))
    assert rankings(*rows) == [[("ct", 1, 2)]]


def test_set_up_counts(tmp_path):
    times = {"fc": (2, 0), "ct": (1, 4)}
    record_nights(
        tmp_path / "r.db",
        ["queens:n=4"],
        times,
        lambda _, __, name: dict(zip(("cpu_seconds", "setup_seconds"), times[name], strict=True)),
    )
    with closing(sqlite3.connect(tmp_path / "r.db")) as database:
        rows = query(database, standings.SEARCHES.format(id=1)).rows
    assert rankings(*rows) == [[("fc ff", 1, 2), ("ct ff", 1, 5)]]
