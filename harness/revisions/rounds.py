"""Runs two builds in turn, and repeats only the pairs of runs that are still in doubt."""

import logging
import random
import time
from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from functools import partial

from harness.campaigns.running import Running
from harness.identity import InstanceKey, Key, Setting
from harness.outcome import Outcome
from harness.verdicts.counts import REPEATS
from harness.verdicts.pairs import Pairing
from harness.verdicts.records import Campaign
from harness.workers.task import Task
from solver.specs.spelling import counted

log = logging.getLogger(__name__)
# Repeats go on for this long, or for as long as this many first rounds, whichever is more.
USUAL_SECONDS, USUAL_ROUNDS = 90.0, 10
Pair = tuple[InstanceKey, Setting]


class Side(ABC):
    """One of the two builds, and where its runs are kept."""

    def __init__(self, running: Running) -> None:
        self.running = running

    def task(self, pair: Pair, repetition: int) -> Task:
        return self.running.campaign.task(*pair, repetition)

    @abstractmethod
    def keep(self, task: Task, outcome: Outcome) -> None: ...

    @abstractmethod
    def so_far(self) -> Campaign: ...


class Rounds:
    """`renews` is for our own solver, whose runs inherit their supervisor's layout of memory."""

    def __init__(self, sides: Sequence[Side], pairing: Pairing, renews: bool) -> None:
        self._sides, self._pairing, self._renews = sides, pairing, renews
        self._random, self._made = random.Random(), dict[Pair, int]()
        self._started = time.monotonic()

    def run(self, first_round: Callable[[], None], budget: float | None) -> None:
        first_round()
        pairing, rounds, next_line = self._pairing, 1, 0.0
        budget = budget or max(USUAL_SECONDS, USUAL_ROUNDS * self._spent())
        while (doubted := self._review()) and (
            self._spent() < budget or rounds < pairing.rounds_to_confirm
        ):
            rounds += 1
            if time.monotonic() > next_line:
                log.info("Round %d: %s in doubt", rounds, counted(len(doubted), "run"))
                next_line = time.monotonic() + 10
            for side in self._sides if self._renews else ():
                side.running.pool.renew()
            for pair in doubted:
                self.run_pair(pair, Key.of(*pair) in pairing.to_count)

    def run_pair(self, pair: Pair, is_counted: bool) -> list[str]:
        """In a random order, since going second can help or harm. Returns their statuses."""
        repetition = self._made[pair] = self._made.get(pair, 0) + 1
        made = [
            (side, task, outcome)
            for side in self._random.sample(self._sides, 2)
            for task, outcome in side.running.perform(
                partial(next, iter([side.task(pair, repetition)]), None)
            )
        ]
        timed = time.monotonic()
        for side, task, outcome in made:
            if is_counted:
                side.running.add_counts([(task, outcome)])
            side.keep(task, outcome)
        # The counts that any verdict needs do not use up the time for repeats.
        self._started += (time.monotonic() - timed) * (is_counted and repetition <= REPEATS)
        return [outcome.status for _, _, outcome in made]

    def _spent(self) -> float:
        return time.monotonic() - self._started

    def _review(self) -> list[Pair]:
        base, new = (side.so_far() for side in self._sides)
        doubted = self._pairing.review(base, new)
        return list(
            dict.fromkeys((r.instance_key, k.setting) for k in doubted for r in new.runs[k])
        )
