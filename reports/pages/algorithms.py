"""Configurations against each other. assets/algorithms.js draws what the controls choose."""

from typing import Any

from reports import cells
from reports.page import Focus, Page, Panel
from reports.runs import data_name
from reports.source import Source
from reports.standings import Cohort, ranking, verdict

_RANKED = ["solved", "out_of", "alone", "par2", "behind", "borda"]
_OPTIMISED = ["optima", "best", "out_of", "borda", "behind", "gap_area"]
_NOTES = {
    "ranking": "PAR2 is the mean time with set-up, where an unsolved search counts as twice the "
    "limit. How far each is behind the leader is a 95% interval, paired over the instances.",
    "optimisation": "On the instances with an objective. Borda's score has a point for each rival "
    "beaten, and shares one by time for an equal answer. The gap is to the best value of this "
    "campaign, and its area over the time limit lies between 0, the best, and 100%.",
    "cactus": "Each configuration's solved searches, best first. Further right is better.",
    "profile": "The share of searches solved within a factor of the best. Higher is better.",
    "scatter": "Below the diagonal, the second has less. Unsolved searches lie on the border.",
    "alone": "What would go unsolved without each configuration.",
}
_TITLES = {
    "ranking": "Ranking",
    "optimisation": "Optimisation",
    "cactus": "Cactus plot",
    "profile": "Performance profile",
    "scatter": "One against another",
    "alone": "Solved by one alone",
}


def page(focus: Focus, standings: Source, cohorts: list[Cohort]) -> Page:
    empty = None if cohorts else "No search has ended yet."
    panels = [
        Panel(
            *(title, standings, _NOTES[name], empty),
            chart=(name, None),
            is_half=name not in ("ranking", "optimisation"),
        )
        for name, title in _TITLES.items()
        if name != "optimisation" or any(cohort.optimisations().searches for cohort in cohorts)
    ]
    data = data_name(focus.campaign["campaign_id"])
    shared = {
        "data": data,
        "cohorts": [
            {
                "title": cohort.title(),
                "members": cohort.configurations,
                "all": _tables(cohort),
                "families": [[family, _tables(own)] for family, own in cohort.families().items()],
            }
            for cohort in cohorts
        ],
    }
    lead = "Seeds and repetitions count by their median, unless one gave a wrong answer. "
    lead += "Checks and counters are in each solver's own unit."
    return Page(
        "algorithms", "Algorithms", panels, lead, shared=shared if cohorts else None, loads=[data]
    )


def _tables(cohort: Cohort) -> dict[str, Any]:
    optimised = cohort.optimisations()
    return {
        "ranking": _table(cohort, "par2", _RANKED),
        "optimisation": _table(optimised, "borda", _OPTIMISED) if optimised.searches else None,
    }


def _table(cohort: Cohort, by: str, columns: list[str]) -> dict[str, Any]:
    ranked = ranking(cohort, by)
    return {
        "verdict": verdict(ranked),
        "headings": [cells.heading(column) for column in columns],
        "rows": [
            [row["configuration"], *(cells.cell(column, row.get(column)) for column in columns)]
            for row in ranked
        ],
    }
