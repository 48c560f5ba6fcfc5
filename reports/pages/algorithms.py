"""Configurations against each other, by the metric and on the family that the controls choose."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

from reports import standings
from reports.families import short_names
from reports.measures import OBJECTIVE, TIME, Measure
from reports.page import EVERY, Control, Option, Page, Panel, options
from reports.source import Source, grouped
from reports.studies.contest import ALL, Contest

_BY_FAMILY = {"family": "family"}
_BY_PAR2 = (
    "By PAR2: the mean CPU time with set-up, where an unsolved instance counts as twice the limit. "
    "How far each is behind the leader is a 95% interval, paired over the instances."
)
_BY_PLACES = (
    "By the mean place on each instance, where unsolved is last. Better and worse are against the "
    "leader, which wins only if a sign test at 5% says so of every other."
)
_OPTIMISATION = (
    "On the instances with an objective. Borda's score has a point for each rival beaten, and "
    "shares one by time for an equal answer. The gap is to the best value of this campaign, and "
    "its area over the time limit lies between 0, the best, and 100%."
)
_DUEL = "Head to head"


def page(contest: Contest) -> Page:
    measures = [measure for measure in contest.runs.measures if measure is not OBJECTIVE]
    panels = [p for n in range(len(contest.cohorts)) for p in _of_cohort(contest, n, measures)]
    controls = [
        *cohort_controls(contest),
        Control("Metric", "metric", options(m.name for m in measures)),
    ]
    if rivals := _rivals(contest):
        panels += [_duel(contest, measure) for measure in measures]
        controls += [
            Control("First", "first", rivals, _DUEL),
            Control("Second", "second", rivals, _DUEL, unlike="first"),
        ]
    order = ("Ranking", "Optimisation", "Cactus plot", "Performance profile", _DUEL)
    panels.sort(key=lambda panel: (*order, panel.title).index(panel.title))
    lead = "Seeds and repetitions count by their median, unless one gave a wrong answer. "
    lead += "Checks and counters are in each solver's own unit."
    return Page(
        "algorithms",
        "Algorithms",
        panels,
        lead if panels else "No search has ended yet.",
        controls=controls,
    )


def cohort_controls(contest: Contest) -> list[Control]:
    cohorts = list(enumerate(contest.cohorts, start=1))
    titles = [Option(str(n), f"{n}. " * (len(cohorts) > 1) + own.title()) for n, own in cohorts]
    split = [(f, str(n)) for n, own in cohorts if len(own.families()) > 1 for f in own.families()]
    families = [
        Option(family, family, {"compare": [n for _, n in own]})
        for family, own in sorted(grouped(split, lambda pair: pair[0]).items())
    ]
    return [
        Control("Compare", "compare", titles),
        Control("Family", "family", options([EVERY]) + families),
    ]


def _of_cohort(contest: Contest, number: int, measures: Sequence[Measure]) -> Iterator[Panel]:
    is_contest, when = len(contest.cohorts[number].configurations) > 1, {"compare": str(number + 1)}
    for measure in measures:
        panels = [ranking(contest, number, measure), cactus(contest, number, measure)]
        panels += [_profile(contest, number, measure)] * is_contest
        yield from (replace(panel, when=when | {"metric": measure.name}) for panel in panels)
    if (scores := contest.optimisation(number)).rows:
        columns = ["configuration", "optima", "best", "out_of", "borda", "behind", "gap_area"]
        panel = Panel(
            "Optimisation",
            scores,
            _OPTIMISATION + _fairness(contest, number, TIME),
            columns=columns,
            when=when,
        )
        yield replace(panel, where=_BY_FAMILY, verdicts=_verdicts(scores))
    if is_contest:
        note, alone = "What would go unsolved without each configuration.", contest.alone(number)
        empty = None if alone.rows else "No instance is solved by just one of them."
        columns = ["configuration", "instance"]
        yield Panel("Solved by one alone", alone, note, empty, columns, when=when, where=_BY_FAMILY)


def _verdicts(ranked: Source) -> dict[str, str]:
    by_family = grouped(ranked.rows, lambda row: row["family"])
    return {family: standings.verdict(rows) for family, rows in by_family.items()}


def _fairness(contest: Contest, number: int, measure: Measure) -> str:
    return contest.fairness(contest.cohorts[number].configurations) * (measure is TIME)


def ranking(contest: Contest, number: int, measure: Measure, title: str = "Ranking") -> Panel:
    source, is_time = contest.ranking(number, measure), measure is TIME
    scores = (
        ["par2", "behind", "borda"]
        if is_time
        else ["measured", "mean_place", "better_on", "worse_on"]
    )
    columns = ["configuration", "solved", "out_of", "alone", *scores, "median", "best_on"]
    note = f"{_BY_PAR2 if is_time else _BY_PLACES} The median is of: {measure.axis}."
    note += _fairness(contest, number, measure)
    return Panel(title, source, note, columns=columns, where=_BY_FAMILY, verdicts=_verdicts(source))


def cactus(contest: Contest, number: int, measure: Measure) -> Panel:
    source = contest.cactus(number, measure)
    chart: dict[str, Any] = {
        "x": "solved",
        "y": "value",
        "series": ["configuration"],
        "text": ["instance"],
    }
    chart |= {"x_title": "Instances solved", "y_title": measure.title, "y_unit": measure.unit}
    note = "Each configuration's solved instances, best first. Further right is better."
    note += _fairness(contest, number, measure)
    empty = None if source.rows else f"No instance is solved with its {measure.name} known."
    return Panel(
        "Cactus plot",
        source,
        note,
        empty,
        chart=chart | {"lines": True},
        is_half=True,
        where=_BY_FAMILY,
    )


def _profile(contest: Contest, number: int, measure: Measure) -> Panel:
    source = contest.profile(number, measure)
    chart: dict[str, Any] = {
        "x": "factor",
        "y": "share",
        "series": ["configuration"],
        "lines": True,
        "steps": True,
    }
    chart |= {"x_title": f"Factor of the best: {measure.title}", "log_x": True}
    chart |= {"y_title": "Share of instances", "y_unit": "%", "from_zero": True}
    note = "The share of instances solved within a factor of the best. Higher is better."
    note += _fairness(contest, number, measure)
    empty = None if source.rows else f"The {measure.name} of all of them is known on no instance."
    return Panel(
        "Performance profile", source, note, empty, chart=chart, is_half=True, where=_BY_FAMILY
    )


def _rivals(contest: Contest) -> list[Option]:
    """Those of each set, best first."""
    return [
        Option(row["configuration"], row["configuration"], {"compare": [str(number + 1)]})
        for number, cohort in enumerate(contest.cohorts)
        if len(cohort.configurations) > 1
        for row in contest.ranking(number).where(ALL).rows
    ]


def _duel(contest: Contest, measure: Measure) -> Panel:
    """assets/duel.js pairs the rows."""
    note = "On every instance that both ran, by margin: the worse value over the better. "
    note += "Click a point or an instance for its runs." + contest.fairness() * (measure is TIME)
    facts: dict[str, Any] = {
        "title": measure.title,
        "unit": measure.unit,
        "more_is_better": measure.more_is_better,
    }
    facts |= {"short": short_names(search.problem for search in contest.searches)}
    return Panel(
        _DUEL, contest.costs(measure), note, when={"metric": measure.name}, widget=("duel", facts)
    )
