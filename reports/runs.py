"""A campaign's runs as the data files that the pages' scripts load when they need them."""

import shlex
from collections.abc import Iterator
from functools import lru_cache
from typing import Any

from reports import measures
from reports.families import short_name
from reports.figures import compact
from reports.measures import MEMORY, OBJECTIVE, TIME, Measure, median_cost
from reports.page import Focus
from reports.source import Row, grouped
from reports.standings import Search

RUNS = f"""
    SELECT run_id, a.instance_id, a.instance, problem, a.goal, configuration, is_outside,
           algorithm, a.ordering, a.seed, a.repetition, status, message, evidence, reason,
           objective, optimal, solutions, solution NOT NULL AND verified IS NULL AS is_unverified,
           {measures.COLUMNS}, setup_seconds, solver_build,
           estimated_total_seconds, estimated_seconds_low, estimated_seconds_high,
           estimate_is_upper_bound
    FROM answers a JOIN results USING (run_id, campaign_id)
    WHERE campaign_id = {{id}} ORDER BY a.instance_id, a.goal, configuration, run_id"""
COUNTERS = measures.COUNTERS.format("campaign_id = {id}")
_TEXTS = """
    SELECT run_id, command, output FROM results
    WHERE campaign_id = {id} AND (command NOT NULL OR output NOT NULL)"""
# What a run's details have after its measures.
_FACTS = ("Solutions", "Run", "Build", "Seed", "Estimated time of the whole search (s)")
# Outputs are large, so a click loads only those of this many rows.
SEARCHES_IN_A_FILE = 100


def data_name(campaign_id: int) -> str:
    return f"campaign-{campaign_id}"


def command_of(run: Row, cpu_limit: float | None) -> str:
    """One that makes this run of our solver again."""
    command = _solve(run["instance"], run["algorithm"], run["ordering"])
    if run["goal"] == "all" or (run["goal"] == "first" and run["objective"] is not None):
        command += f" --{run['goal']}"
    if run["status"] == "timeout" and cpu_limit:
        command += f" --time-limit {cpu_limit:g}"
    return command


@lru_cache(maxsize=4096)
def _solve(instance: str, algorithm: str, ordering: str) -> str:
    options = ["--algorithm", algorithm, "--ordering", ordering]
    return shlex.join(["cspbench", "solve", instance, *options])


def data_files(focus: Focus, searches: list[Search], runs: list[Row]) -> Iterator[tuple[str, Any]]:
    runs, known = measures.add_counters(runs, focus.query(COUNTERS).rows)
    cells = grouped(runs, lambda run: (run["problem"], run["goal"], run["configuration"]))
    names = sorted({name for search in searches for name in search.entries})
    name = data_name(focus.campaign["campaign_id"])
    summary = {
        "measures": [[m.name, m.axis, m.more_is_better] for m in known],
        "searches": [
            [s.problem, s.goal, s.family, s.instance_id, short_name(s.problem)] for s in searches
        ],
        "configurations": [
            {"name": own} | focus.palette.style(own) | _columns(own, searches, cells, known)
            for own in names
        ],
        "facts": [*(measure.axis for measure in known), *_FACTS],
        "searches_in_a_file": SEARCHES_IN_A_FILE,
    }
    yield name, summary
    texts = {row["run_id"]: row for row in focus.query(_TEXTS).rows}
    limit, facts = focus.campaign["cpu_limit_seconds"], [measure.column for measure in known]
    for start in range(0, len(searches), SEARCHES_IN_A_FILE):
        details = [
            {
                own: [
                    _details(run, texts.get(run["run_id"], {}), facts, limit)
                    for run in cells[search.problem, search.goal, own]
                ]
                for own in search.entries
            }
            for search in searches[start : start + SEARCHES_IN_A_FILE]
        ]
        yield f"{name}-runs-{start // SEARCHES_IN_A_FILE}", details


def _columns(
    name: str, searches: list[Search], cells: dict[Any, list[Row]], known: list[Measure]
) -> dict[str, Any]:
    """With an entry for each search. A measure that it never has is left out."""
    entries = [search.entries.get(name) for search in searches]
    trials = [
        _trials(cells[search.problem, search.goal, name], known) if entry else []
        for search, entry in zip(searches, entries, strict=True)
    ]
    values = {}
    for measure in known:
        own = [e and _value(e, its, measure) for e, its in zip(entries, trials, strict=True)]
        if any(value is not None for value in own):
            values[measure.name] = own if measure is OBJECTIVE else list(map(compact, own))
    return {
        "endings": [entry and entry["ending"] for entry in entries],
        "solved": [entry and entry["solved"] for entry in entries],
        "best": [entry and entry["best"] for entry in entries],
        "values": values,
    }


def _trials(runs: list[Row], known: list[Measure]) -> list[Row]:
    """The attempts at a growing length add up."""
    if runs[0]["problem"] == runs[0]["instance"]:
        return runs
    trials = []
    for attempts in grouped(
        runs, lambda run: (run["algorithm"], run["ordering"], run["repetition"])
    ).values():
        last = dict(max(attempts, key=lambda run: (len(run["instance"]), run["instance"])))
        for measure in known:
            own = [run[measure.column] for run in attempts if run.get(measure.column) is not None]
            last[measure.column] = (max if measure is MEMORY else sum)(own) if own else None
        trials.append(last)
    return trials


def _value(standing: Row, trials: list[Row], measure: Measure) -> Any:
    """Of an unsolved search, it is what the median trial had reached."""
    if measure is OBJECTIVE or (measure is TIME and standing["solved"]):
        return standing["objective" if measure is OBJECTIVE else "seconds"]
    if len(trials) == 1:
        return trials[0].get(measure.column)
    if standing["solved"]:
        return median_cost(trials, measure)
    return next((t.get(measure.column) for t in trials if t["run_id"] == standing["run_id"]), None)


def _details(run: Row, texts: Row, facts: list[str], cpu_limit: float | None) -> list[Any]:
    """In the order that the script expects. Keys would double the size of a year's report."""
    is_ours = run["ordering"] and not run["is_outside"]
    forecast = None
    if run["estimated_total_seconds"] and not run["solved"]:
        about = "at most about" if run["estimate_is_upper_bound"] else "about"
        forecast = f"{about} {run['estimated_total_seconds']:.3g}"
    return [
        run["instance"] if run["instance"] != run["problem"] else None,
        *(run["ending"], run["message"], run["evidence"], run["reason"]),
        command_of(run, cpu_limit) if is_ours else texts.get("command") or run["algorithm"],
        texts.get("output"),
        *map(run.get, facts),
        run["solutions"] if run["goal"] == "all" else None,
        *(run["run_id"], run["solver_build"], run["seed"], forecast),
    ]
