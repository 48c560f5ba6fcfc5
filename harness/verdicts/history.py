"""Campaigns and their runs, as the verdicts see them."""

import sqlite3
from collections import defaultdict
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

from harness.verdicts.finding import Finding
from harness.workers.task import Setting

SOLVED = ("sat", "unsat", "ok")
_SHARED = "instance, status, cpu_seconds, setup_seconds, peak_memory_mb, message, plugins"
_RUNS = f"""
    SELECT content_hash, algorithm, ordering, goal, '', {_SHARED},
           reference_seconds, solutions, visits, checks, verified, NULL
    FROM results WHERE campaign_id = :id UNION ALL
    SELECT content_hash, algorithm, ordering, goal, estimator, {_SHARED},
           NULL, NULL, NULL, NULL, NULL, relative_error
    FROM estimates WHERE campaign_id = :id"""
# On a cluster, the workers' machines set the times, not the coordinator's.
_MACHINE = """
    CASE WHEN json_extract(environment, '$.cluster') THEN (
        SELECT group_concat(machine) FROM (
            SELECT DISTINCT machine FROM results r WHERE r.campaign_id = c.campaign_id ORDER BY 1))
    ELSE machine END"""
_CAMPAIGNS = f"""
    SELECT campaign_id, suite, {_MACHINE}, git_commit, json_extract(environment, '$.build.code'),
           judgement, accepted_at IS NOT NULL, cpu_limit_seconds, memory_limit_mb,
           json_extract(environment, '$.uncommitted')
    FROM campaigns c WHERE finished_at IS NOT NULL ORDER BY started_at, campaign_id"""


class Key(NamedTuple):
    """Runs are matched by content and canonical specs, whatever the instance was called."""

    content_hash: str
    setting: Setting


class Run(NamedTuple):
    key: Key
    instance: str
    status: str
    cpu_seconds: float
    setup_seconds: float
    peak_memory_mb: float | None
    message: str | None = None
    plugins: str | None = None
    reference_seconds: float | None = None
    solutions: int | None = None
    visits: int | None = None
    checks: int | None = None
    verified: bool | None = None
    relative_error: float | None = None

    def finding(self, kind: str, severity: str, message: str, **figures: Any) -> Finding:
        algorithm, ordering, _, estimator = self.key.setting
        return Finding(
            kind,
            severity,
            message,
            self.instance,
            algorithm,
            ordering,
            estimator or None,
            **figures,
        )


@dataclass(eq=False)
class Campaign:
    database: sqlite3.Connection
    id: int
    suite: str
    machine: str
    commit: str | None
    code: str | None
    judgement: str | None
    is_accepted: bool
    cpu_limit: float | None
    memory_limit: float | None
    uncommitted: str | None

    @property
    def is_trusted(self) -> bool:
        """Only such a campaign can be a baseline."""
        return self.is_accepted or self.judgement == "green"

    @cached_property
    def runs(self) -> dict[Key, list[Run]]:
        """Each key's repetitions."""
        runs = defaultdict(list)
        for row in self.database.execute(_RUNS, {"id": self.id}):
            key = Key(row[0], Setting(*row[1:5]))
            runs[key].append(Run(key, *row[5:]))
        return dict(runs)

    def solved(self, key: Key) -> list[Run]:
        return [run for run in self.runs.get(key, ()) if run.status in SOLVED]


def finished_campaigns(database: sqlite3.Connection) -> list[Campaign]:
    """Oldest first."""
    return [Campaign(database, *row) for row in database.execute(_CAMPAIGNS).fetchall()]


class History:
    """What one campaign is judged against: trusted earlier ones, or just the `chosen` one."""

    def __init__(
        self, current: Campaign, campaigns: list[Campaign], chosen: Campaign | None = None
    ) -> None:
        self.current, self.chosen = current, chosen
        self.earlier = campaigns[: campaigns.index(current)]
        self.trusted = [c for c in self.earlier if c.is_trusted and c.suite == current.suite]
        self.baselines = [chosen] if chosen else self.trusted
        self.baseline = self.baselines[-1] if self.baselines else None

    def latest_with(self, key: Key, solved: bool = False) -> Campaign | None:
        has = (c for c in reversed(self.baselines) if (c.solved(key) if solved else key in c.runs))
        return next(has, None)

    def is_random(self, key: Key) -> bool:
        """Whether the very same code has given different figures. Only a user's code can."""
        if not any(spec.startswith("python") for spec in key.setting):
            return False
        seen = defaultdict(set)
        for campaign in (*self.earlier, self.current):
            for run in campaign.solved(key):
                code = campaign.code, campaign.commit, campaign.uncommitted, run.plugins
                if run.visits is not None or run.relative_error is not None:
                    seen[code].add((run.visits, run.checks, run.relative_error))
        return any(len(figures) > 1 for figures in seen.values())

    def comparable(self) -> list[Campaign]:
        """Those whose times compare with the current: this machine's, since the last accept."""
        start = max((place for place, c in enumerate(self.trusted) if c.is_accepted), default=0)
        return [c for c in self.trusted[start:] if c.machine == self.current.machine]
