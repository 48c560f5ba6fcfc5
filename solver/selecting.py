"""Ranks models, algorithms and orderings by the time of their search."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import count, product

from solver.algorithms import ALGORITHMS, Searcher
from solver.configuration import Configuration
from solver.errors import InputError, ModelError
from solver.model import Problem
from solver.orderings import OrderingSpec
from solver.racing import GROWTH, Entrant, Rules, contenders, race, ranked
from solver.solving import Result, solve

ALGORITHMS_TRIED = ("fc", "ct", "pac", "cp")
ORDERINGS_TRIED = ("static", "ff", "ff/deg")
SAMPLE_TIME, SAMPLE_TIME_FOR_FIRST = 0.5, 3.0
ROUNDS, FORECAST_SHARE, OVERTIME = 3, 0.5, 7
# A bound reshapes the tree as it improves, so a search for the best is hard to forecast.
OVERTIME_FOR_BEST = 50
# The shortest limit in a race for a first solution is near this.
BRIEF_SECONDS = 0.01
Candidate = tuple[str, Configuration]


@dataclass(frozen=True)
class Choice:
    """Times include set-up. A figure is None where it is unknown."""

    instance: str
    algorithm: str
    ordering: str
    estimated_seconds: float | None
    estimated_visits: float | None
    rounds: int
    sampling_seconds: float
    message: str | None
    estimated_seconds_low: float | None = None
    estimated_seconds_high: float | None = None
    # It is the first, or cannot be told apart from it.
    contender: bool = False
    # Of its search, if that ended. The figures are then measured.
    result: Result | None = field(default=None, repr=False)


def select(
    problems: Mapping[str, Problem],
    algorithms: Sequence[str | Searcher] = ALGORITHMS_TRIED,
    orderings: Sequence[str | OrderingSpec] | None = None,
    *,
    sample_time: float | None = None,
    seed: int = 0,
    first: bool = False,
    on_trial: Callable[[str, Configuration, float], None] | None = None,
) -> list[Choice]:
    """Best first, leaving out what does not fit. A finalist gets `sample_time` CPU seconds.

    The search is for the `first` solution; or else for the best, or with no objective, for all.
    `on_trial` is told of each search as it starts, with its limit.
    """
    rules = _rules(sample_time, first, any(problem.objective for problem in problems.values()))
    configurations = [
        Configuration.parse(algorithm, ordering)
        for algorithm in map(ALGORITHMS.parse, algorithms)
        for ordering in (_orderings_tried(algorithm) if orderings is None else orderings)
    ]

    peers: dict[str, list[Entrant]] = {name: [] for name in problems}

    def entrant(name: str, configuration: Configuration) -> Entrant:
        # Or the first to use a module would be charged for importing it.
        configuration.algorithm.load()
        problem, seeds = problems[name], count(seed * 100 % 2**62)

        def trial(search_seconds: float, forecast_seconds: float) -> Result:
            if on_trial:
                on_trial(name, configuration, search_seconds)
            return solve(
                problem,
                *configuration,
                all_solutions=not (first or problem.objective),
                optimize=not first,
                time_limit=search_seconds,
                forecast_seconds=forecast_seconds,
                forecast_seed=next(seeds),
            )

        return Entrant(trial, peers[name])

    candidates = {entrant(*c): c for c in _fitting(problems, list(dict.fromkeys(configurations)))}
    race(list(candidates), rules)
    ranking, left = ranked(list(candidates)), contenders(list(candidates))
    if not left:
        raise ModelError(ranking[0].failure)
    return [_choice(candidates[entrant], entrant, left) for entrant in ranking]


def _rules(sample_time: float | None, first: bool, is_for_best: bool) -> Rules:
    if sample_time is None:
        sample_time = SAMPLE_TIME_FOR_FIRST if first else SAMPLE_TIME
    if not 0 < sample_time < 1e6:
        raise InputError(
            f"the sampling time must be above 0 seconds and below 1e6, not {sample_time}"
        )
    if first:
        # No sample can say where the first solution is, so there is only the search itself.
        rounds = 1 + max(0, round(math.log(sample_time / BRIEF_SECONDS, GROWTH)))
        return Rules(sample_time / GROWTH ** (rounds - 1), rounds, 0.0, 0.0)
    parts = sum(GROWTH**number for number in range(ROUNDS))
    overtime = sample_time * (OVERTIME_FOR_BEST if is_for_best else OVERTIME)
    return Rules(sample_time / parts, ROUNDS, FORECAST_SHARE, overtime, is_for_best)


def _orderings_tried(algorithm: Searcher) -> Sequence[str]:
    return ORDERINGS_TRIED if algorithm.has_fixed_tree() else [algorithm.default_ordering]


def _fitting(
    problems: Mapping[str, Problem], configurations: list[Configuration]
) -> list[Candidate]:
    candidates, refusal = [], ModelError("there is nothing to choose from")
    for name, configuration in product(problems, configurations):
        try:
            configuration.algorithm.require_fit(problems[name])
            candidates.append((name, configuration))
        except ModelError as error:
            refusal = error
    if not candidates:
        raise refusal
    return candidates


def _choice(candidate: Candidate, entrant: Entrant, left: list[Entrant]) -> Choice:
    (name, configuration), result = candidate, entrant.result
    low, seconds, high = (s if math.isfinite(s) else None for s in entrant.seconds)
    visits = None
    if result and seconds is not None:
        visits = result.forecast.estimated_total_visits if result.forecast else result.visits
    return Choice(
        name,
        algorithm=str(configuration.algorithm),
        ordering=str(configuration.ordering),
        estimated_seconds=seconds,
        estimated_visits=None if visits is None else float(visits),
        rounds=entrant.trials,
        sampling_seconds=entrant.spent,
        message=entrant.failure or "; ".join(_notes(entrant, left)) or None,
        estimated_seconds_low=None if entrant.failure else low,
        estimated_seconds_high=high,
        contender=entrant in left,
        result=result if entrant.has_ended else None,
    )


def _notes(entrant: Entrant, left: list[Entrant]) -> list[str]:
    forecast, notes = entrant.forecast, []
    if entrant.seconds.estimate == math.inf:
        notes.append("did not end")
    elif forecast and forecast.estimate_is_upper_bound:
        notes.append("an upper bound, since it has found no solution yet")
    if entrant in left and len(left) > 1 and left[0].seconds.estimate < math.inf:
        notes.append("not surely the best" if entrant is left[0] else "may be the best")
    return notes
