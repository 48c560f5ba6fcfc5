"""Median cost against each generator parameter that a campaign sweeps."""

from reports.measures import OBJECTIVE, Measure, Runs
from reports.page import Control, Focus, Page, Panel, options
from reports.studies.sweeps import Sweep, curves, sweeps_of, usual_measure

_LEAD = (
    "Medians over seeds and repetitions, with bars from one quartile to the other. An unsolved run "
    "counts as worse than any solved one, and so does a median that has a wrong answer in it. "
    "Checks and counters are in each solver's own unit."
)
_NOTHING = "This campaign sweeps no parameter. Give one a list in the suite, as in n = [8, 10, 12]."


def page(focus: Focus, runs: Runs, fairness: str) -> Page:
    if not (sweeps := sweeps_of(focus)):
        return Page("parameters", "Parameters", [], _NOTHING)
    measures = list(dict.fromkeys([usual_measure(focus, runs), *runs.measures]))
    controls = [Control("Metric", "metric", options(measure.name for measure in measures))]
    controls += [
        Control("Parameter", f"sweep-{name}", options(sweep.title for sweep in own), name)
        for name, own in sweeps.items()
    ]
    panels = [_panel(focus, runs, s, m) for own in sweeps.values() for s in own for m in measures]
    return Page("parameters", "Parameters", panels, _LEAD + fairness, controls=controls)


def _panel(focus: Focus, runs: Runs, sweep: Sweep, measure: Measure) -> Panel:
    source = curves(focus, runs, sweep, measure)
    chart = {
        **{"x": "parameter", "y": "median", "series": ["configuration"], "lines": sweep.is_numeric},
        **{"low": "better_quartile", "high": "worse_quartile", "text": ["runs", "unsolved_runs"]},
        **{"x_title": sweep.axis, "y_title": f"Median: {measure.title}", "y_unit": measure.unit},
        **{"linear_y": measure is OBJECTIVE, "categories": not sweep.is_numeric},
        "share": None if sweep.members[0]["goal"] == "optimize" else "satisfiable",
    }
    empty = None if source.rows else f"No run of this sweep has the metric {measure.name}."
    when = {"metric": measure.name, f"sweep-{sweep.generator}": sweep.title}
    return Panel(sweep.generator, source, empty=empty, chart=chart, when=when)
