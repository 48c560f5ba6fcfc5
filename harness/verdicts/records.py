"""Campaigns and their runs, as the verdicts see them."""

import json
import sqlite3
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from statistics import median
from typing import Any, NamedTuple

from harness import provenance
from harness.git import Parents
from harness.identity import InstanceKey, Key, Setting
from harness.judge import Answer, Claim, Ending
from harness.metrics import INSTRUCTIONS
from harness.outcome import FINISHED, Method, Status
from harness.store.objections import discredited
from harness.suites.gate import Gate
from harness.verdicts.finding import Finding
from solver import Improvement

_SHARED = """instance, status, cpu_seconds, setup_seconds, peak_memory_mb, message, plugins,
    content_hash"""
_RUNS = f"""
    SELECT run_id, algorithm, ordering, goal, '', {_SHARED}, coalesce(file_hash, ''), method,
           reference_seconds, solutions, verified, solution NOT NULL,
           coalesce(exact_objective, objective), optimal, sense, NULL, counting,
           ending, reason, unshown, check_note, had_answered,
           is_outside AND command IS NULL, reading IS NULL, solver_build
    FROM results LEFT JOIN (SELECT run_id, ending, reason FROM ruling) USING (run_id) JOIN (
        SELECT run.id AS run_id, unshown, check_note, had_answered, reading
        FROM run JOIN search USING (measurement_id) JOIN measurement m ON m.id = measurement_id
    ) USING (run_id)
    WHERE campaign_id = :id UNION ALL
    SELECT run_id, algorithm, ordering, goal, estimator, {_SHARED},
           (SELECT coalesce(file_hash, '') FROM instances WHERE instance_id = e.instance_id), NULL,
           NULL, NULL, NULL, 0, NULL, NULL, NULL,
           -- Up to format 0004, auto ignored learning, gave no interval, and had other errors.
           CASE WHEN fixed_tree OR low NOT NULL OR estimator NOT LIKE 'auto%'
                THEN relative_error END,
           NULL, NULL, NULL, 0, NULL, 0, 0, 0, NULL
    FROM estimates e WHERE campaign_id = :id ORDER BY 1"""
_METRICS = """
    SELECT run_id, gated, name, value, better, unit, derived FROM metrics
    WHERE campaign_id = :id AND (gated OR exact NOT NULL)"""
_PROFILES = "SELECT run_id, counted_with, note, functions FROM profiles WHERE campaign_id = :id"
_IS_OLD = """
    SELECT 1 FROM run JOIN measurement m ON m.id = measurement_id
    WHERE campaign_id = :id AND key IS NULL LIMIT 1"""
_INSTANCES = """
    SELECT spec, content_hash FROM instance
    WHERE id IN (SELECT instance_id FROM run WHERE campaign_id = ?)"""
_IMPROVEMENTS = """
    SELECT run_id, seconds, objective FROM improvements WHERE campaign_id = :id ORDER BY place"""
_NOTES = """
    SELECT kind, instance, algorithm, ordering FROM verdict
    WHERE campaign_id = :id AND severity = 'note' AND coalesce(caveat = 'unsteady', low IS NULL)"""
_CAMPAIGNS = """
    SELECT campaign_id, suite, ran_on, git_commit, json_extract(environment, '$.build.code'),
           judgement, accepted_at IS NOT NULL, cpu_limit_seconds, memory_limit_mb,
           coalesce(json_extract(environment, '$.uncommitted'), nullif(git_dirty, 0)),
           (SELECT git_branch FROM campaign WHERE id = campaign_id), side, started_at, made_by
    FROM campaigns c WHERE {} ORDER BY started_at, campaign_id"""


class Measured(NamedTuple):
    value: float
    better: str = "less"
    unit: str | None = None
    is_derived: bool | None = None
    # Only for instructions that Valgrind counted.
    counted_with: str | None = None


class Run(NamedTuple):
    key: Key
    gated: Mapping[str, Measured]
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
    # None for a run from before format 0007, which counted in the first way.
    counting: int | None = None
    ending: str | None = None
    reason: str | None = None
    unshown: bool = False
    check_note: str | None = None
    had_answered: bool = False
    # By its adapter, so that the solver was never started.
    was_declined: bool = False
    # Its model drew them at random.
    has_own_data: bool = False
    solver_build: str | None = None
    # Why its instructions were not counted; and as JSON, those of each function.
    count_note: str | None = None
    functions: str | None = None
    # The declared metrics that are not gated.
    noisy: Mapping[str, Measured] = {}
    improvements: Sequence[Improvement] = ()

    @property
    def total_seconds(self) -> float:
        return self.cpu_seconds + self.setup_seconds

    @property
    def cost(self) -> float | None:
        """The objective that it was asked to optimise, with less being better."""
        if self.objective is None or not self.sense or self.key.setting.goal != "optimize":
            return None
        return -self.objective if self.sense == "maximize" else self.objective

    def costs(self) -> list[tuple[float, float]]:
        """Each improvement's time and cost."""
        sign = -1 if self.sense == "maximize" else 1
        return [(seconds, sign * objective) for seconds, objective in self.improvements]

    @property
    def instance_key(self) -> InstanceKey:
        return InstanceKey(self.instance, self.content_hash, self.file_hash)

    @property
    def claim(self) -> Claim | None:
        facts = self.solutions, self.has_solution, self.verified, self.objective, self.optimal
        return Answer(0, "", self.key.setting.goal, self.status, 0, *facts).claim

    @property
    def is_faulted(self) -> bool:
        """Whether the judge has something against its answer, which a crash has not."""
        is_failed = self.ending in (Ending.ERROR, Ending.UNSHOWN) and self.status != Status.SAT
        return bool(self.reason) and (is_failed or self.ending in (Ending.REFUTED, Ending.DISPUTED))

    def counts_like(self, other: "Run") -> bool:
        return (self.counting or 1) == (other.counting or 1)

    def compares(self, other: "Run", name: str) -> bool:
        """Whether both have this count, and got it in the same way."""
        ours, theirs = self.gated.get(name), other.gated.get(name)
        is_alike = ours and theirs and ours.counted_with == theirs.counted_with
        return bool(is_alike) and self.counts_like(other)

    def has_build_of(self, other: "Run") -> bool:
        ours, theirs = ((r.solver_build, r.plugins, r.key.setting) for r in (self, other))
        return bool(self.solver_build) and ours == theirs

    def with_count(
        self, counted_with: str | None, note: str | None, functions: str | None
    ) -> "Run":
        gated = dict(self.gated)
        if INSTRUCTIONS in gated:
            gated[INSTRUCTIONS] = Measured(gated[INSTRUCTIONS].value, counted_with=counted_with)
        return self._replace(gated=gated, count_note=note, functions=functions)

    @property
    def has_result(self) -> bool:
        return self.status in FINISHED or self.cost is not None

    @property
    def subject(self) -> str:
        return self.finding("", "", "").subject()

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


# Runs each key until it has been run again this many times, and if so told, counted each time.
Rerun = Callable[[Sequence[Key], int, bool], dict[Key, list[Run]]]


@dataclass(eq=False)
class Campaign:
    database: sqlite3.Connection
    id: int
    suite: str
    ran_on: str
    commit: str | None
    code: str | None
    judgement: str | None
    is_accepted: bool
    cpu_limit: float | None
    memory_limit: float | None
    uncommitted: str | None
    # Empty for a commit on no branch, and None if it is not known.
    branch: str | None = None
    # "base" or "new", for one of the two campaigns of a `versus`.
    side: str | None = None
    started_at: str = ""
    made_by: str | None = None
    ancestry: Parents = field(default_factory=dict)
    # The night after which no verdict reads this one, and whether it is that for any other.
    retired_by: int | None = None
    has_retired: bool = False

    @property
    def is_night(self) -> bool:
        """Whether it is part of its suite's history: its runs are new samples, of one build."""
        return not (self.side or self.made_by)

    @property
    def is_trusted(self) -> bool:
        """Only such a campaign can be a baseline."""
        return self.is_night and (self.is_accepted or self.judgement == "green")

    @cached_property
    def runs(self) -> dict[Key, list[Run]]:
        """Each key's repetitions."""
        runs, this = defaultdict(list), {"id": self.id}
        metrics = defaultdict[tuple[int, bool], dict[str, Measured]](dict)
        for run_id, is_gated, name, *measured in self.database.execute(_METRICS, this):
            metrics[run_id, is_gated][name] = Measured(*measured)
        improvements = defaultdict(list)
        for run_id, *step in self.database.execute(_IMPROVEMENTS, this):
            improvements[run_id].append(Improvement(*step))
        profiles = {run_id: rest for run_id, *rest in self.database.execute(_PROFILES, this)}
        rows = self.database.execute(_RUNS, this).fetchall()
        # The first formats let two solvers of one campaign share a label.
        names = Counter(setting.history for setting in {Setting(*row[1:5]) for row in rows})
        for row in rows:
            setting, (content_hash, file_hash) = Setting(*row[1:5]), row[12:14]
            key = Key.of(
                InstanceKey("", content_hash, file_hash), setting, names[setting.history] == 1
            )
            run, noisy = Run(key, metrics[row[0], True], *row[5:]), metrics[row[0], False]
            run = run._replace(objective=int(row[19])) if isinstance(row[19], str) else run
            run = run.with_count(*profiles[row[0]]) if row[0] in profiles else run
            runs[key].append(run._replace(noisy=noisy, improvements=improvements[row[0]]))
        return dict(runs)

    @cached_property
    def measured_values(self) -> dict[str, dict[object, list[float]]]:
        """For `Measure.values_in` to fill."""
        return {}

    @cached_property
    def _plan(self) -> dict[str, Any]:
        query = "SELECT json_remove(plan, '$.blocks') FROM campaign WHERE id = ?"
        return dict(json.loads(self.database.execute(query, [self.id]).fetchone()[0]))

    @cached_property
    def gate(self) -> Gate:
        return Gate(*self._plan.get("gate", ()))

    @cached_property
    def repository(self) -> Path | None:
        """Where its commit may be looked up."""
        if not (folder := self._plan.get("repository")) and self._plan:
            return provenance.own_checkout()
        return Path(folder) if folder and Path(folder).is_dir() else Path()

    @property
    def has_checkout(self) -> bool:
        """Whether its suite says how to run other commits."""
        return bool(self._plan.get("checkout"))

    @property
    def was_announced(self) -> bool:
        return bool(self._plan.get("is_announced", True))

    def instances(self) -> dict[str, str]:
        """Each one's content, by its spec. It does not load the runs."""
        if "runs" in vars(self):
            return {runs[0].instance: runs[0].content_hash for runs in self.runs.values()}
        return dict(self.database.execute(_INSTANCES, [self.id]))

    @cached_property
    def notes(self) -> set[tuple[str, ...]]:
        return set(self.database.execute(_NOTES, {"id": self.id}))

    @cached_property
    def discredited(self) -> list[tuple[str, str, str]]:
        return discredited(self.database, self.id)

    @cached_property
    def is_of_old_format(self) -> bool:
        return bool(self.database.execute(_IS_OLD, {"id": self.id}).fetchone())

    @cached_property
    def reference_seconds(self) -> float | None:
        return reference_of(self.all_runs())

    def says_unsteady(self, kind: str, run: Run) -> bool:
        return (kind, run.instance, *run.key.setting[:2]) in self.notes

    def all_runs(self) -> Iterable[Run]:
        return (run for runs in self.runs.values() for run in runs)

    def solved(self, key: Key) -> list[Run]:
        return [run for run in self.runs.get(key, ()) if run.status in FINISHED]


def reference_of(timed: Iterable[Run] | Iterable[Campaign]) -> float | None:
    """How long the reference workload usually took beside them."""
    seconds = [own.reference_seconds for own in timed if own.reference_seconds]
    return median(seconds) if seconds else None


def finished_campaigns(database: sqlite3.Connection) -> list[Campaign]:
    """Oldest first."""
    listed = database.execute("SELECT git_commit, parents FROM ancestry")
    ancestry = {commit: parents.split() for commit, parents in listed}
    rows = database.execute(_CAMPAIGNS.format("finished_at NOT NULL")).fetchall()
    campaigns = {row[0]: Campaign(database, *(*row, ancestry)) for row in rows}
    retired = dict(database.execute("SELECT campaign_id, by_id FROM retired"))
    retirers = set(retired.values())
    for number, campaign in campaigns.items():
        by = retired.get(number)
        # What a pruned night had retired stays so, by the night that retired it in turn.
        while by and by not in campaigns:
            by = retired.get(by)
        campaign.retired_by, campaign.has_retired = by, number in retirers
    return list(campaigns.values())


def campaign_so_far(database: sqlite3.Connection, campaign_id: int) -> Campaign:
    row = database.execute(_CAMPAIGNS.format("campaign_id = ?"), [campaign_id]).fetchone()
    return Campaign(database, *row)
