"""Estimators written in Python by users."""

import math
from abc import abstractmethod
from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from solver.configuration import Configuration
from solver.cursor import Cursor
from solver.errors import InputError
from solver.estimators.base import EstimatorSpec, TreeSize
from solver.kernel.tree import Tree
from solver.model import Problem
from solver.specs.spelling import nearest

# Starts at the root, and returns the visits, in all or by level; or those and more, by `KEYS`.
EstimatorFunction = Callable[[Cursor], float | Sequence[float] | Mapping[str, Any]]
KEYS = ("visits", "low", "high", "checks")


class CustomEstimator(EstimatorSpec):
    @abstractmethod
    def load(self) -> EstimatorFunction: ...

    def measure(self, problem: Problem, configuration: Configuration, tree: Tree) -> TreeSize:
        cursor = Cursor(problem, tree)
        answer = self.load()(cursor)
        cursor.to_root()
        if (
            isinstance(answer, tuple)
            and hasattr(answer, "_asdict")
            and "visits" in answer._asdict()
        ):
            answer = answer._asdict()
        if isinstance(answer, Mapping):
            return _size_of(answer)
        if not isinstance(answer, tuple):
            return _size_of({"visits": answer})
        # A tuple may be of levels, as a list is. It is surely so if it has one for each variable.
        figures = _figures("visits", answer, most_dimensions=1)
        is_interval = len(figures) in (3, 4) and figures[1] <= figures[0] <= figures[2]
        if is_interval and len(figures) != len(problem.variables):
            return _size_of(dict(zip(KEYS, figures, strict=False)))
        is_doubtful = is_interval or len(figures) != len(problem.variables)
        note = "the tuple was read as visits by level; to give anything else, return a dict"
        return _size_of({"visits": figures}, note if is_doubtful else None)


class EstimatorFromFunction(CustomEstimator):
    name = "python"

    function: EstimatorFunction

    def load(self) -> EstimatorFunction:
        return self.function


def _size_of(answer: Mapping[str, Any], note: str | None = None) -> TreeSize:
    for key in answer.keys() - set(KEYS):
        raise InputError(f"an estimator returned the key {key!r}; {nearest(str(key), KEYS)}")
    visits = _figures("visits", answer.get("visits"), most_dimensions=1)
    low, high, checks = (
        None if answer.get(key) is None else float(_figures(key, answer[key])) for key in KEYS[1:]
    )
    total = float(visits.sum())
    if (low or 0) > total or (high is not None and (low is None or high < total)):
        rule = "an estimator must return low <= visits <= high, or only low"
        raise InputError(f"{rule}, not {low}, {total} and {high}")
    is_closed = high is not None and math.isfinite(high)
    return TreeSize(
        level_visits=visits.tolist() if visits.ndim else [],
        level_checks=None,
        solutions=None,
        interval=(low or 0.0, high or 0.0) if is_closed else None,
        at_least=None if is_closed else low,
        total=total,
        checks=checks,
        note=note,
    )


def _figures(key: str, given: Any, most_dimensions: int = 0) -> NDArray[np.float64]:
    try:
        figures = np.array(given, float)
    except (TypeError, ValueError, OverflowError):
        figures = np.array(np.nan)
    if figures.ndim > most_dimensions or not (figures >= 0).all():
        wanted = "visits, or a list of them" if most_dimensions else f"a number for {key}"
        raise InputError(f"an estimator must return {wanted}, not {given!r}")
    return figures
