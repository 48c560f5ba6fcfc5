"""Ranks models, algorithms and orderings by predicted time."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import product

from solver.algorithms import ALGORITHMS, Searcher
from solver.configuration import Configuration
from solver.errors import InputError, ModelError
from solver.estimating import Estimate, estimate
from solver.estimators.auto import Auto
from solver.model import Problem
from solver.orderings import OrderingSpec
from solver.racing import race

ALGORITHMS_TRIED = ("fc", "ct", "pac", "cp")
ORDERINGS_TRIED = ("static", "ff", "ff/deg")
Candidate = tuple[str, Configuration]


@dataclass(frozen=True)
class Choice:
    """`estimated_seconds` includes set-up, and is None if even sampling was too slow."""

    instance: str
    algorithm: str
    ordering: str
    estimated_seconds: float | None
    estimated_visits: float | None
    rounds: int
    sampling_seconds: float
    message: str | None


def select(
    problems: Mapping[str, Problem],
    algorithms: Sequence[str | Searcher] = ALGORITHMS_TRIED,
    orderings: Sequence[str | OrderingSpec] | None = None,
    *,
    sample_time: float = 0.5,
    seed: int = 0,
) -> list[Choice]:
    """Best first, leaving out what does not fit. A finalist gets `sample_time` CPU seconds.

    The search is for the best solution where there is an objective, and otherwise for all.
    """
    if not 0 < sample_time < 1e6:
        raise InputError(
            f"the sampling time must be above 0 seconds and below 1e6, not {sample_time}"
        )
    configurations = [
        Configuration.parse(algorithm, ordering)
        for algorithm in map(ALGORITHMS.parse, algorithms)
        for ordering in (_orderings_tried(algorithm) if orderings is None else orderings)
    ]
    history: dict[Candidate, list[Estimate]] = {c: [] for c in _fitting(problems, configurations)}

    def measure(candidate: Candidate, share: float) -> float:
        (name, configuration), earlier = candidate, history[candidate]
        if not (earlier and earlier[-1].exact):
            method = Auto(sample_time=share * sample_time, seed=(seed * 3 + len(earlier)) % 2**63)
            patience = 2 * sample_time + 1
            earlier.append(estimate(problems[name], *configuration, method, time_limit=patience))
        seconds = earlier[-1].estimated_seconds
        return math.inf if seconds is None else seconds + earlier[-1].setup_seconds

    return [
        Choice(
            name,
            algorithm=str(configuration.algorithm),
            ordering=str(configuration.ordering),
            estimated_seconds=cost if math.isfinite(cost) else None,
            estimated_visits=history[name, configuration][-1].estimated_visits,
            rounds=rounds,
            sampling_seconds=sum(e.cpu_seconds for e in history[name, configuration]),
            message=history[name, configuration][-1].message,
        )
        for (name, configuration), (cost, rounds) in race(list(history), measure).items()
    ]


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
