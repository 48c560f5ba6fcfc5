"""Configurations against each other. assets/algorithms.js adds up what the controls choose."""

from reports.figures import compact, thinned
from reports.page import Focus, Page, Panel
from reports.source import Source
from reports.standings import COSTS, Cohort, Task

# With these, the page's data stays under 5 MB.
MOST_COSTS, MOST_TASKS = 100_000, 10_000
PANELS = (
    (
        "Ranking",
        "ranking",
        "PAR2 includes set-up, and counts an unsolved search as twice the limit.",
    ),
    (
        "Cactus plot",
        "cactus",
        "Each configuration's solved searches, cheapest first. Lower and further right is better.",
    ),
    (
        "Performance profile",
        "profile",
        "The share of searches solved within a factor of the best. Higher is better.",
    ),
    (
        "One against another",
        "scatter",
        "Below the diagonal, the second is better. Unsolved searches lie on the border.",
    ),
)


def page(focus: Focus, searches: Source, tasks: list[Task], cohorts: list[Cohort]) -> Page:
    empty = None if tasks else "No search has ended yet."
    panels = [
        Panel(
            title, searches, note, empty, chart=(name, None), is_half=name in ("cactus", "profile")
        )
        for title, name, note in PANELS
    ]
    names = sorted({name for task in tasks for name in task.costs})
    places = {name: place for place, name in enumerate(names)}
    total = sum(len(task.costs) for task in tasks)
    shown = thinned(tasks, max(2, min(MOST_TASKS, MOST_COSTS * len(tasks) // max(total, 1))))
    shared = {
        "metrics": {name: axis for name, (_, axis) in COSTS.items()},
        "limit": focus.campaign["cpu_limit_seconds"],
        "configurations": [{"name": name} | focus.palette.style(name) for name in names],
        "cohorts": [
            [cohort.title(), [places[name] for name in cohort.configurations]] for cohort in cohorts
        ],
        "tasks": [
            [
                task.instance[-120:],
                task.family,
                {places[n]: list(map(compact, c)) for n, c in task.costs.items()},
            ]
            for task in shown
        ],
    }
    lead = "Seeds and repetitions count by their median. "
    lead += "Checks are in each algorithm's own unit for ct and pac."
    if len(shown) < len(tasks):
        lead += f" Only {len(shown):,} evenly spaced of {len(tasks):,} searches are used here."
    return Page("algorithms", "Algorithms", panels, lead, shared=shared if tasks else None)
