"""The first screen: is the campaign green, what changed, and which configuration wins."""

import math

from reports import standings
from reports.figures import figure, series, thinned
from reports.measures import TIME
from reports.page import Focus, Page, Panel
from reports.pages.estimators import against_actual
from reports.source import LATEST_FIRST, Row, Source
from reports.standings import Cohort

ERRORS = """
    SELECT a.instance_id, a.instance, configuration, message
    FROM answers a JOIN results USING (run_id, campaign_id)
    WHERE campaign_id = {id} AND ending = 'error' AND reason IS NULL
    UNION ALL
    SELECT instance_id, instance, algorithm || ' ' || ordering, estimator || ': ' || message
    FROM estimates WHERE campaign_id = {id} AND status = 'error'
    ORDER BY 1, 3, 4"""
VERDICTS = """
    SELECT severity, kind, v.instance, coalesce(solver, v.algorithm) AS algorithm,
           CASE WHEN solver IS NULL THEN v.ordering END AS ordering, estimator, message
    FROM verdicts v JOIN campaigns c USING (campaign_id) LEFT JOIN (
        SELECT DISTINCT algorithm, solver FROM results WHERE campaign_id = {id} AND is_outside
    ) USING (algorithm)
    WHERE campaign_id = {id} AND v.baseline_id IS c.baseline_id ORDER BY place"""
CAMPAIGNS = f"""
    SELECT campaign_id, suite, label, judgement, accepted_note,
           started_at, git_commit, recorded_runs
    FROM campaigns WHERE campaign_id IN (SELECT campaign_id FROM campaigns {LATEST_FIRST} LIMIT 15)
    {LATEST_FIRST}"""
_UNSOLVED = {
    "uncounted": "gave a solution, but no count of all",
    "unproved": "ended with no proof of an optimum",
    "unshown": "claimed a solution, but showed none",
    "disputed": "disputed",
    "unsupported": "unsupported",
}
MOST_POINTS, MOST_COHORTS = 150, 8


def page(
    focus: Focus,
    searches: Source,
    runs: list[Row],
    cohorts: list[Cohort],
    estimates: Source,
    objections: list[Panel],
) -> Page:
    errors, verdicts, campaigns = map(focus.query, (ERRORS, VERDICTS, CAMPAIGNS))
    objected = [row for panel in objections for row in panel.source.rows if "ending" in row]
    colour, lead = _state(focus.campaign, errors.rows, objected, verdicts.rows)
    statuses = [run["ending"] for run in runs]
    tiles: dict[str, object] = {
        "runs solved": f"{sum(run['solved'] for run in runs):,} of {len(statuses):,}",
        "stopped at a limit": sum(status in ("timeout", "memout") for status in statuses),
        "wrong answers and errors": len(errors.rows) + len(objected) - statuses.count("disputed"),
    }
    tiles |= {"estimates": len(estimates.rows)} if estimates.rows else {}
    tiles |= {label: statuses.count(s) for s, label in _UNSOLVED.items() if s in statuses}
    panels = [*objections]
    if errors.rows:
        panels.append(Panel("Errors", errors, columns=errors.columns[1:]))
    if verdicts.rows:
        panels.append(Panel("What changed", verdicts, "Worst first.", columns=verdicts.columns))
    panels += [
        _winners(searches, cohorts),
        _cactus(focus, searches, cohorts, is_half=bool(estimates.rows)),
        *[against_actual(estimates)] * bool(estimates.rows),
        Panel("Latest campaigns", campaigns, columns=campaigns.columns),
    ]
    return Page("index", "Overview", panels, lead, colour, tiles)


def _state(
    campaign: Row, errors: list[Row], objected: list[Row], verdicts: list[Row]
) -> tuple[str, str]:
    against = f" against campaign {campaign['baseline_id']}" if campaign["baseline_id"] else ""
    regressions = sum(row["severity"] == "regression" for row in verdicts)
    unfinished = f"Unfinished: {campaign['recorded_runs']:,} of {campaign['planned_runs']:,} runs. "
    prefix = "" if campaign["finished_at"] else unfinished
    if regressions:
        if any((row["kind"], row["severity"]) == ("build", "regression") for row in verdicts):
            return "red", "Red: the build failed."
        accepted = f" Accepted: {campaign['accepted_note']}" if campaign["accepted_at"] else ""
        return (
            "grey" if accepted else "red",
            f"Red: {regressions} regression{'s' * (regressions > 1)}{against}.{accepted}",
        )
    if campaign["judgement"]:
        is_partial = any(verdict["kind"] == "no_history" for verdict in verdicts)
        caveats = " There is too little history to judge everything." * is_partial
        caveats += " The errors below are not new." * bool(errors)
        caveats += " Since it was judged, the answers below have been faulted." * bool(objected)
        shares = {name: campaign[f"visible_in_{name}"] for name in ("instructions", "time")}
        seen = [f"of {float(f'{100 * s:.2g}'):g}% in {name}" for name, s in shares.items() if s]
        caveats += f" It could have seen a slowdown {', or '.join(seen)}." * bool(seen)
        return "green", f"Green: no regression{against}.{caveats}"
    if errors or objected:
        is_disputed = not errors and all(row["ending"] == "disputed" for row in objected)
        trouble = "disputed answers" if is_disputed else "wrong answers or errors"
        return "red", f"{prefix}Red: there are {trouble}."
    return (
        "grey",
        f"{prefix}No wrong answer or error. `cspbench compare` judges it against history.",
    )


def _winners(searches: Source, cohorts: list[Cohort]) -> Panel:
    rows = []
    contests = [cohort for cohort in cohorts if len(cohort.configurations) > 1]
    for cohort in (contests or cohorts)[:MOST_COHORTS]:
        best, *rest = ranked = standings.ranking(cohort)
        outcome = standings.verdict(ranked) if best["solved"] else "None solved any."
        row = best | {"outcome": outcome, "among": cohort.title()}
        if rest:
            row |= {"runner_up": rest[0]["configuration"], "runner_up_behind": rest[0]["behind"]}
        rows.append(row)
    columns = ["outcome", "configuration", "solved", "out_of", "par2"]
    columns += ["runner_up", "runner_up_behind", "among"]
    note = (
        "By PAR2 on the searches that all ran: the mean CPU time, set-up included, with an "
        "unsolved search at twice the limit. A winner is clearly ahead of every other."
    )
    return Panel(
        "Which configuration wins",
        searches,
        note,
        None if rows else "No search has ended yet.",
        columns,
        rows,
    )


def _cactus(focus: Focus, searches: Source, cohorts: list[Cohort], is_half: bool) -> Panel:
    lines = []
    for name in cohorts[0].configurations if cohorts else ():
        solved = list(enumerate(sorted(filter(math.isfinite, cohorts[0].times(name))), start=1))
        if points := thinned(solved, MOST_POINTS):
            counts, seconds = zip(*points, strict=True)
            lines.append(series(name, focus.palette.style(name), counts, seconds, lines=True))
    chart = ("figures", [figure("Searches solved", TIME.axis, lines)])
    note = f"{cohorts[0].title()}. Lower and further right is better." if cohorts else ""
    return Panel(
        "Cactus plot",
        searches,
        note,
        None if lines else "No search was solved.",
        chart=chart,
        is_half=is_half,
    )
