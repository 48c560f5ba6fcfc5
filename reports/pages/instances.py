"""The list of instances, and a page for each."""

import json
import shlex
import sqlite3
from collections.abc import Iterator

from reports.answers import checked
from reports.page import Page, Panel
from reports.pictures import picture
from reports.source import Row, Source, configuration, grouped, query

_SIZES = ["variables", "max_domain", "max_arity", "constraints"]
INSTANCES = f"""
    SELECT instance_id, instance, generator, sense, {", ".join(_SIZES)}
    FROM instances ORDER BY instance_id"""
INSTANCE = "SELECT * FROM instances WHERE instance_id = {id}"
RUNS = """
    SELECT campaign_id, solver AS algorithm, ordering, seed, goal, status, objective, optimal,
           CASE WHEN verified NOT NULL THEN verified WHEN solution NOT NULL THEN 'unverified' END
               AS verified,
           solutions, visits, checks, cpu_seconds, setup_seconds, peak_memory_mb, message
    FROM results WHERE instance_id = {id}
    ORDER BY campaign_id DESC, solver, ordering, goal, seed, repetition"""
_LATEST = "campaign_id = (SELECT max(campaign_id) FROM results WHERE instance_id = {id})"
COUNTERS = f"""
    SELECT run_id, solver, ordering, seed, name, value, unit FROM metrics
    WHERE instance_id = {{id}} AND {_LATEST} AND name NOT IN ('visits', 'checks')
    ORDER BY solver, ordering, seed, run_id, name"""
IMPROVEMENTS = f"""
    SELECT run_id, solver, ordering, seed, seconds, objective FROM improvements
    WHERE instance_id = {{id}} AND {_LATEST}
    ORDER BY solver, ordering, seed, run_id, place"""
ESTIMATES = """
    SELECT campaign_id, algorithm, ordering, estimator, status, estimated_visits, low, high,
           actual_visits, relative_error, sampled_visits, message
    FROM estimates WHERE instance_id = {id}
    ORDER BY campaign_id DESC, algorithm, ordering, estimator, run_id"""
SOLUTION = """
    SELECT campaign_id, algorithm, ordering, solution FROM results
    WHERE instance_id = {id} AND verified
    ORDER BY objective IS NULL, objective * iif(sense = 'maximize', -1, 1), run_id DESC LIMIT 1"""


def pages(database: sqlite3.Connection) -> Iterator[Page]:
    listing = query(database, INSTANCES)
    empty = None if listing.rows else "No instance is stored yet."
    yield Page(
        "instances",
        "Instances",
        [Panel("Stored instances", listing, "", empty, listing.columns[1:])],
    )
    for number in (row["instance_id"] for row in listing.rows):
        sources = (
            query(database, sql.replace("{id}", str(number)))
            for sql in (INSTANCE, RUNS, ESTIMATES, SOLUTION, COUNTERS, IMPROVEMENTS)
        )
        yield _page(*sources)


def _page(
    source: Source,
    runs: Source,
    estimates: Source,
    solution: Source,
    counters: Source,
    improvements: Source,
) -> Page:
    (instance,) = source.rows
    facts = json.loads(instance["parameters"]) | {
        key.replace("_", " "): instance[key] for key in _SIZES
    }
    facts |= {"sense": instance["sense"], "why we cannot read it": instance["unsupported"]}
    facts |= {"content hash": instance["content_hash"], "file hash": instance["file_hash"]}
    rows = [
        {"parameter": name, "value": v if isinstance(v, str) else json.dumps(v)}
        for name, v in facts.items()
        if v is not None
    ]
    note = "Tightness is the fraction of tuples allowed." * ("tightness" in facts)
    drawn = [
        picture(json.loads(instance["layout"]), json.loads(row["solution"]))
        for row in solution.rows
    ]
    panels = [
        Panel("Parameters", source, note, columns=["parameter", "value"], rows=rows, is_half=True),
        Panel(
            "A verified solution",
            solution,
            "",
            None if drawn else "No run has one that we could verify.",
            body=drawn[0] if drawn else None,
            is_half=True,
        ),
        Panel(
            "Searches",
            runs,
            "",
            None if runs.rows else "It has not been searched.",
            runs.columns,
            rows=list(_with_refutations(runs.rows, instance)),
        ),
    ]
    for title, reported in (("Counters", counters), ("Improvements", improvements)):
        if reported.rows:
            rows = [row | {"configuration": configuration(row)} for row in reported.rows]
            columns = ["configuration", *reported.columns[3:]]
            note = "In the latest campaign."
            panels.append(Panel(title, reported, note, columns=columns, rows=rows, is_half=True))
    if commands := _commands(instance["instance"], runs.rows):
        note = "Run these in the suite's folder, if the instance names files."
        panels.append(
            Panel("To reproduce the latest", runs, note, columns=["command"], rows=commands)
        )
    if estimates.rows:
        panels.append(Panel("Estimates", estimates, columns=estimates.columns))
    return Page(f"instance-{instance['instance_id']}", instance["instance"], panels)


def _with_refutations(runs: list[Row], instance: Row) -> Iterator[Row]:
    for campaign in grouped(runs, lambda run: run["campaign_id"]).values():
        claims = [
            instance
            | run
            | {
                "solver": run["algorithm"],
                "has_solution": run["verified"] is not None,
                "verified": None if run["verified"] == "unverified" else run["verified"],
            }
            for run in campaign
        ]
        for run, judged in zip(campaign, checked(claims), strict=True):
            yield run | {"status": "refuted"} if judged["status"] == "refuted" else run


def _commands(instance: str, runs: list[Row]) -> list[Row]:
    def command(run: Row) -> str:
        if run["ordering"] == "own" or run["status"] == "unsupported":
            return f"cspbench rerun {run['campaign_id']}"
        options = ["--algorithm", run["algorithm"], "--ordering", run["ordering"]]
        if run["goal"] == "all":
            options.append("--all")
        return shlex.join(["cspbench", "solve", instance, *options])

    latest = (
        run for run in runs if run["campaign_id"] == runs[0]["campaign_id"] and run["ordering"]
    )
    return [{"command": text} for text in dict.fromkeys(map(command, latest))]
