"""Median cost against each generator parameter that a campaign sweeps."""

import json
from collections.abc import Iterator
from typing import Any

from reports import measures, runs
from reports.figures import Figure, figure, series, thinned
from reports.measures import OBJECTIVE, Measure, median_cost
from reports.page import Focus, Page, Panel
from reports.source import Row, grouped

SWEEPS = f"""
    SELECT run_id, a.generator, parameters, a.goal, configuration,
           {measures.COLUMNS}
    FROM answers a JOIN results USING (run_id, campaign_id)
    JOIN (SELECT instance_id, parameters FROM instances) i ON i.instance_id = a.instance_id
    WHERE campaign_id = {{id}} AND file_hash IS NULL
    ORDER BY a.generator, a.goal, algorithm, a.ordering, a.instance_id, a.repetition"""
_NOT_SWEPT = ("seed", "file", "grid", "function")
_AXES = {
    "tightness": "tightness (fraction of tuples allowed)",
    "tuples": "tuples (allowed by each constraint)",
}
MOST_SWEEPS, MOST_VALUES, MOST_POINTS = 40, 200, 90_000


def page(focus: Focus) -> Page:
    source, panels, room = focus.query(SWEEPS), [], MOST_POINTS
    counted, known = measures.add_counters(source.rows, focus.query(runs.COUNTERS).rows)
    parsed = {text: json.loads(text) for text in {row["parameters"] for row in source.rows}}
    rows = [row | {"parameters": parsed[row["parameters"]]} for row in counted]
    families = grouped(rows, lambda row: row["generator"])
    for generator, own in sorted(families.items(), key=lambda family: -len(family[1])):
        figures = []
        # The sweeps with the most runs come first.
        for title, key, members in sorted(_sweeps(own), key=lambda s: -len(s[2]))[:MOST_SWEEPS]:
            if room > 0:
                figures += [_figure(focus, members, key, metric, title) for metric in known]
                room -= sum(len(line["x"]) for line in figures[-1]["series"]) * len(known)
        if figures:
            panels.append(Panel(generator, source, chart=("figures", figures)))
    lead = (
        "Medians over seeds and repetitions. An unsolved run counts as slower than any solved one. "
        "A median that is unsolved, or has a wrong answer in it, is a triangle on the top border."
    )
    nothing = (
        "This campaign sweeps no parameter. Give one a list in the suite, as in n = [8, 10, 12]."
    )
    return Page(
        "parameters", "Parameters", panels or [Panel("Sweeps", source, empty=nothing)], lead
    )


def _values(rows: list[Row], key: str) -> set[Any]:
    return {row["parameters"][key] for row in rows}


def _sweeps(rows: list[Row]) -> Iterator[tuple[str, str, list[Row]]]:
    """Each parameter with the others held fixed or, if they always vary together, left free."""
    for key in dict.fromkeys(
        key for row in rows for key in row["parameters"] if key not in _NOT_SWEPT
    ):
        having = [row for row in rows if key in row["parameters"]]
        if len(_values(having, key)) < 2:
            continue

        def held(row: Row, key: str = key) -> tuple[tuple[str, Any], ...]:
            others = (
                item
                for item in row["parameters"].items()
                if item[0] not in (key, "seed", "file", "grid")
            )
            return (*others, ("goal", row["goal"]))

        groups = {
            k: group for k, group in grouped(having, held).items() if len(_values(group, key)) > 1
        }
        for fixed, group in groups.items():
            yield f"{key}, with {', '.join(f'{name}={value}' for name, value in fixed)}", key, group
        for goal, group in grouped(() if groups else having, lambda row: row["goal"]).items():
            if len(_values(group, key)) > 1:
                yield f"{key}, with others varying too, goal={goal}", key, group


def _figure(focus: Focus, rows: list[Row], key: str, metric: Measure, title: str) -> Figure:
    lines = []
    is_numeric = all(type(value) in (int, float) for value in _values(rows, key))
    for name, own in grouped(rows, lambda row: row["configuration"]).items():
        by_value = grouped(
            own, lambda row: row["parameters"][key] if is_numeric else str(row["parameters"][key])
        )
        values = thinned(sorted(by_value), MOST_VALUES)
        costs = [median_cost(by_value[value], metric) for value in values]
        text = [f"{len(by_value[value])} runs" for value in values]
        lines.append(
            series(name, focus.palette.style(name), values, costs, lines=is_numeric, text=text)
        )
    when = {"Parameter": title, "Metric": metric.name}
    return figure(
        _AXES.get(key, key),
        f"Median: {metric.axis}",
        lines,
        when=when,
        plain_y=metric is OBJECTIVE,
    )
