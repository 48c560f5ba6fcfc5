"""The list of instances, and a page for each."""

import json
import sqlite3
from collections.abc import Iterator

from reports.figures import Figure, figure, series, thinned
from reports.measures import TIME
from reports.page import Page, Panel
from reports.palette import Palette
from reports.pictures import picture
from reports.runs import command_of
from reports.source import LATEST_FIRST, SIZES, Row, Source, grouped, query

INSTANCES = f"""
    SELECT instance_id, instance, generator, sense, {", ".join(SIZES)}
    FROM instances ORDER BY instance_id"""
INSTANCE = "SELECT * FROM instances WHERE instance_id = {id}"
MOST_CAMPAIGNS = 30
RUNS = f"""
    SELECT campaign_id, run_id, r.solver, algorithm, r.ordering, is_outside, r.seed, r.goal,
           status, ending, evidence, reason, objective, optimal,
           solutions, visits, checks, cpu_seconds, setup_seconds, peak_memory_mb,
           estimated_total_seconds AS estimated_seconds, message
    FROM results r JOIN answers USING (run_id, campaign_id) JOIN campaigns USING (campaign_id)
    WHERE r.instance_id = {{id}} AND campaign_id IN (
        SELECT campaign_id FROM campaigns
        WHERE campaign_id IN (SELECT campaign_id FROM answers WHERE instance_id = {{id}})
        {LATEST_FIRST} LIMIT {MOST_CAMPAIGNS})
    {LATEST_FIRST},
        r.solver, r.ordering, r.goal, r.seed, r.repetition"""
COUNTERS = """
    SELECT run_id, configuration, seed, name, value, unit FROM metrics
    WHERE instance_id = {id} AND campaign_id = {latest} AND name NOT IN ('visits', 'checks')
    ORDER BY configuration, seed, run_id, name"""
IMPROVEMENTS = """
    SELECT run_id, configuration, seed, seconds, objective,
           (SELECT total_seconds FROM results r WHERE r.run_id = i.run_id) AS total_seconds
    FROM improvements i WHERE instance_id = {id} AND campaign_id = {latest}
    ORDER BY configuration, seed, run_id, place"""
ESTIMATES = """
    SELECT campaign_id, algorithm, ordering, estimator, status, estimated_visits, low, high,
           actual_visits, relative_error, sampled_visits, message
    FROM estimates WHERE instance_id = {id}
    ORDER BY campaign_id DESC, algorithm, ordering, estimator, run_id"""
SOLUTION = """
    SELECT campaign_id, algorithm, ordering, solution FROM results
    WHERE instance_id = {id} AND verified
    ORDER BY objective IS NULL, objective * CASE sense WHEN 'maximize' THEN -1 ELSE 1 END,
             run_id DESC LIMIT 1"""
MOST_STEPS = 300


def pages(database: sqlite3.Connection, palette: Palette) -> Iterator[Page]:
    listing = query(database, INSTANCES)
    empty = None if listing.rows else "No instance is stored yet."
    yield Page(
        "instances",
        "Instances",
        [Panel("Stored instances", listing, "", empty, listing.columns[1:])],
    )
    for number in (row["instance_id"] for row in listing.rows):
        runs = query(database, RUNS.format(id=number))
        latest = runs.rows[0]["campaign_id"] if runs.rows else 0
        sources = (
            query(database, sql.format(id=number, latest=latest))
            for sql in (INSTANCE, ESTIMATES, SOLUTION, COUNTERS, IMPROVEMENTS)
        )
        yield _page(palette, runs, *sources)


def _page(
    palette: Palette,
    runs: Source,
    source: Source,
    estimates: Source,
    solution: Source,
    counters: Source,
    improvements: Source,
) -> Page:
    (instance,) = source.rows
    facts = json.loads(instance["parameters"]) | {
        key.replace("_", " "): instance[key] for key in SIZES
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
            f"In its latest {MOST_CAMPAIGNS} campaigns. The Table page has every campaign."
            * (len({run["campaign_id"] for run in runs.rows}) == MOST_CAMPAIGNS),
            None if runs.rows else "It has not been searched.",
            [
                column
                for column in runs.columns
                if column not in ("algorithm", "is_outside", "status")
            ],
        ),
    ]
    if improvements.rows:
        panels.insert(0, _objective_over_time(palette, improvements, instance["sense"]))
    if counters.rows:
        note = "In the latest campaign."
        panels.append(Panel("Counters", counters, note, columns=counters.columns[1:]))
    if commands := _commands(instance["instance"], runs.rows):
        note = "Run these in the suite's folder, if the instance names files."
        panels.append(
            Panel("To reproduce the latest", runs, note, columns=["command"], rows=commands)
        )
    if estimates.rows:
        panels.append(Panel("Estimates", estimates, columns=estimates.columns))
    return Page(f"instance-{instance['instance_id']}", instance["instance"], panels)


def _objective_over_time(palette: Palette, improvements: Source, sense: str | None) -> Panel:
    lines: list[Figure] = []
    for steps in grouped(improvements.rows, lambda row: row["run_id"]).values():
        name, shown = steps[0]["configuration"], thinned(steps, MOST_STEPS)
        seconds = [max(step["seconds"], 1e-4) for step in shown]
        seconds.append(max(steps[0]["total_seconds"], seconds[-1]))
        line = series(name, palette.style(name), seconds, [], lines=True, steps=True)
        line["y"] = [step["objective"] for step in (*shown, shown[-1])]
        line["text"] = [""] * len(shown) + ["the end of the run"]
        lines.append(line | {"is_repeat": any(other["name"] == name for other in lines)})
    better = {"minimize": " Lower is better.", "maximize": " Higher is better."}.get(
        sense or "", ""
    )
    note = f"In the latest campaign. A line ends where its run did.{better}"
    chart = figure(TIME.axis, "Objective", lines, log_x=True, plain_y=True)
    return Panel("Objective against time", improvements, note, chart=("figures", [chart]))


def _commands(instance: str, runs: list[Row]) -> list[Row]:
    def command(run: Row) -> str:
        if run["is_outside"] or run["status"] == "unsupported":
            return f"cspbench rerun {run['campaign_id']}"
        return command_of(run | {"instance": instance}, None)

    latest = (
        run for run in runs if run["campaign_id"] == runs[0]["campaign_id"] and run["ordering"]
    )
    return [{"command": text} for text in dict.fromkeys(map(command, latest))]
