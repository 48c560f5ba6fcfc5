"""What each solver answered and counted, for a campaign that has outside solvers or objectives."""

from collections import Counter
from statistics import median

from reports.page import Focus, Page, Panel
from reports.source import Source, grouped

METRICS = """
    SELECT configuration, name, unit, value FROM metrics WHERE campaign_id = {id}
    ORDER BY configuration, name, run_id"""
_ENDINGS = (
    *("unproved", "uncounted", "unshown", "timeout", "memout", "unsupported"),
    *("disputed", "refuted", "error"),
)
_EVIDENCE = ("checked", "known", "claimed")


def pages(focus: Focus, runs: Source, objections: list[Panel]) -> list[Page]:
    if not any(row["is_outside"] or row["objective"] is not None for row in runs.rows):
        return []
    panels = [_totals(runs), *objections, _counters(focus)]
    return [Page("solvers", "Solvers", panels)]


def _totals(source: Source) -> Panel:
    rows = []
    for name, runs in sorted(grouped(source.rows, lambda row: row["configuration"]).items()):
        statuses = Counter(run["ending"] for run in runs)
        grounds = Counter(run["evidence"] for run in runs if run["solved"])
        builds = sorted({run["solver_build"] for run in runs if run["solver_build"]})
        rows.append(
            {"configuration": name, "runs": len(runs), "solver_build": ", ".join(builds) or None}
            | {"solved": grounds.total()}
            | {evidence: grounds[evidence] or None for evidence in _EVIDENCE}
            | {"unverified": sum(run["is_unverified"] for run in runs) or None}
            | {ending: statuses[ending] or None for ending in _ENDINGS}
        )
    columns = [
        "configuration",
        "runs",
        "solved",
        *_EVIDENCE,
        *_ENDINGS,
        "unverified",
        "solver_build",
    ]
    note = (
        "What is solved rests on a solution or proof that we checked, on a known answer, or only "
        "on the solver's claim. An optimisation is solved only if it claims the optimum. "
        "Unverified solutions are those that we cannot check, however their runs ended."
    )
    return Panel("How the runs ended", source, note, columns=columns, rows=rows)


def _counters(focus: Focus) -> Panel:
    source = focus.query(METRICS)
    rows = [
        {"configuration": name, "counter": counter, "unit": own[0]["unit"], "runs": len(own)}
        | {"median": median(row["value"] for row in own), "most": max(row["value"] for row in own)}
        for (name, counter), own in grouped(
            source.rows, lambda row: (row["configuration"], row["name"])
        ).items()
    ]
    note = "Over the runs that reported them, solved or not. Each solver has its own units."
    empty = None if rows else "No run reported a counter."
    columns = ["configuration", "counter", "unit", "runs", "median", "most"]
    return Panel("Counters", source, note, empty, columns, rows)
