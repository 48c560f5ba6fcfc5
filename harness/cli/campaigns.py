"""The commands that write to the database."""

from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

import generators
from generators.base import GrowingSpec
from harness.cli.options import (
    DEFAULT_DATABASE,
    Database,
    Fresh,
    Jobs,
    Label,
    Report,
    Scheduler,
    SuiteName,
)
from harness.cli.queries import require_report_folder, write_dashboards
from harness.errors import StoreError
from harness.identity import Key
from harness.outcome import Status
from harness.suites.loading import Suite, load_series
from harness.suites.plan import Plan
from solver import InputError
from solver.specs.spelling import counted, nearest

if TYPE_CHECKING:
    from harness.campaigns.durations import Durations
    from harness.campaigns.running import Summary


RETRIABLE = (Status.ERROR, Status.TIMEOUT, Status.MEMOUT)


def run(
    suite: SuiteName,
    db: Database = DEFAULT_DATABASE,
    jobs: Annotated[
        int | None,
        typer.Option(min=1, max=256, metavar="N", help="Runs at a time: 1, unless a series says."),
    ] = None,
    label: Label = None,
    report: Report = None,
    dry_run: Annotated[
        bool, typer.Option("--dry-run", help="Check the suite and list its runs; write nothing.")
    ] = False,
    fresh: Fresh = False,
    scheduler: Scheduler = None,
    retry: Annotated[
        str | None,
        typer.Option(
            metavar="STATUSES", help="In the latest campaign, redo these: error,timeout,memout."
        ),
    ] = None,
    full: Annotated[
        bool, typer.Option("--full", help="Use the suite's full limits and instances.")
    ] = False,
) -> int:
    """Run a suite as a new campaign, or resume its unfinished one.

    Example: cspbench run demo --report site
    """
    from harness.campaigns.running import Options, run_series
    from harness.store.database import require_database

    series = load_series(suite, full)
    jobs = jobs or (1 if scheduler else series.jobs)
    options = Options.of_flags(jobs, scheduler, label, fresh, _statuses(retry))
    require_report_folder(report)
    if dry_run:
        for member in series.suites:
            _list_runs(member, db, jobs, scheduler is not None)
        return 0
    if options.retry:
        require_database(db)
    return _conclude(run_series(series.suites, db, options), db, report)


def rerun(
    campaign: Annotated[
        int | None, typer.Argument(metavar="CAMPAIGN", help="Its campaign_id.")
    ] = None,
    db: Database = DEFAULT_DATABASE,
    jobs: Jobs = 1,
    label: Label = None,
    report: Report = None,
    fresh: Fresh = False,
    scheduler: Scheduler = None,
    one: Annotated[
        int | None,
        typer.Option(
            "--run",
            metavar="ID",
            min=1,
            max=2**62,
            help="Instead, just this run_id; nothing is stored.",
        ),
    ] = None,
) -> int:
    """Run a past campaign again, from the database alone.

    Example: cspbench rerun 1
    """
    from harness.campaigns.running import Options, rerun
    from harness.cli.repeating import repeat

    if one and campaign is None and not (label or report or scheduler):
        return repeat(one, db)
    if one or campaign is None:
        raise InputError("give either a CAMPAIGN, or --run ID with no option but --db")
    require_report_folder(report)
    options = Options.of_flags(jobs, scheduler, label, fresh)
    return _conclude([rerun(campaign, db, options)], db, report)


def _statuses(retry: str | None) -> list[str]:
    statuses = [] if retry is None else [word.strip().lower() for word in retry.split(",")]
    for status in statuses:
        if status not in RETRIABLE:
            raise InputError(
                f"--retry cannot take {status!r}; {nearest(status, map(str, RETRIABLE))}"
            )
    return statuses


def _conclude(summaries: Iterable["Summary"], db: Path, report: Path | None) -> int:
    has_errors = False
    for summary in summaries:
        counts = ", ".join(f"{count} {status}" for status, count in summary.statuses.items())
        print(f"Campaign {summary.campaign_id} ({summary.suite}) is in {db}: {counts}", flush=True)
        for line in summary.objections.lines():
            print(line, flush=True)
        has_errors |= Status.ERROR in summary.statuses or bool(summary.objections.runs)
    if report:
        write_dashboards(db, report, summary.campaign_id)
    return int(has_errors)


def _list_runs(suite: Suite, db: Path, jobs: int, is_cluster: bool) -> None:
    from harness.campaigns.counting import as_countable
    from harness.campaigns.running import planned

    with planned(suite) as (plan, _):
        plan = as_countable(plan, is_cluster)
        for instance, settings in plan.settings_by_instance():
            for setting in settings:
                print(instance.spec, *filter(None, setting), sep="\t")
    runs, limit = plan.run_count(), plan.limits.cpu_seconds
    bound = f"at most {runs * limit:g} CPU seconds"
    durations = _durations(plan, db)
    print(
        f"{counted(runs, 'run')} (repetitions: {plan.repetitions}), {bound}.",
        _expected_time(durations, db, jobs),
    )
    if plan.instructions:
        print(_cost_of_counting(plan, plan.instructions.seconds, durations, jobs))
    optimized = (s for e in suite.experiments if e.goal == "optimize" for s in e.instances)
    if any(isinstance(spec, GrowingSpec) for spec in optimized):
        print("Optimizing adds a run, with a limit of its own, after each attempt that is unsat.")


def _durations(plan: Plan, db: Path) -> "Durations":
    from harness import provenance
    from harness.campaigns.durations import Durations
    from harness.store.database import open_for_reading

    try:
        with open_for_reading(db, upgrade=False) as database:
            return Durations(plan, database, provenance.machine())
    except StoreError:
        return Durations(plan, None, "")


def _cost_of_counting(plan: Plan, limit: float, durations: "Durations", jobs: int) -> str:
    from harness.campaigns.counting import SLOWDOWN, START_SECONDS
    from harness.campaigns.progress import clock_time

    searches = [
        durations.of(Key.of(instance, setting))
        for instance, settings in plan.settings_by_instance()
        for setting in settings
        if not setting.estimator
    ]
    # One that reaches its limit is not counted.
    ending = [s or durations.limit for s in searches if not s or s < durations.limit]
    seconds = plan.repetitions * sum(min(START_SECONDS + SLOWDOWN * s, limit) for s in ending)
    return (
        f"Counting instructions adds up to {counted(plan.repetitions * len(searches), 'run')}, "
        f"each about {SLOWDOWN} times as slow, with a limit of {limit:g} CPU seconds: "
        f"{'up to' if None in searches else 'about'} {clock_time(seconds / jobs)} more."
    )


def _expected_time(durations: "Durations", db: Path, jobs: int) -> str:
    from harness.campaigns.progress import clock_time

    to_do, at_once = durations.to_do(), f"with {counted(jobs, 'job')}"
    longest = max(seconds or durations.limit for seconds in to_do)
    known = sum(seconds * count for seconds, count in to_do.items() if seconds)
    most = clock_time(max((known + to_do[None] * durations.limit) / jobs, longest))
    if not to_do[None]:
        return f"It should take about {most} {at_once}, going by {db}."
    if to_do[None] == to_do.total():
        return f"It should take up to {most} {at_once}, going by the limits."
    new = f"{counted(to_do[None], 'run')} that {db} does not know"
    return (
        f"It should take from {clock_time(known / jobs)} to {most} {at_once}, depending on {new}."
    )


def generate(
    instances: Annotated[list[str], typer.Argument(metavar="INSTANCE...", help="Specs.")],
    db: Database = DEFAULT_DATABASE,
) -> None:
    """Store instances in the database, and print their content hashes.

    Example: cspbench generate queens:n=8 golomb:marks=8,length=34
    """
    from harness.store.database import open_for_writing
    from harness.store.instances import gather, staging

    specs = dict.fromkeys(map(generators.GENERATORS.parse, instances))
    with staging() as staged:
        for spec in specs:
            staged.add(spec, *gather(spec))
        with open_for_writing(db) as connection:
            staged.store(connection)
    for instance in staged.instances:
        print(instance.content_hash, instance.spec)


def merge(
    sources: Annotated[list[Path], typer.Argument(metavar="SOURCE...", help="Other databases.")],
    db: Database = DEFAULT_DATABASE,
) -> None:
    """Copy the campaigns of other databases into this one. Merging twice adds nothing.

    Example: cspbench db merge laptop.db server.db --db all.db
    """
    from harness.campaigns.merging import merge

    for source, (campaigns, runs) in zip(sources, merge(sources, db), strict=True):
        added = f"{counted(campaigns, 'campaign')} and {counted(runs, 'run')}"
        print(f"{source}: added {added} to {db}")
