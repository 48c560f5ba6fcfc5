"""Brings a search to a halt for its forecast: for good at a limit, or else in a forked copy."""

import os
import pickle
import time
from contextlib import suppress

from solver.estimators.budget import TimeBudget
from solver.forecasts import Forecast
from solver.forecasts.forecaster import Forecaster, forecast_of
from solver.forecasts.passes import Overdue
from solver.kernel.tree import Tree
from solver.setups import Searching

# Over the seconds given, after which a pass is cut short.
OVERRUN = 1.08


class Halt:
    """Made in the middle of a step. The search finishes that step, and then its `run` returns."""

    def __init__(
        self, tree: Tree, search: Searching, search_seconds: float, seconds: float
    ) -> None:
        self._tree, self._search = tree, search
        self._visits, self._search_seconds = tree.visits, search_seconds
        # On the wall's clock, so that whoever waits for a busy machine waits no longer.
        self._began, self._seconds = time.monotonic(), seconds
        search.is_halted, tree.state.meter.on_pulse = True, self._stop_if_late

    def _stop_if_late(self) -> None:
        if self._seconds_taken() > OVERRUN * self._seconds:
            raise Overdue

    def _seconds_taken(self) -> float:
        return time.monotonic() - self._began

    def forecast(self, forecaster: Forecaster, has_ended: bool, seed: int) -> Forecast:
        if has_ended:
            visits, seconds = float(self._tree.visits), self._search_seconds
            return Forecast(
                visits, visits, visits, seconds, seconds, seconds + self._seconds, False
            )
        budget = TimeBudget(self._tree, self._seconds - self._seconds_taken())
        return forecast_of(forecaster.remainder(budget, seed), self._visits, self._search_seconds)


class Copy:
    """Forks. The original waits for the copy's forecast, and so is not disturbed by it."""

    def __init__(self) -> None:
        self._reader, self._writer = os.pipe()
        try:
            self._pid = os.fork()
        except OSError:
            self._pid = -1
        self.is_this_process = self._pid == 0

    def receive(self) -> Forecast | None:
        os.close(self._writer)
        try:
            with os.fdopen(self._reader, "rb") as pipe:
                answer = pipe.read()
        finally:
            if self._pid > 0:
                with suppress(ChildProcessError):
                    os.waitpid(self._pid, 0)
        return pickle.loads(answer) if answer else None

    def answer_and_exit(self, forecast: Forecast | None) -> None:
        try:
            os.write(self._writer, pickle.dumps(forecast))
        finally:
            os._exit(0)
