"""The race, on searches whose times are made up, and `select` on real ones."""

import math

import pytest

from generators import generate
from solver import Forecast, ModelError, Result, Unsupported, racing, select, solve
from solver.racing import Entrant, Rules, contenders, race, ranked

FORECASTING, FIRST = Rules(0.04, 3, 0.5, 3.5), Rules(0.01, 6, 0.0, 0.0)


class Field:
    """Its searches spend time on a clock of its own."""

    def __init__(self, monkeypatch):
        self.now, self.entrants, self.peers = 0.0, {}, []
        monkeypatch.setattr(racing, "process_time", lambda: self.now)

    def add(self, name, seconds, predict=None, setup=0.0, **more):
        """`predict` is given the forecast's time, and returns the low end, centre and high end."""
        timings = iter(seconds if isinstance(seconds, list) else [seconds] * 99)

        def trial(limit, forecast_seconds):
            needed, forecast = next(timings), None
            self.now += setup + min(needed, limit)
            if needed > limit and predict and forecast_seconds:
                self.now += forecast_seconds
                times = predict(forecast_seconds)
                low, centre, high = (time and 1e6 * time for time in times)
                upper_bound, solutions = more.get("upper_bound", False), more.get("solutions")
                forecast = Forecast(
                    centre, low, high, times[1], times[0], times[2], upper_bound, solutions
                )
            status, searched = "timeout" if needed > limit else "sat", min(needed, limit)
            figures = (0, 1, 1, searched, setup, None, None, [], 0, None)
            return Result(status, *figures, forecast=forecast)

        self.entrants[name] = Entrant(trial, self.peers)
        return self.entrants[name]

    def race(self, rules=FORECASTING):
        """The names of all, best first, and of the contenders."""
        names = {entrant: name for name, entrant in self.entrants.items()}
        race(list(names), rules)
        return [[names[e] for e in order(list(names))] for order in (ranked, contenders)]


@pytest.fixture
def field(monkeypatch):
    return Field(monkeypatch)


def around(seconds, factor=1.1):
    return lambda _: (seconds / factor, seconds, seconds * factor)


def test_a_run_off_sees_the_likely_ones_to_their_end(field):
    field.add("flattered", 40, around(1.5, 5))
    best, hopeless = (
        field.add("best", 2, around(4, 5)),
        field.add("hopeless", 1e5, around(1e4, 1e5)),
    )
    assert field.race(Rules(0.04, 3, 0.5, 25, runs_off=True))[0][0] == "best"
    assert (best.has_ended, hopeless.trials) == (True, 3)


def test_only_an_interval_wholly_behind_the_leaders_is_dropped(field):
    hopeless, close = field.add("hopeless", 900, around(900)), field.add("close", 11, around(11))
    best, vague = field.add("best", 10, around(10)), field.add("vague", 99, around(900, 100))
    assert field.race() == [["best", "close", "hopeless", "vague"], ["best", "close", "vague"]]
    assert (hopeless.trials, close.trials, best.trials, vague.trials) == (1, 3, 3, 4)
    assert best.spent == pytest.approx(0.04 + 0.12 + 0.36)


def test_one_that_was_dropped_comes_back_when_the_leader_slips(field):
    field.add("flattered", 500, lambda given: around(2 if given < 0.1 else 500)(given))
    steady = field.add("steady", 50, around(50))
    assert (field.race(), steady.trials) == ([["steady", "flattered"], ["steady"]], 3)


def test_slow_visits_get_more_time_and_never_win_by_ignorance(field):
    slow = field.add("slow", 35, lambda _: (0.001, 0.008, None))
    field.add("known", 5, around(5))
    assert field.race() == [["known", "slow"], ["known", "slow"]]
    assert (slow.seconds.estimate, slow.trials) == (math.inf, 4)
    assert slow.seconds.low == pytest.approx(0.54)


def test_no_prediction_is_below_what_was_spent(field):
    guess = field.add("guess", 35, around(0.008), setup=0.01)
    field.race()
    assert guess.seconds == pytest.approx((0.19, 0.19, 0.19))


def test_an_upper_bound_is_no_evidence_against_a_search(field):
    field.add("lucky", 0.1, around(1e30), upper_bound=True)
    field.add("steady", 50, around(50))
    assert field.race() == [["lucky", "steady"], ["lucky"]]


def test_a_count_is_not_predicted_to_have_fewer_visits_than_solutions(field):
    blind = field.add("blind", 1e12, around(100), solutions=0)
    field.add("seeing", 1e5, around(1e5), solutions=5e10)
    assert field.race() == [["seeing", "blind"], ["seeing", "blind"]]
    assert blind.seconds.estimate == math.inf


def test_the_first_to_end_is_the_one_to_beat_with_its_set_up(field):
    field.add("slow to start", 0.001, setup=2)
    field.add("quick", 1.5, setup=0.01)
    endless = field.add("endless", 1e9)
    assert field.race(FIRST) == [["quick", "slow to start", "endless"], ["quick"]]
    assert 1.51 < endless.seconds.low < 2.4


def test_a_disturbed_timing_is_taken_again(field):
    field.add("disturbed", [0.009, 0.004])
    field.add("steady", 0.007)
    assert field.race(FIRST) == [["disturbed", "steady"], ["disturbed"]]


def test_timings_within_the_noise_cannot_be_told_apart(field):
    for name, seconds in {"a": 0.100, "b": 0.115, "c": 0.15}.items():
        field.add(name, seconds)
    assert field.race(FIRST) == [["a", "b", "c"], ["a", "b"]]


def test_one_that_fails_comes_last_and_ends_no_race(field):
    def refuse(*_):
        raise Unsupported("too large")

    failed = field.entrants["failed"] = Entrant(refuse, [])
    field.add("endless", 1e9)
    assert (field.race(FIRST), failed.failure) == (
        [["endless", "failed"], ["endless"]],
        "too large",
    )
    assert field.now == pytest.approx(0.01 * (3**6 - 1) / 2)


@pytest.mark.heavy
def test_select_prefers_a_tree_that_is_smaller_by_orders_of_magnitude():
    problems = {name: generate(name) for name in ("golomb:marks=11,length=71", "queens:n=20")}
    ranking = select(problems, ["bt", "pac"], ["static"], sample_time=0.2)
    assert [(c.instance[:6], c.algorithm) for c in ranking] == [
        ("golomb", "pac"),
        ("golomb", "bt"),
        ("queens", "bt"),
    ]
    assert ranking[0].estimated_seconds_low <= ranking[0].estimated_seconds
    with pytest.raises(ModelError, match="pac fits only"):
        select({"queens": problems["queens:n=20"]}, ["pac"])


@pytest.mark.heavy
def test_a_few_slow_visits_do_not_put_gac7_first():
    problem = generate("golomb:marks=9,length=43")
    assert select({"ruler": problem}, ["gac7", "fc"], ["ff"])[0].algorithm == "fc"


def test_a_first_solution_is_not_the_best_one():
    problem = generate("knapsack:items=10")
    (choice,) = select({"": problem}, ["fc", "fc"], ["static"], first=True)
    first = solve(problem, "fc", "static", optimize=False)
    assert (choice.estimated_visits, choice.result.solution) == (first.visits, first.solution)
    assert (choice.contender, choice.message) == (True, None)
