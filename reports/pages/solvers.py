"""What each solver answered and counted, for a campaign that has outside solvers or objectives."""

from collections import Counter
from statistics import median

from reports.page import Focus, Page, Panel
from reports.runs import is_unverified
from reports.source import OUTSIDE, SOLVED, Source, configuration, grouped

METRICS = """
    SELECT solver, ordering, name, unit, value FROM metrics WHERE campaign_id = {id}
    ORDER BY solver, ordering, name, run_id"""
_ENDINGS = ("unproved", "uncounted", "timeout", "memout", "unsupported", "refuted", "error")


def pages(focus: Focus, runs: Source) -> list[Page]:
    if not any(row["ordering"] == OUTSIDE or row["objective"] is not None for row in runs.rows):
        return []
    panels = [_totals(runs), _counters(focus)]
    return [Page("solvers", "Solvers", panels)]


def _totals(source: Source) -> Panel:
    rows = []
    for name, runs in sorted(grouped(source.rows, configuration).items()):
        statuses = Counter(run["ending"] for run in runs)
        builds = sorted({run["solver_build"] for run in runs if run["solver_build"]})
        rows.append(
            {"configuration": name, "runs": len(runs), "solver_build": ", ".join(builds) or None}
            | {"solved": sum(statuses[status] for status in SOLVED)}
            | {"unverified": sum(map(is_unverified, runs)) or None}
            | {ending: statuses[ending] or None for ending in _ENDINGS}
        )
    columns = ["configuration", "runs", "solved", *_ENDINGS, "unverified", "solver_build"]
    note = (
        "An optimisation is solved only with a proof. Refuted answers are contradicted by others. "
        "Unverified solutions are those that we cannot check, whatever their run's status."
    )
    return Panel("How the runs ended", source, note, columns=columns, rows=rows)


def _counters(focus: Focus) -> Panel:
    source = focus.query(METRICS)
    rows = [
        {"configuration": name, "counter": counter, "unit": own[0]["unit"], "runs": len(own)}
        | {"median": median(row["value"] for row in own), "most": max(row["value"] for row in own)}
        for (name, counter), own in grouped(
            source.rows, lambda row: (configuration(row), row["name"])
        ).items()
    ]
    note = "Over the runs that reported them, solved or not. Each solver has its own units."
    empty = None if rows else "No run reported a counter."
    columns = ["configuration", "counter", "unit", "runs", "median", "most"]
    return Panel("Counters", source, note, empty, columns, rows)
