"""How good the estimates are."""

import json
import re
from statistics import correlation, fmean, median

from reports.figures import Figure, figure, series, thinned
from reports.page import Focus, Page, Panel
from reports.palette import Palette
from reports.source import Row, Source, grouped

ESTIMATES = """
    SELECT instance_id, instance, algorithm, ordering, estimator, estimator_setting, status,
           estimated_visits, low, high, actual_visits, relative_error, covered, sampled_visits
    FROM estimates WHERE campaign_id = {id}
    ORDER BY estimator, instance_id, algorithm, ordering, goal, repetition"""
RANKING = """
    SELECT generator, algorithm, ordering, rank, rank_at_equal_cost, estimator, estimates,
           median_error, mean_error, worst_error, bias, median_width, sampled_visits
    FROM estimator_ranking WHERE campaign_id = {id}
    ORDER BY rank, generator, algorithm, ordering, estimator"""
LEVELS = """
    SELECT instance, algorithm, ordering, estimator, estimator_setting, levels, actual_levels
    FROM estimates WHERE run_id IN (
        SELECT min(run_id) FROM estimates
        WHERE campaign_id = {id} AND actual_visits > 0 AND json_array_length(levels) > 0
        GROUP BY instance_id, algorithm, ordering,
                 substr(estimator_setting, 1, instr(estimator_setting || ':', ':'))
        ORDER BY 1 LIMIT 300)
    ORDER BY instance_id, algorithm, ordering, estimator"""
NOTHING = 'Nothing to score: that takes estimators, and a search of the whole tree (goal = "all").'
MOST_POINTS, MOST_LEVELS, MOST_LINES = 300, 200, 8
_ACTUAL_STYLE = {"colour": "#777777", "symbol": "circle-open", "dash": "dot"}
_STYLES = Palette(
    ("auto", "knuth", "purdom", "sillito", "chen", "se", "nadel", "haralick", "python")
)


def page(focus: Focus, estimates: Source) -> Page:
    ranking, levels = focus.query(RANKING), focus.query(LEVELS)
    every_scored = [row for row in estimates.rows if row["relative_error"] is not None]
    scored = list({_as_a_sample(row): row for row in every_scored}.values())
    empty = None if scored else NOTHING
    trust = (
        "An interval is stated only where the samples support one. Rank correlation is Spearman's, "
        "between estimated and actual sizes of three trees or more: 1 puts them all in order."
    )
    columns = ["estimator", "estimates", "intervals", "coverage", "trees", "rank_correlation"]
    budgets = ("figures", [_error_against_budget(scored)])
    panels = [
        against_actual(estimates),
        Panel(
            "Error against budget",
            estimates,
            "The median over trees and seeds.",
            empty,
            chart=budgets,
            is_half=True,
        ),
        Panel(
            "Ranking of settings",
            ranking,
            "Within each family and configuration. At equal cost, a setting meets only those that "
            "sampled at most a quarter more visits. A width is the interval's top over its bottom.",
            empty,
            ranking.columns,
        ),
        Panel("Intervals and order", estimates, trust, empty, columns, _trust(scored)),
        Panel(
            "Visits by level",
            levels,
            "The first estimate of each kind.",
            None if levels.rows else NOTHING,
            chart=("figures", _by_level(levels.rows)),
        ),
    ]
    lead = (
        f"{len(every_scored):,} of {len(estimates.rows):,} estimates are of trees searched in full."
    )
    return Page("estimators", "Estimators", panels, lead)


def _as_a_sample(row: Row) -> tuple[object, ...]:
    """Repetitions of one seed are copies, which count once, as they do in the ranking."""
    return tuple(value for name, value in row.items() if name != "sampled_visits")


def _method(row: Row) -> str:
    return str(row["estimator_setting"].partition(":")[0])


def _searcher(row: Row) -> str:
    """With any seed, since that makes another tree."""
    return f"{row['algorithm']} {row['ordering']}"


def against_actual(estimates: Source) -> Panel:
    points = [r for r in estimates.rows if r["actual_visits"] and r["estimated_visits"] is not None]
    lines = []
    for method, rows in grouped(points, _method).items():
        shown = thinned(rows, MOST_POINTS)
        x, y, low, high = (
            [row[c] for row in shown] for c in ("actual_visits", "estimated_visits", "low", "high")
        )
        text = [f"{row['instance'][-120:]}\n{_searcher(row)}\n{row['estimator']}" for row in shown]
        lines.append(series(method, _STYLES.style(method), x, y, low=low, high=high, text=text))
    chart = figure(
        "Actual size (visits)", "Estimated size (visits)", lines, log_x=True, diagonal=True
    )
    note = "Bars are 95% intervals. On the diagonal is exact."
    if sum(len(line["x"]) for line in lines) < len(points):
        note += f" At most {MOST_POINTS} of each kind are drawn."
    return Panel(
        "Estimated against actual size",
        estimates,
        note,
        None if lines else NOTHING,
        chart=("figures", [chart]),
        is_half=True,
    )


def _error_against_budget(scored: list[Row]) -> Figure:
    """One line for the settings that differ only in how much they sample."""

    def without_amount(row: Row) -> str:
        return re.sub(r"[:,](samples|sample_time|budget)=[^,]*", "", row["estimator_setting"])

    families = grouped((row for row in scored if row["sampled_visits"]), without_amount)
    errors_of = {name: median(r["relative_error"] for r in own) for name, own in families.items()}
    best = sorted(families, key=errors_of.__getitem__)[:MOST_LINES]
    lines = []
    for name in sorted(best):
        settings = grouped(families[name], lambda row: row["estimator_setting"]).values()
        points = sorted(
            [median(r[c] for r in rows) for c in ("sampled_visits", "relative_error")]
            for rows in settings
        )
        visits, errors = zip(*thinned(points, MOST_POINTS), strict=True)
        lines.append(
            series(name, _STYLES.style(_method(families[name][0])), visits, errors, lines=True)
        )
    return figure(
        "Budget (visits sampled)",
        "Median relative error",
        lines,
        log_x=True,
        linear_y=True,
        percent_y=True,
    )


def _trust(scored: list[Row]) -> list[Row]:
    rows = []
    for setting, own in grouped(scored, lambda row: row["estimator_setting"]).items():
        held = [row["covered"] for row in own if row["covered"] is not None]
        trees = grouped(own, lambda row: (row["instance_id"], _searcher(row))).values()
        actual, estimated = (
            [median(r[c] for r in tree) for tree in trees]
            for c in ("actual_visits", "estimated_visits")
        )
        rows.append(
            {
                "estimator": setting,
                "estimates": len(own),
                "intervals": len(held),
                "trees": len(trees),
                "coverage": fmean(held) if held else None,
                "rank_correlation": rank_correlation(actual, estimated),
            }
        )
    return rows


def rank_correlation(first: list[float], second: list[float]) -> float | None:
    if len(first) < 3 or len(set(first)) < 2 or len(set(second)) < 2:
        return None
    return correlation(_ranks(first), _ranks(second))


def _ranks(values: list[float]) -> list[float]:
    """Ties share the mean of their places."""
    ordered = list(enumerate(sorted(values)))
    last, first = {v: place for place, v in ordered}, {v: place for place, v in reversed(ordered)}
    return [(first[value] + last[value]) / 2 for value in values]


def _by_level(rows: list[Row]) -> list[Figure]:
    def line(name: str, style: dict[str, str], levels: str) -> Figure:
        points = thinned(
            [(n, v) for n, v in enumerate(json.loads(levels), start=1) if v], MOST_LEVELS
        )
        return series(name, style, [n for n, _ in points], [v for _, v in points], lines=True)

    figures = []
    for tree, own in grouped(rows, lambda row: f"{row['instance']} · {_searcher(row)}").items():
        lines = [line(row["estimator"], _STYLES.style(_method(row)), row["levels"]) for row in own]
        lines.append(line("actual", _ACTUAL_STYLE, own[0]["actual_levels"]))
        figures.append(figure("Level (variables assigned)", "Visits", lines, when={"Tree": tree}))
    return figures
