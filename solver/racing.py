"""Races real searches under growing limits, and drops one only on evidence that it is slower."""

import math
from collections.abc import Callable, Sequence
from time import process_time
from typing import NamedTuple

from solver.errors import ModelError
from solver.forecasts import Forecast
from solver.solving import Result

# Each of an entrant's trials is this many times as long as its last.
GROWTH = 3
# The same search takes this much more or less time when it is made again.
NOISE, NOISE_SECONDS = 1.15, 0.001
# One that ended within this factor of the leader is timed again, in case it was disturbed.
CLOSE = 2.0
# An interval that spans more than this factor earns overtime.
VAGUE = 3.0
# A run-off leaves out a search that is predicted to take this many times as long as the leader.
HOPEFUL = 10.0
# Makes the search, with these CPU seconds for it and then these for a forecast.
Trial = Callable[[float, float], Result]


class Rules(NamedTuple):
    first_seconds: float
    rounds: int
    # Of each trial, unless the search ends.
    forecast_share: float
    # For all the entrants together, after their rounds.
    overtime_seconds: float
    # Whether forecasts are so rough that overtime should rather see a search to its end.
    runs_off: bool = False


class Seconds(NamedTuple):
    """Of a whole search with its set-up. Infinity stands for unknown."""

    low: float = 0.0
    estimate: float = math.inf
    high: float = math.inf


class Entrant:
    """It joins its `peers`, which search the same problem."""

    def __init__(self, trial: Trial, peers: "list[Entrant]") -> None:
        self._trial, self._peers = trial, peers
        peers.append(self)
        # Of a trial that ended, or else the latest with a forecast.
        self.result: Result | None = None
        self.failure: str | None = None
        self.trials = self.round = 0
        self.spent = self.searched = 0.0
        self.setup = math.inf

    @property
    def has_ended(self) -> bool:
        return bool(self.result and self.result.status != "timeout")

    @property
    def forecast(self) -> Forecast | None:
        return self.result.forecast if self.result else None

    def run(self, search_seconds: float, forecast_seconds: float) -> None:
        started = process_time()
        try:
            self._take(self._trial(search_seconds, forecast_seconds))
        except (ModelError, MemoryError) as error:
            self.result, self.failure = None, str(error) or "ran out of memory"
        self.trials += 1
        self.spent += process_time() - started

    def _take(self, result: Result) -> None:
        self.setup = min(self.setup, result.setup_seconds)
        if result.status in ("sat", "unsat"):
            self.searched = min(self.searched if self.has_ended else math.inf, result.cpu_seconds)
            self.result = result
        elif result.status != "timeout":
            self.result, self.failure = None, result.message
        elif not self.has_ended:
            self.searched = max(self.searched, result.cpu_seconds)
            self.result = result if result.forecast else self.result

    @property
    def seconds(self) -> Seconds:
        if not self.trials or self.failure:
            return Seconds()
        if self.has_ended:
            total = self.setup + self.searched
            return Seconds(total / NOISE, total, total * NOISE + NOISE_SECONDS)
        return Seconds(*(self.setup + max(s, self.searched) for s in self._predicted()))

    def _predicted(self) -> Seconds:
        if not (forecast := self.forecast):
            return Seconds()
        # The next solution may end such a search at any moment.
        low = 0.0 if forecast.estimate_is_upper_bound else forecast.estimated_seconds_low
        if forecast.estimated_seconds_high is None or forecast.estimated_visits_high is None:
            # It is either near the end of floats, or made from too few visits.
            is_vast = forecast.estimated_total_visits > 1e250
            return Seconds(low, forecast.estimated_total_seconds) if is_vast else Seconds()
        # Each solution takes a visit, so these samples have missed the bulk of their tree.
        if forecast.estimated_visits_high < max(peer.fewest_solutions() for peer in self._peers):
            return Seconds(low)
        return Seconds(low, forecast.estimated_total_seconds, forecast.estimated_seconds_high)

    def fewest_solutions(self) -> float:
        """As many as a count has shown there to be, allowing for its doubt."""
        if not (forecast := self.forecast):
            return 0.0
        doubt = forecast.estimated_visits_low / forecast.estimated_total_visits
        return (forecast.estimated_total_solutions or 0.0) * doubt / 2


def ranked(entrants: Sequence[Entrant]) -> list[Entrant]:
    """Best first. One that is unknown comes after all that are not, and a failure comes last."""
    return sorted(entrants, key=lambda e: (bool(e.failure), e.seconds.estimate, not e.has_ended))


def contenders(entrants: Sequence[Entrant]) -> list[Entrant]:
    """The leader, and those not shown to be slower. If the leader slips, others come back."""
    leader, *others = ranked(entrants)
    close = (e for e in others if not e.failure and e.seconds.low <= leader.seconds.high)
    return [] if leader.failure else [leader, *close]


def race(entrants: Sequence[Entrant], rules: Rules) -> None:
    overtime = rules.overtime_seconds
    while left := contenders(entrants):
        if not (due := [e for e in left if _is_due(e, left, rules, overtime)]):
            break
        entrant = min(due, key=lambda e: e.round)
        spent = entrant.spent
        _run_next(entrant, left[0], rules, overtime)
        if entrant.round > rules.rounds:
            overtime -= entrant.spent - spent
    _time_again(ranked(entrants))


def _is_due(entrant: Entrant, left: list[Entrant], rules: Rules, overtime: float) -> bool:
    if entrant.has_ended:
        return False
    if entrant.round < rules.rounds:
        return True
    own, leading = entrant.seconds, left[0].seconds.estimate
    is_hopeful = not (rules.runs_off and HOPEFUL * leading < own.estimate < math.inf)
    # Against a leader that has ended, a search need only go on as long to settle the matter.
    if left[0].has_ended:
        return is_hopeful or leading <= _length(rules.rounds, rules)
    if not is_hopeful or len(left) == 1:
        return False
    if rules.runs_off and own.estimate <= overtime:
        return 2 * entrant.searched <= overtime
    is_vague = own.high > VAGUE * own.low
    return is_vague and _length(entrant.round, rules) <= min(
        overtime, _length(rules.rounds + 1, rules)
    )


def _length(number: int, rules: Rules) -> float:
    return float(rules.first_seconds * GROWTH**number)


def _run_next(entrant: Entrant, leader: Entrant, rules: Rules, overtime: float) -> None:
    # Each trial sets up again, which a much shorter search would not repay.
    while entrant.trials and entrant.round + 1 < rules.rounds:
        if _length(entrant.round, rules) >= entrant.setup:
            break
        entrant.round += 1
    length = _length(entrant.round, rules)
    forecast = rules.forecast_share * length
    search = length - forecast
    if rules.runs_off and entrant.round >= rules.rounds and entrant.seconds.estimate <= overtime:
        search, forecast = min(length, overtime), _length(rules.rounds - 1, rules)
    if leader.has_ended and entrant.trials:
        search = max(leader.seconds.high - entrant.setup, 0) + NOISE_SECONDS
        forecast = min(forecast, rules.forecast_share * search)
    entrant.round += 1
    entrant.run(search, forecast)


def _time_again(ranking: list[Entrant]) -> None:
    most = CLOSE * ranking[0].seconds.estimate
    close = [e for e in ranking if e.has_ended and e.seconds.estimate <= most]
    for entrant in close if len(close) > 1 else ():
        entrant.run(entrant.searched + NOISE_SECONDS, 0.0)
