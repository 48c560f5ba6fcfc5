from itertools import islice

import pytest

from generators import generate
from harness import api
from solver import AllDifferent, InputError, ModelError, Problem, Sum, estimate, solutions, solve


def colouring():
    problem = Problem()
    problem.add_variable("a", ["red", "green"])
    problem.add_variable("b", ["green", "blue", "red"])
    problem.add_variable("n", range(6))
    problem.add_constraint("ne(%0,%1)", ["a", "b"])
    problem.add_constraint(lambda b, n: len(b) == n, ["b", "n"])
    problem.add_constraint([("red", 4), ("green", 3), ("green", 5), ("pink", 1)], ["a", "n"])
    return problem


EXPECTED = [{"a": "red", "b": "blue", "n": 4}, {"a": "green", "b": "red", "n": 3}]


def test_strings_functions_tuples_and_expressions():
    assert list(solutions(colouring(), "fc", "static")) == EXPECTED


@pytest.mark.parametrize(
    ("relation", "scope", "cause"),
    [
        (AllDifferent(), ["a", "n"], "cannot compare strings with numbers"),
        (Sum([1, 1], high=3), ["a", "b"], "cannot add strings"),
        (AllDifferent, ["a", "b"], "is a class"),
        ([1, 2], ["a"], "a tuple of 1 values, not 1"),
    ],
)
def test_a_constraint_that_has_no_meaning_is_refused(relation, scope, cause):
    with pytest.raises(ModelError, match=cause):
        colouring().add_constraint(relation, scope)


def test_strings_may_be_all_different_and_one_index_is_a_scope():
    problem = colouring()
    problem.add_constraint(AllDifferent(), ["a", "b"])
    problem.add_constraint(lambda n: n > 3, problem.index_of("n"))
    assert list(solutions(problem)) == EXPECTED[:1]


def test_solutions_come_one_at_a_time():
    assert len(list(islice(solutions(generate("queens:n=25")), 3))) == 3


def test_a_stored_problem_keeps_its_predicates_as_tables(tmp_path):
    content_hash = api.store(colouring(), "mine", tmp_path / "d.db")
    for name in ("mine", content_hash):
        assert list(solutions(api.load(name, tmp_path / "d.db"), "fc", "static")) == EXPECTED
    with pytest.raises(InputError, match="did you mean 'mine'"):
        api.load("mien", tmp_path / "d.db")


def test_a_predicate_too_large_to_store_is_refused(tmp_path):
    problem = Problem()
    problem.add_constraint(lambda *_: True, [problem.add_variable(n, range(99)) for n in "wxyz"])
    with pytest.raises(ModelError, match="above the limit"):
        api.store(problem, "large", tmp_path / "d.db")
    assert not list(tmp_path.iterdir())


def test_an_ordering_may_be_a_function():
    problem = generate("queens:n=6")
    own = solve(problem, "fc", lambda node: min(node.unassigned, key=node.size), all_solutions=True)
    assert own.levels == solve(problem, "fc", "ff", all_solutions=True).levels


@pytest.mark.parametrize(
    ("choice", "cause"), [("q0", "already assigned"), ("q9", "no variable"), (None, "None")]
)
def test_a_bad_choice_never_reaches_the_kernel(choice, cause):
    with pytest.raises(InputError, match=cause):
        solve(generate("queens:n=4"), "fc", lambda node: choice)


def test_an_estimator_may_be_a_function():
    def count(cursor):
        variable, visits = cursor.pick(), 0
        for value in cursor.domain(variable) if variable else ():
            visits += 1
            if cursor.descend(variable, value):
                visits += count(cursor)
                cursor.undo()
        return visits

    guess = estimate(generate("queens:n=6"), "fc", "static", count)
    assert (guess.estimated_visits, guess.sampled_visits, guess.estimated_checks) == (
        130,
        130,
        None,
    )
    for faulty in (
        lambda cursor: cursor.undo(),
        lambda cursor: cursor.descend("q0", 7),
        lambda _: -1,
        lambda _: None,
    ):
        with pytest.raises(InputError):
            estimate(generate("queens:n=6"), "fc", "static", faulty)


def test_the_packages_give_the_classes_of_their_specs():
    from generators import Queens
    from solver.algorithms import Fc
    from solver.estimators import Knuth
    from solver.orderings import Dvos

    problem = generate(Queens(n=6))
    assert solve(problem, Fc(), Dvos(), all_solutions=True).solutions == 4
    assert estimate(problem, Fc(), "ff", Knuth()).estimated_visits > 0
    with pytest.raises(ImportError):
        from solver.algorithms import Missing  # noqa: F401


@pytest.mark.parametrize(
    ("answer", "expected"),
    [
        ((100, 50, 200), (100, 50, 200, None, [])),
        ((100, 50, 200, 7), (100, 50, 200, 7, [])),
        ({"visits": [40, 60], "low": 50, "high": 200, "checks": 7}, (100, 50, 200, 7, [40, 60])),
        ({"visits": 100, "checks": 7}, (100, None, None, 7, [])),
        ([100, 50, 200], (350, None, None, None, [100, 50, 200])),
        ((2, 1, 3, 4, 5), (15, None, None, None, [2, 1, 3, 4, 5])),
    ],
)
def test_an_estimator_may_return_an_interval_and_checks(answer, expected):
    guess = estimate(generate("queens:n=5"), estimator=lambda cursor: answer)
    figures = guess.estimated_visits, guess.low, guess.high, guess.estimated_checks, guess.levels
    assert (figures, guess.message) == (expected, None)


@pytest.mark.parametrize(("queens", "answer"), [(5, (100, 200, 50)), (3, (100, 50, 200))])
def test_a_tuple_that_may_not_be_levels_is_never_silently_read_so(queens, answer):
    guess = estimate(generate(f"queens:n={queens}"), "bt", estimator=lambda cursor: answer)
    assert (guess.estimated_visits, "read as visits by level" in guess.message) == (350, True)


@pytest.mark.parametrize(
    ("answer", "cause"),
    [
        ({"visits": 9, "hihg": 10}, "did you mean 'high'"),
        ({"low": 1, "high": 2}, "must return visits"),
        ({"visits": 9, "low": 10, "high": 20}, "low <= visits <= high"),
        ({"visits": 9, "high": 20}, "low <= visits <= high"),
        ({"visits": 9, "checks": [1]}, "a number for checks"),
    ],
)
def test_an_estimators_faulty_answer_is_refused(answer, cause):
    with pytest.raises(InputError, match=cause):
        estimate(generate("queens:n=5"), estimator=lambda cursor: answer)


def test_a_cursor_counts_checks():
    def one_visit(cursor):
        cursor.descend(cursor.pick(), 0)
        return {"visits": 1, "low": 1, "checks": cursor.checks}

    guess = estimate(generate("queens:n=5"), "fc", estimator=one_visit)
    assert (guess.estimated_checks, guess.at_least, guess.low) == (4 * 5, 1, None)
