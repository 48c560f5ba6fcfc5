"""Campaigns and their runs, as the verdicts see them."""

import sqlite3
from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

from harness.metrics import OWN_COUNTS
from harness.outcome import Method
from harness.suites.plan import InstanceKey
from harness.verdicts.finding import Finding
from harness.workers.task import Setting

SOLVED = ("sat", "unsat", "ok")
_SHARED = """instance, status, cpu_seconds, setup_seconds, peak_memory_mb, message, plugins,
    content_hash"""
_RUNS = f"""
    SELECT run_id, algorithm, ordering, goal, '', {_SHARED}, coalesce(file_hash, ''), method,
           reference_seconds, solutions, verified, solution NOT NULL,
           objective, optimal, sense, NULL
    FROM results WHERE campaign_id = :id UNION ALL
    SELECT run_id, algorithm, ordering, goal, estimator, {_SHARED},
           (SELECT coalesce(file_hash, '') FROM instances WHERE instance_id = e.instance_id), NULL,
           NULL, NULL, NULL, 0, NULL, NULL, NULL, relative_error
    FROM estimates e WHERE campaign_id = :id"""
_GATED = "SELECT run_id, name, value, better FROM metrics WHERE campaign_id = :id AND gated"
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

    # Of what the solver was given: our reading of a file is nothing to an outside solver.
    content_hash: str
    setting: Setting

    @property
    def configuration(self) -> tuple[str, str]:
        """Seeds are pooled."""
        return self.setting.unseeded, self.setting.ordering


class Gated(NamedTuple):
    value: float
    better: str = "less"


class Run(NamedTuple):
    key: Key
    gated: Mapping[str, Gated]
    instance: str
    status: str
    cpu_seconds: float
    setup_seconds: float
    peak_memory_mb: float | None
    message: str | None
    plugins: str | None
    content_hash: str
    file_hash: str = ""
    # None for a run from a database of format 0001 or 0002, and for an estimate.
    method: str | None = None
    reference_seconds: float | None = None
    solutions: int | None = None
    verified: bool | None = None
    has_solution: bool = False
    objective: float | None = None
    optimal: bool | None = None
    sense: str | None = None
    relative_error: float | None = None

    @property
    def instance_key(self) -> InstanceKey:
        return InstanceKey(self.instance, self.content_hash, self.file_hash)

    @property
    def name(self) -> str:
        setting = self.key.setting
        return setting.solver if setting.is_outside else f"{setting.solver} {setting.ordering}"

    @property
    def work(self) -> str | None:
        """What had to fit within its limits."""
        return self.method or (None if self.key.setting.is_outside else Method.STORED)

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


# Runs each key this many times more.
Rerun = Callable[[Sequence[Key], int], dict[Key, list[Run]]]


def solvers_among(runs: Iterable[Run]) -> int:
    """Repeating a claim adds no weight to it."""
    return len({run.key.configuration for run in runs})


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
        runs, gated = defaultdict(list), defaultdict[int, dict[str, Gated]](dict)
        for run_id, name, *gate in self.database.execute(_GATED, {"id": self.id}):
            gated[run_id][name] = Gated(*gate)
        for row in self.database.execute(_RUNS, {"id": self.id}):
            setting, (content_hash, file_hash) = Setting(*row[1:5]), row[12:14]
            key = Key((setting.is_outside and file_hash) or content_hash, setting)
            runs[key].append(Run(key, gated[row[0]], *row[5:]))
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

    def witnesses(self) -> list[Campaign]:
        """Those whose answers count, latest first: of any suite or machine, but no red night,
        or a mended fault would be blamed.
        """
        return [self.chosen] if self.chosen else [c for c in self.earlier[::-1] if c.is_trusted]

    def is_random(self, key: Key) -> bool:
        """Whether the very same code has given different figures. Of ours, only a user's can."""
        if not any(spec.startswith("python") for spec in key.setting):
            return False
        seen = defaultdict(set)
        for campaign in (*self.earlier, self.current):
            for run in campaign.solved(key):
                code = campaign.code, campaign.commit, campaign.uncommitted, run.plugins
                if run.gated or run.relative_error is not None:
                    counts = (run.gated.get(name) for name in OWN_COUNTS)
                    seen[code].add((*counts, run.relative_error))
        return any(len(figures) > 1 for figures in seen.values())

    def comparable(self) -> list[Campaign]:
        """Those whose times compare with the current: this machine's, since the last accept."""
        start = max((place for place, c in enumerate(self.trusted) if c.is_accepted), default=0)
        return [c for c in self.trusted[start:] if c.machine == self.current.machine]
