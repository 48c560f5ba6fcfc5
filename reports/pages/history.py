"""Each series of a suite over its campaigns on one machine and branch."""

from operator import itemgetter

from reports import measures
from reports.families import short_name
from reports.figures import compact
from reports.measures import OBJECTIVE, Measure, median_cost
from reports.page import Focus, Page, Panel
from reports.source import LATEST_FIRST, Row, grouped

_ALIKE = """campaign_id IN (
        SELECT other.campaign_id FROM campaigns own JOIN campaigns other USING (suite, ran_on)
        WHERE own.campaign_id = {id} AND coalesce(other.git_branch = own.git_branch, 1))"""
CAMPAIGNS = f"""
    SELECT campaign_id, label, judgement, baseline_id, accepted_note,
           started_at, git_commit, git_branch, git_dirty, recorded_runs
    FROM campaigns WHERE {_ALIKE}
    {LATEST_FIRST}"""
SERIES = f"""
    SELECT run_id, campaign_id, a.instance, a.goal, configuration,
           coalesce(CASE WHEN is_outside THEN file_hash END, content_hash) AS content_hash,
           {measures.COLUMNS}
    FROM answers a JOIN results USING (run_id, campaign_id) WHERE {_ALIKE}
    ORDER BY run_id"""
CHANGES = f"""
    SELECT campaign_id, metric, configuration, ratio, from_commit, to_commit
    FROM change_points WHERE {_ALIKE}
    ORDER BY campaign_id DESC, configuration, metric"""
# With these, each metric's data stays under 2 MB.
MOST_POINTS, MOST_SERIES, MOST_CAMPAIGNS, MOST_CHANGES = 110_000, 4000, 1000, 2000


def page(focus: Focus) -> Page:
    campaigns, runs, changes = map(focus.query, (CAMPAIGNS, SERIES, CHANGES))
    counters = focus.query(measures.COUNTERS.format(_ALIKE))
    counted, known = measures.add_counters(runs.rows, counters.rows)
    lines = list(grouped(counted, _identity).values())
    # Where there are too many, those that began last are the ones that the suite still has.
    shown = lines[-MOST_SERIES:]
    nights = campaigns.rows[: min(MOST_CAMPAIGNS, MOST_POINTS // max(len(shown), 1))][::-1]
    files = {f"history{focus.suffix}-{place}": measure for place, measure in enumerate(known)}
    data = {
        "metrics": [[measure.name, measure.axis, name] for name, measure in files.items()],
        "nights": [
            [n["campaign_id"], n["started_at"], n["git_commit"], n["judgement"], n["accepted_note"]]
            for n in nights
        ],
        "styles": {
            name: focus.palette.style(name)
            for name in sorted({r[0]["configuration"] for r in shown})
        },
        "series": [[rows[0]["configuration"], _title(rows[-1])] for rows in shown],
        "changes": [
            [c["campaign_id"], c["configuration"], c["metric"], compact(c["ratio"])]
            for c in changes.rows[:MOST_CHANGES]
        ],
    }
    note = "Dashed lines are change points and green ones accepted changes; red nights are shaded. "
    note += "Times are as measured, before any correction for the machine's speed."
    if len(shown) < len(lines) or len(nights) < len(campaigns.rows):
        note += f" Only the latest {len(shown):,} series and {len(nights):,} campaigns are drawn."
    panels = [
        Panel(
            "Over the campaigns",
            runs,
            note,
            None if shown else "No search has ended yet.",
            chart=("history", data),
        ),
        Panel(
            "Change points",
            changes,
            "The change is after the first commit, and no later than the second.",
            None
            if changes.rows
            else "None found. `cspbench nightly` and `cspbench compare` look for them.",
            changes.columns,
        ),
        Panel("Campaigns", campaigns, columns=campaigns.columns),
    ]
    ids = [night["campaign_id"] for night in nights]
    by_night = [list(map(grouped(rows, itemgetter("campaign_id")).get, ids)) for rows in shown]
    values = {name: [_values(own, m) for own in by_night] for name, m in files.items()}
    lead = "The campaigns of this suite on this machine and branch."
    return Page("history", "History", panels, lead, loads=list(files)[:1], data=values)


def _identity(row: Row) -> tuple[str, ...]:
    """An imported benchmark has no goal, and keeps its line when its group changes."""
    return row["content_hash"], row["goal"], row["goal"] and row["configuration"]


def _title(row: Row) -> str:
    return f"{short_name(row['instance'])[-120:]} ({row['goal']})"


def _values(nights: list[list[Row] | None], measure: Measure) -> list[object] | None:
    """None if the series never has this measure."""
    if all(run.get(measure.column) is None for own in nights for run in own or ()):
        return None
    medians: list[object] = [median_cost(own, measure) if own else None for own in nights]
    return medians if measure is OBJECTIVE else list(map(compact, medians))
