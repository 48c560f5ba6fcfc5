"""Samples what a halted search has left, by thinned passes of the search itself."""

import math
from collections.abc import Callable
from contextlib import suppress
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solver.estimators.budget import Budget
from solver.kernel.samplers.thinning import Thinning
from solver.setups import Searching

# A narrow pass often dies out near the root, so dives go on until this many, and to the end if
# what is left would not pay for as many again.
DIVES, LEAST_WIDTH = 10, 3
# Once wide enough, each pass takes this part of the budget.
SHARE_OF_A_PASS = 0.3


class Overdue(Exception):
    """Cuts a pass short."""


class Pass(NamedTuple):
    weight: float
    visits: float
    checks: float
    solutions: float


class Rest(NamedTuple):
    visits: float
    checks: float
    solutions: float
    # The standard error over the estimate, or infinity if the passes are too few to tell.
    error: float
    # How many dives the passes are worth; 0 if the only one was cut short.
    effort: float
    # In proportion only.
    level_visits: NDArray[np.float64]

    def is_whole(self) -> bool:
        """Not if no pass was finished, or if their weights came to the end of floats."""
        return self.effort > 0 and self.visits < 1e270


class Passes:
    """`finish` runs the search to its end."""

    def __init__(
        self, search: Searching, finish: Callable[[], None], thinning: Thinning, learns: bool
    ) -> None:
        self._search, self._finish, self._thinning, self._learns = search, finish, thinning, learns
        self._made: list[Pass] = []
        self._is_exact = False

    def sample(self, budget: Budget) -> Rest:
        """A pass that is cut short is of use only if there is no other."""
        with suppress(Overdue):
            self._dive(budget)
            self._widen(budget)
        return self._combined()

    def _dive(self, budget: Budget) -> None:
        self._make(0, 0)
        while not self._is_exact:
            affordable = budget.left() * len(self._made) / (budget.spent() + 1)
            if affordable < 0.5 or (len(self._made) >= DIVES and affordable > DIVES):
                return
            self._make(0, 0)

    def _widen(self, budget: Budget) -> None:
        width, unit_cost = 1.0, (budget.spent() + 1) / len(self._made)
        while not self._is_exact:
            left, spent = budget.left(), budget.spent()
            wanted = SHARE_OF_A_PASS * (spent + left)
            wanted = wanted if left > 1.6 * wanted else 0.8 * left
            width = min(6 * width, wanted / unit_cost - 1, left)
            if width < LEAST_WIDTH or left < 0.1 * spent:
                return
            self._make(width, int(min(0.9 * left, 3 * unit_cost * (width + 1))) + 1)
            unit_cost = (unit_cost + (self._thinning.spent + 1) / (width + 1)) / 2

    def _make(self, width: float, allowance: int) -> None:
        thinning = self._thinning
        is_open = self._search.rewind(thinning, self._learns)
        thinning.begin(width, allowance)
        if is_open:
            self._finish()
            thinning.end()
        self._is_exact = thinning.is_exact
        self._made.append(self._latest(width + 1))

    def _latest(self, weight: float) -> Pass:
        return Pass(weight, self._thinning.visits, self._thinning.checks, self._thinning.solutions)

    def _combined(self) -> Rest:
        made = self._made[-1:] if self._is_exact else self._made or [self._latest(1.0)]
        weights, *totals = np.array(made).T
        weights /= weights.sum()
        visits, checks, solutions = (float(weights @ own) for own in totals)
        error = 0.0 if self._is_exact else math.inf
        if len(made) > 1 and visits:
            error = math.sqrt(weights @ (totals[0] / visits - 1) ** 2 / (len(made) - 1))
        effort = sum(own.weight for own in self._made)
        return Rest(
            visits, checks, solutions, error, effort, np.asarray(self._thinning.level_visits)
        )
