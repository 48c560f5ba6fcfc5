"""Records a campaign, one committed row for each run as it ends."""

import hashlib
import json
import sqlite3
import uuid
from collections.abc import Collection, Iterable, Iterator, Mapping
from datetime import UTC, datetime
from enum import Enum, auto
from typing import Any

from sqlalchemy import JSON, Connection, Table, delete, select, update
from sqlalchemy.dialects.sqlite import insert

from harness.errors import StoreError
from harness.git import Parents
from harness.identity import InstanceKey, Key, Setting, campaign_key, measurement_key
from harness.metrics import INSTRUCTIONS, Metric, numbers_of
from harness.outcome import Count, Outcome
from harness.provenance import Provenance
from harness.store import schema
from harness.store.docket import Docket
from harness.store.evidence import known_rows, store_known
from harness.store.instances import find_instance
from harness.store.keys import setting_keys
from harness.store.numbers import nearest, objective_columns
from harness.suites.plan import Plan
from harness.workers.task import Task
from migrations.engine import driver_of

_KEY = schema.identity_of(schema.run)
_THIS_RUN = " AND ".join(f"run.{name} = :{name}" for name in _KEY)
_MEASURED = "run JOIN measurement m ON m.id = measurement_id"
_UNCOUNTED = f"""
    SELECT spec, content_hash, file_hash, algorithm, ordering, goal, repetition
    FROM {_MEASURED} JOIN instance i ON i.id = run.instance_id
    JOIN setting t ON t.id = run.setting_id
    WHERE campaign_id = ? AND status IN ('sat', 'unsat') AND estimator = ''
        AND NOT EXISTS (SELECT 1 FROM profile WHERE measurement_id = m.id)
    ORDER BY run.id"""
_RUN_SINCE = """
    SELECT suite FROM campaigns WHERE campaign_id > (
        SELECT coalesce(max(campaign_id), 0) FROM campaigns
        WHERE suite = ? AND finished_at NOT NULL)"""


class Start(Enum):
    """What to do about the latest campaign of the same suite, build and machine."""

    # Carry it on if it is unfinished, and otherwise start a new one.
    RESUME = auto()
    # Carry it on, or take it as it is if it is finished.
    REUSE = auto()
    # Reopen it, to replace some of its runs.
    RETRY = auto()
    # Leave it alone.
    FRESH = auto()


def timestamp() -> str:
    """UTC, in a form that SQLite's date functions read."""
    return datetime.now(UTC).strftime("%Y-%m-%dT%H:%M:%SZ")


class _Inserter:
    """A prepared INSERT. Going through SQLAlchemy would be a tenth of a trivial run's cost."""

    def __init__(self, table: Table) -> None:
        self._columns = [(column.name, isinstance(column.type, JSON)) for column in table.columns]
        names = ", ".join(f'"{name}"' for name, _ in self._columns)
        self._sql = (
            f"INSERT INTO {table.name} ({names}) VALUES ({', '.join('?' * len(self._columns))})"
        )

    def __call__(self, driver: sqlite3.Connection, row: dict[str, Any]) -> int | None:
        values = ((row.get(name), is_json) for name, is_json in self._columns)
        encoded = [json.dumps(v) if is_json and v is not None else v for v, is_json in values]
        return driver.execute(self._sql, encoded).lastrowid


_DETAILS = (schema.search, schema.estimate, schema.metric, schema.improvement, schema.profile)
_INSERT = {t.name: _Inserter(t) for t in (schema.measurement, schema.run, schema.rerun, *_DETAILS)}


class CampaignLog:
    def __init__(
        self, connection: Connection, campaign_id: int, plan: Plan, is_resumed: bool
    ) -> None:
        self.campaign_id, self.plan, self.is_resumed = campaign_id, plan, is_resumed
        self._connection = connection
        self._driver = driver_of(connection)
        self._latest_instance: InstanceKey | None = None
        self._with_rivals = plan.with_rivals()
        with connection.begin():
            self._setting_ids = {s: setting_id(connection, s) for s in plan.settings()}
            self._docket = Docket(self._driver, campaign_id)
            if set(plan.known) != set(known_rows(self._driver, campaign_id)):
                store_known(self._driver, campaign_id, plan.known)
                self._docket.clear(is_whole=True)

    def task(self, instance: InstanceKey, setting: Setting, repetition: int) -> Task:
        if self._latest_instance != instance:
            with self._connection.begin():
                self._latest = find_instance(self._connection, instance)
            self._latest_instance = instance
        plan, (number, files, sense) = self.plan, self._latest
        task = Task(
            number,
            instance.spec,
            instance.content_hash,
            setting,
            repetition,
            plan.limits,
            plan.folder,
            plan.sources_for(instance.spec, *setting),
        )
        has_rivals = instance.spec in self._with_rivals
        return task._replace(files=files, sense=sense, has_rivals=has_rivals, plugins=plan.plugins)

    def declare(self, metrics: Iterable[Metric]) -> None:
        with self._connection.begin():
            for metric in metrics:
                row = {key: getattr(metric, key) for key in ("name", "unit", "better", "exact")}
                row["derived"] = metric.derive is not None
                statement = insert(schema.declaration).on_conflict_do_nothing()
                self._connection.execute(statement, row | {"campaign_id": self.campaign_id})

    def status_of(self, task: Task) -> str | None:
        """None if it has not been recorded."""
        query = f"SELECT status FROM {_MEASURED} WHERE {_THIS_RUN}"
        rows = self._driver.execute(query, self._key(task)).fetchall() if self.is_resumed else None
        return str(rows[0][0]) if rows else None

    def record(self, task: Task, outcome: Outcome, gated: Collection[str] = ()) -> None:
        """A retried run replaces its row, in the same transaction."""
        key = self._key(task)
        with self._driver as driver:
            driver.execute("BEGIN IMMEDIATE")
            is_replaced = self.is_resumed and self._remove(key)
            number = _INSERT["measurement"](driver, _measurement(task, outcome) | key)
            for name, detail in _details(task, outcome, gated):
                _INSERT[name](driver, detail | {"measurement_id": number})
            _INSERT["run"](driver, key | {"measurement_id": number})
            if not task.setting.estimator:
                self._docket.add(
                    task.instance_id, number if outcome.verified else None, is_replaced
                )

    def uncounted(self) -> list[tuple[InstanceKey, Setting, int]]:
        """The searches that ended, and whose instructions have yet to be counted."""
        rows = self._driver.execute(_UNCOUNTED, [self.campaign_id])
        return [(InstanceKey(*row[:3]), Setting(*row[3:6]), row[6]) for row in rows]

    def record_count(self, task: Task, count: Count) -> None:
        with self._driver as driver:
            driver.execute("BEGIN IMMEDIATE")
            query = f"SELECT measurement_id FROM run WHERE {_THIS_RUN}"
            [(number,)] = driver.execute(query, self._key(task))
            # Repetitions would only say the same again, at some length.
            functions = count.functions if task.repetition == 1 else None
            row = count._asdict() | {"measurement_id": number, "functions": functions}
            _INSERT["profile"](driver, row)
            # A solver's own counter of this name must not pass for ours.
            driver.execute(
                "DELETE FROM metric WHERE measurement_id = ? AND name = ?", (number, INSTRUCTIONS)
            )
            if count.instructions is not None:
                metric = {"name": INSTRUCTIONS, "value": count.instructions, "gated": True}
                _INSERT["metric"](driver, row | metric)

    def record_rerun(
        self, task: Task, outcome: Outcome, side: str | None, commit: str | None
    ) -> None:
        with self._connection.begin():
            place = self._driver.execute(
                "SELECT coalesce(max(place), 0) + 1 FROM rerun WHERE campaign_id = ?",
                [self.campaign_id],
            ).fetchone()[0]
            row = vars(outcome) | {"campaign_id": self.campaign_id, "place": place}
            row |= {"instance_id": task.instance_id, "repetition": task.repetition}
            row |= {"setting_id": setting_id(self._connection, task.setting), "side": side}
            row |= {"git_commit": commit, "objective": nearest(outcome.objective)}
            row |= {"metrics": numbers_of(outcome), "improvements": outcome.improvements or None}
            _INSERT["rerun"](self._driver, row)

    def _remove(self, key: dict[str, Any]) -> bool:
        run = self._driver.execute
        if found := run(f"SELECT id, measurement_id FROM run WHERE {_THIS_RUN}", key).fetchone():
            for table, column in (("standing", "run_id"), ("ruling", "run_id"), ("run", "id")):
                run(f"DELETE FROM {table} WHERE {column} = ?", found[:1])
            forget_unused(self._driver, f"id = {found[1]}")
        return bool(found)

    def rule(self) -> None:
        """On any runs that wait for it."""
        with self._connection.begin():
            self._docket.clear()

    def note_successor(self, short: InstanceKey, successor: InstanceKey | None) -> None:
        self.plan.successors[short.spec] = successor
        self._with_rivals = self.plan.with_rivals()
        self._update(plan=self.plan.to_json())

    def status_counts(self) -> dict[str, int]:
        query = f"SELECT status, count(*) FROM {_MEASURED} WHERE campaign_id = ? GROUP BY status"
        return dict(self._driver.execute(query, [self.campaign_id]).fetchall())

    def finish(self) -> None:
        with self._connection.begin():
            this = update(schema.campaign).filter_by(id=self.campaign_id)
            count = sum(self.status_counts().values())
            self._connection.execute(this.values(finished_at=timestamp(), planned_runs=count))
            # An optimum that every length has failed is scored only now.
            self._docket.clear(is_whole=bool(self.plan.successors))

    def _update(self, **values: object) -> None:
        with self._connection.begin():
            self._connection.execute(
                update(schema.campaign).filter_by(id=self.campaign_id).values(values)
            )

    def _key(self, task: Task) -> dict[str, Any]:
        values = (
            self.campaign_id,
            task.instance_id,
            self._setting_ids[task.setting],
            task.repetition,
        )
        return dict(zip(_KEY, values, strict=True))


def forget_unused(database: sqlite3.Connection, condition: str) -> None:
    """Deletes such measurements as no campaign has, unless they hold a checked solution."""
    unused = database.execute(f"""
        SELECT id FROM main.measurement m WHERE {condition}
            AND NOT EXISTS (SELECT 1 FROM main.run WHERE measurement_id = m.id)
            AND NOT EXISTS (SELECT 1 FROM main.search WHERE measurement_id = m.id AND verified)""")
    numbers = unused.fetchall()
    for table in _DETAILS:
        database.executemany(f"DELETE FROM main.{table.name} WHERE measurement_id = ?", numbers)
    database.executemany("DELETE FROM main.measurement WHERE id = ?", numbers)


def _measurement(task: Task, outcome: Outcome) -> dict[str, Any]:
    used = {**task.sources, **task.plugins}
    code = {path: hashlib.sha256(text.encode()).hexdigest() for path, text in used.items()} or None
    facts = task.repetition, outcome.solver_build, outcome.machine or "", code
    return (
        vars(outcome)
        | {f"{name}_limit": limit or None for name, limit in task.limits._asdict().items()}
        | {"key": measurement_key(Key.of(task.instance_key, task.setting), *facts)}
        | {"uuid": uuid.uuid4().hex, "plugins": code, "finished_at": timestamp()}
        | {"total_seconds": outcome.cpu_seconds + outcome.setup_seconds}
    )


def _details(
    task: Task, outcome: Outcome, gated: Collection[str]
) -> Iterator[tuple[str, dict[str, Any]]]:
    """Each further row of a measurement, with its table."""
    if task.setting.estimator:
        # An estimate that was killed has only the visits that it had reported.
        sampled = outcome.visits if outcome.sampled_visits is None else outcome.sampled_visits
        yield (
            "estimate",
            vars(outcome.estimate) if outcome.estimate else {"sampled_visits": sampled},
        )
        return
    forecast = outcome.forecast._asdict() if outcome.forecast else {}
    yield "search", vars(outcome) | forecast | objective_columns(outcome.objective)
    for name, value in outcome.counters.items():
        yield "metric", {"name": name, "value": value, "gated": name in gated}
    for place, step in enumerate(outcome.improvements, start=1):
        yield (
            "improvement",
            {"place": place, "seconds": step.seconds} | objective_columns(step.objective),
        )


def open_campaign(
    connection: Connection,
    plan: Plan,
    origin: Provenance,
    label: str | None,
    start: Start,
    builds: Mapping[str, str] | None = None,
    side: str | None = None,
) -> CampaignLog:
    """`builds` are those of the outside solvers."""
    table = schema.campaign
    fingerprint = campaign_key(plan.identity(), origin.identity(), builds or {})
    with connection.begin():
        resumed = _to_resume(connection, fingerprint, label, start)
        if resumed is None:
            row = new_campaign(plan.name, origin, label, plan.to_json(), plan.run_count())
            row |= {"fingerprint": fingerprint, "side": side}
            created = connection.execute(insert(table), row)
            store_ancestry(connection, origin.ancestry)
        elif start is Start.RETRY:
            # Its verdicts were about rows that are now to be replaced.
            connection.execute(update(table).filter_by(id=resumed).values(judgement=None))
            for judged in (schema.verdict, schema.rerun):
                connection.execute(delete(judged).filter_by(campaign_id=resumed))
    if resumed is None:
        return CampaignLog(connection, created.lastrowid, plan, is_resumed=False)
    plan.successors.update(stored_plan(connection, resumed).successors)
    return CampaignLog(connection, resumed, plan, is_resumed=True)


def _to_resume(
    connection: Connection, fingerprint: str, label: str | None, start: Start
) -> int | None:
    table = schema.campaign
    alike = select(table.c.id, table.c.finished_at).filter_by(fingerprint=fingerprint)
    labelled = alike if label is None else alike.filter_by(label=label)
    latest = connection.execute(labelled.order_by(table.c.id.desc())).first()
    if start is Start.RETRY and not latest:
        raise StoreError(
            "there is nothing to retry: no campaign has this suite, build and machine; "
            "run it without --retry"
        )
    if start is Start.FRESH or not latest or (start is Start.RESUME and latest.finished_at):
        return None
    return int(latest.id)


def suites_run_since(connection: sqlite3.Connection, suite: str) -> set[str]:
    """Since this suite last finished, or ever if it has not."""
    return {name for (name,) in connection.execute(_RUN_SINCE, [suite])}


def stored_plan(connection: Connection, campaign_id: int) -> Plan:
    stored, query = None, select(schema.campaign.c.plan).filter_by(id=campaign_id, side=None)
    # SQLite cannot be asked about a larger integer.
    if abs(campaign_id) < 2**63:
        with connection.begin():
            stored = connection.execute(query).scalar()
    if not stored:
        raise StoreError(
            f"campaign {campaign_id} is not here, or was made by `import` or `versus`; "
            "see the view `campaigns`"
        )
    return Plan.from_json(stored)._replace(known=known_rows(driver_of(connection), campaign_id))


def new_campaign(
    suite: str, origin: Provenance, label: str | None, plan: dict[str, Any], runs: int
) -> dict[str, Any]:
    limits = {f"{name}_limit": limit for name, limit in plan.get("limits", {}).items()}
    named = {"uuid": uuid.uuid4().hex, "suite": suite, "label": label, "fingerprint": ""}
    return (
        named
        | limits
        | {key: value for key, value in origin._asdict().items() if key != "ancestry"}
        | {"plan": plan, "planned_runs": runs, "started_at": timestamp()}
    )


def store_ancestry(connection: Connection, ancestry: Parents) -> None:
    rows = [(commit, " ".join(parents)) for commit, parents in ancestry.items()]
    if rows:
        connection.exec_driver_sql("INSERT OR IGNORE INTO ancestry VALUES (?, ?)", rows)


def setting_id(connection: Connection, setting: Setting) -> int:
    row = setting._asdict() | setting_keys(setting)
    connection.execute(insert(schema.setting).on_conflict_do_nothing(), row)
    query = select(schema.setting.c.id).filter_by(**setting._asdict())
    return int(connection.execute(query).scalar_one())
