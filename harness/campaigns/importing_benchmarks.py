"""Imports pytest-benchmark's JSON as a campaign, so that micro-benchmarks share the history."""

import hashlib
import logging
import os
from pathlib import Path

from sqlalchemy import Connection, select

from harness import git
from harness.campaigns.benchmark_files import Measurements, date_of
from harness.identity import Setting
from harness.outcome import Outcome, Status
from harness.provenance import Provenance
from harness.store import schema
from harness.store.campaigns import CampaignLog, insert_campaign, new_campaign, store_ancestry
from harness.store.instances import staging
from harness.suites.plan import Block, Plan
from harness.workers.task import Limits
from solver import Problem

log = logging.getLogger(__name__)


def store_measurements(connection: Connection, measured: Measurements, suite: str) -> int:
    """Returns the campaign's id. The same measurements are stored only once."""
    table = schema.campaign
    uuid = hashlib.sha256((suite + measured.model_dump_json()).encode()).hexdigest()[:32]
    benchmarks, origin = measured.by_name(), _origin(measured)
    with staging() as staged:
        keys = [staged.add(name, Problem({"benchmark": name})).key for name in benchmarks]
        staged.store(connection)
    row = new_campaign(suite, origin, None, {}, len(keys)) | {"uuid": uuid}
    row["started_at"] = date_of(measured).strftime("%Y-%m-%dT%H:%M:%SZ")
    with connection.begin():
        store_ancestry(connection, origin.ancestry)
        stored = connection.execute(select(table.c.id).filter_by(uuid=uuid)).scalar()
        number: int = stored or insert_campaign(connection, row)
        later = (
            select(table.c.id)
            .filter_by(suite=suite)
            .where(table.c.started_at > row["started_at"], table.c.id < number)
        )
        if connection.execute(later).first():
            log.warning(
                "it is dated %s, before other imports, so is not judged against those",
                row["started_at"],
            )
    settings = [Setting(b.group or "benchmark", "", "") for b in benchmarks.values()]
    plan = Plan(suite, 1, Limits(0, 0, 0), [Block(keys, settings)], "", {}, None, {})
    campaign = CampaignLog(connection, number, plan, is_resumed=True)
    for key, setting, benchmark in zip(keys, settings, benchmarks.values(), strict=True):
        if campaign.status_of(task := campaign.task(key, setting, 1)) is None:
            seconds, extras = benchmark.stats.median, benchmark.extra_info
            outcome = Outcome(Status.OK, cpu_seconds=seconds, wall_seconds=seconds)
            outcome.reference_seconds, outcome.machine = extras.reference_seconds, origin.machine
            outcome.visits, outcome.checks = extras.visits, extras.checks
            campaign.record(task, outcome)
    campaign.finish()
    return number


def _origin(measured: Measurements) -> Provenance:
    info, commit = measured.machine_info, measured.commit_info
    cpu = info["cpu"] if isinstance(info.get("cpu"), dict) else {}
    facts = f"{info.get('machine')} {cpu.get('brand_raw')} {cpu.get('count')}"
    machine = os.environ.get("CSPBENCH_MACHINE") or hashlib.sha256(facts.encode()).hexdigest()[:12]
    environment = {"cpu": cpu.get("brand_raw")}
    if commit.id is None or commit.id in ("unversioned", "unknown"):
        return Provenance(None, commit.dirty, machine, environment)
    # The file has no ancestry, but the repository here may know its commit.
    ancestry = git.ancestry_of(Path(), commit.id) if commit.id.isalnum() else {}
    branch = {"(unknown)": None, "(detached head)": ""}.get(commit.branch or "", commit.branch)
    return Provenance(commit.id, commit.dirty, machine, environment, branch, ancestry)
