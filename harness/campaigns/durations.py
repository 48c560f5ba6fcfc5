"""How long a plan's runs should take: as long as they last did, or else their limit."""

import sqlite3
from collections import Counter, defaultdict
from collections.abc import Collection
from statistics import fmean

from harness.identity import InstanceKey, Key, Setting
from harness.outcome import Status
from harness.suites.plan import Plan

# For starting a run and storing it.
OVERHEAD_SECONDS = 0.005
# The suite's own latest campaigns, and the latest of any. This machine's have the last word.
_CAMPAIGNS = """
    SELECT campaign_id FROM campaigns WHERE campaign_id IN (
        SELECT campaign_id FROM campaigns WHERE suite = :suite ORDER BY 1 DESC LIMIT 5)
    OR campaign_id IN (SELECT campaign_id FROM campaigns ORDER BY 1 DESC LIMIT 20)
    ORDER BY machine = :machine, campaign_id"""
_RUNS = """
    SELECT content_hash, coalesce(file_hash, ''), algorithm, ordering, goal, '', status,
           wall_seconds, setup_seconds + estimated_seconds_high
    FROM results WHERE campaign_id = :id UNION ALL
    SELECT content_hash, '', algorithm, ordering, goal, estimator, status, wall_seconds, NULL
    FROM estimates WHERE campaign_id = :id"""


class Durations:
    """In wall seconds."""

    def __init__(self, plan: Plan, database: sqlite3.Connection | None, machine: str) -> None:
        self.limit = min(plan.limits.cpu_seconds, plan.limits.wall_seconds)
        self._plan, self._database = plan, database
        self._known: dict[Key, float] = {}
        if database:
            chosen = database.execute(_CAMPAIGNS, {"suite": plan.name, "machine": machine})
            for (campaign_id,) in chosen.fetchall():
                self._learn(self._runs_of(campaign_id))

    def of(self, key: Key) -> float | None:
        return self._known.get(key)

    def made_by(self, campaign_id: int, retry: Collection[str] = ()) -> Counter[Key]:
        return Counter(key for key, status, _ in self._runs_of(campaign_id) if status not in retry)

    def to_do(self, made: Counter[Key] | None = None) -> Counter[float | None]:
        """How many runs there are of each duration, apart from those that are `made`."""
        left = Counter[Key]()
        for instance, settings in self._plan.settings_by_instance():
            for setting in settings:
                left[Key.of(instance, setting)] += self._plan.repetitions
        left -= made or Counter()
        counts = Counter[float | None]()
        for key, count in left.items():
            counts[self.of(key)] += count
        return counts

    def _runs_of(self, campaign_id: int) -> list[tuple[Key, str, float]]:
        rows = self._database.execute(_RUNS, {"id": campaign_id}) if self._database else ()
        return [
            # One that was stopped may need all of today's limit, unless its forecast says less.
            (
                Key.of(InstanceKey("", hashed, file_hash), Setting(*setting)),
                status,
                (most or self.limit) if status == Status.TIMEOUT else wall,
            )
            for hashed, file_hash, *setting, status, wall, most in rows
        ]

    def _learn(self, runs: list[tuple[Key, str, float]]) -> None:
        seconds = defaultdict(list)
        for key, _, wall_seconds in runs:
            seconds[key].append(min(wall_seconds, self.limit))
        self._known |= {key: fmean(own) + OVERHEAD_SECONDS for key, own in seconds.items()}
