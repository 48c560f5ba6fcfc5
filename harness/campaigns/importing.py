"""Imports pytest-benchmark's JSON as a campaign, so that micro-benchmarks share the history."""

import hashlib
import os
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

from pydantic import BaseModel, Field, ValidationError
from sqlalchemy import Connection, insert, select

from generators.text_files import FileError, read_text
from harness.outcome import Outcome
from harness.provenance import Provenance
from harness.store import schema
from harness.store.campaigns import CampaignLog, new_campaign
from harness.store.instances import staging
from harness.suites.plan import Block, Plan
from harness.workers.task import Limits, Setting
from solver import Problem
from solver.specs.spelling import explain, first_mistake


class _Stats(BaseModel):
    median: float = Field(ge=0, allow_inf_nan=False)


class _Extras(BaseModel):
    reference_seconds: float | None = Field(default=None, gt=0, allow_inf_nan=False)


class _Benchmark(BaseModel):
    fullname: str
    group: str | None = None
    stats: _Stats
    extra_info: _Extras = _Extras()


class _Commit(BaseModel):
    id: str | None = None
    dirty: bool | None = None


class Measurements(BaseModel):
    benchmarks: list[_Benchmark] = Field(min_length=1)
    datetime: datetime
    machine_info: dict[str, Any] = {}
    commit_info: _Commit = _Commit()


def read_measurements(path: Path) -> Measurements:
    try:
        return Measurements.model_validate_json(read_text(path))
    except ValidationError as error:
        mistake = first_mistake(error)
        cause = explain(mistake, ()) if mistake["loc"] else mistake["msg"]
        raise FileError(f"not pytest-benchmark's JSON: {cause}", path) from None


def store_measurements(connection: Connection, measured: Measurements, suite: str) -> int:
    """Returns the campaign's id. The same measurements are stored only once."""
    table = schema.campaign
    uuid = hashlib.sha256((suite + measured.model_dump_json()).encode()).hexdigest()[:32]
    benchmarks, origin = {b.fullname: b for b in measured.benchmarks}, _origin(measured)
    with staging() as staged:
        keys = [staged.add(name, Problem({"benchmark": name})).key for name in benchmarks]
        staged.store(connection)
    when = measured.datetime if measured.datetime.tzinfo else measured.datetime.replace(tzinfo=UTC)
    row = new_campaign(suite, origin, None, {}, len(keys)) | {"uuid": uuid}
    row["started_at"] = when.astimezone(UTC).strftime("%Y-%m-%dT%H:%M:%SZ")
    with connection.begin():
        connection.execute(insert(table).prefix_with("OR IGNORE"), row)
        number: int = connection.execute(select(table.c.id).filter_by(uuid=uuid)).scalar_one()
    settings = [Setting(b.group or "benchmark", "", "") for b in benchmarks.values()]
    plan = Plan(suite, 1, Limits(0, 0, 0), [Block(keys, settings)], "", {}, None, {})
    log = CampaignLog(connection, number, plan, is_resumed=True)
    for key, setting, benchmark in zip(keys, settings, benchmarks.values(), strict=True):
        if log.status_of(task := log.task(key, setting, 1)) is None:
            seconds, reference = benchmark.stats.median, benchmark.extra_info.reference_seconds
            outcome = Outcome("ok", cpu_seconds=seconds, wall_seconds=seconds)
            outcome.reference_seconds, outcome.machine = reference, origin.machine
            log.record(task, outcome)
    log.finish()
    return number


def _origin(measured: Measurements) -> Provenance:
    info, commit = measured.machine_info, measured.commit_info
    cpu = info["cpu"] if isinstance(info.get("cpu"), dict) else {}
    facts = f"{info.get('machine')} {cpu.get('brand_raw')} {cpu.get('count')}"
    machine = os.environ.get("CSPBENCH_MACHINE") or hashlib.sha256(facts.encode()).hexdigest()[:12]
    is_known = commit.id not in (None, "unversioned", "unknown")
    return Provenance(
        commit.id if is_known else None, commit.dirty, machine, {"cpu": cpu.get("brand_raw")}
    )
