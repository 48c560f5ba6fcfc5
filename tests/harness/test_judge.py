"""The judge alone, on answers written by hand, and on random honest and lying ones."""

import random

import pytest

from harness.judge import Answer, Authority, Case, Claim, Evidence, decide
from solver import Improvement

UNSAT = {"status": "unsat"}
SHOWN = {"status": "sat", "has_solution": True, "verified": True}
BARE = {"status": "sat", "unshown": True}


def count(solutions):
    return {"status": "sat", "goal": "all", "solutions": solutions}


def best(objective, optimal=True, **more):
    return SHOWN | {"goal": "optimize", "objective": objective, "optimal": optimal} | more


def known(*facts, **more):
    return Authority(Claim(*facts, **more), Evidence.KNOWN, "line 2 of known.csv")


def decided(*said, rows=(), sense="minimize"):
    answers = [Answer(n, f"s{n}", **{"goal": "first"} | own) for n, own in enumerate(said)]
    shown = [
        Authority(Claim(True, a.objective), Evidence.CHECKED, a.name) for a in answers if a.verified
    ]
    return decide(Case(answers, sense, 10, shown, rows))


def ruled(*said, **more):
    return [f"{r.ending} {r.evidence}" for r in decided(*said, **more).rulings]


def test_votes_count_for_nothing():
    counts = [count(n) for n in (4, 4, 5, 6)]
    assert ruled(*counts) == ["disputed claimed"] * 4
    assert ruled(*counts, rows=[known(True, solutions=5, is_all=True)]) == [
        *["refuted known"] * 2,
        *("sat known", "refuted known"),
    ]


def test_one_checked_solution_refutes_any_number_of_claims():
    assert ruled(UNSAT, UNSAT, SHOWN) == ["refuted checked"] * 2 + ["sat checked"]
    assert "run 2 (s2) has a solution" in decided(UNSAT, UNSAT, SHOWN).rulings[0].reason


@pytest.mark.parametrize(
    ("sense", "endings"), [("minimize", ["unproved", "refuted"]), ("maximize", ["unproved", "sat"])]
)
def test_an_optimum_falls_to_a_better_solution_however_large_the_numbers(sense, endings):
    rulings = decided(best(2**70, optimal=False), best(2**70 + 1), sense=sense).rulings
    assert [ruling.ending for ruling in rulings] == endings


def test_what_is_not_shown_overturns_nothing():
    assert ruled(UNSAT, BARE) == ["unsat claimed", "unshown claimed"]
    assert ruled(best(5), best(3, verified=None, unshown=True)) == [
        "sat claimed",
        "unshown claimed",
    ]


def test_a_solution_that_cannot_be_checked_only_disputes():
    assert ruled(UNSAT, {"status": "sat", "has_solution": True}) == ["disputed claimed"] * 2


def test_a_proof_beats_a_claim_and_falls_to_a_solution():
    proved = UNSAT | {"proof": "passed"}
    assert ruled(proved, count(3), UNSAT) == ["unsat checked", "refuted checked", "unsat claimed"]
    assert ruled(proved, SHOWN) == ["refuted checked", "sat checked"]
    assert ruled(UNSAT | {"proof": "undecided"}, UNSAT | {"proof": "rejected"}) == [
        "unsat claimed",
        "error claimed",
    ]


def test_a_wrong_row_of_known_refutes_nobody():
    row = known(True, 7, is_optimal=True)
    decision = decided(best(6), rows=[row])
    assert (decision.rulings[0].ending, list(decision.discredited)) == ("sat", [row])


def test_a_best_known_objective_refutes_a_worse_optimum_and_confirms_none():
    rows = [known(True, 5)]
    assert ruled(best(6), best(6, optimal=False), rows=rows) == [
        "refuted known",
        "unproved checked",
    ]
    assert ruled(best(5), rows=rows) == ["sat claimed"]


def test_a_crash_claims_nothing_and_a_refuted_run_disputes_nothing():
    assert ruled(count(4), count(5) | {"status": "error"}) == ["sat claimed", "error None"]
    assert ruled(count(4), count(5) | {"contradiction": "both"}) == [
        "sat claimed",
        "refuted claimed",
    ]


# The second was stopped by the wall clock, with CPU time to spare.
@pytest.mark.parametrize(("seconds", "late"), [(11, 0), (3, 1)])
def test_a_solution_scores_from_when_it_came_and_never_after_the_limit(seconds, late):
    steps = [Improvement(2, 9), Improvement(seconds, 4)]
    (ruling,) = decided(
        best(4, False, status="timeout", improvements=steps, late_improvements=late)
    ).rulings
    assert (ruling.objective, "after the limit" in ruling.reason) == (9, True)


@pytest.mark.parametrize("seed", range(20))
def test_the_order_of_answers_changes_no_ruling(seed):
    rng = random.Random(seed)
    choices = [
        UNSAT,
        SHOWN,
        BARE,
        UNSAT | {"proof": "passed"},
        count(2),
        count(3),
        best(1),
        best(2),
    ]
    said = rng.choices(choices, k=5)
    order = rng.sample(range(5), 5)
    assert ruled(*(said[n] for n in order)) == [ruled(*said)[n] for n in order]
