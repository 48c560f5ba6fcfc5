"""Beyond the limit, by the forecasts of runs that timed out. Nothing here counts as solved."""

import math
from collections import Counter
from itertools import combinations
from statistics import median
from typing import NamedTuple

from reports.figures import figure, series, thinned
from reports.measures import TIME
from reports.page import Focus, Page, Panel
from reports.source import Row, Source, grouped

MULTIPLES = (2, 10, 100, 1000)
MOST_POINTS = 150
# The cactus plot would otherwise be all empty space.
FURTHEST_MULTIPLE = 1e6


class Cost(NamedTuple):
    """CPU seconds with set-up. Infinite where nothing is known."""

    low: float
    seconds: float
    high: float
    is_forecast: bool = False
    is_upper_bound: bool = False


Search = tuple[Row, dict[str, Cost]]
UNKNOWN = Cost(math.inf, math.inf, math.inf)


def pages(focus: Focus, source: Source) -> list[Page]:
    # An attempt at one length says nothing of the longer ones that its optimum may need.
    whole = [run for run in source.rows if run["problem"] == run["instance"]]
    if not any(run["estimated_total_seconds"] for run in whole):
        return []
    searches = [
        (runs[0], _costs(runs))
        for runs in grouped(whole, lambda run: (run["instance_id"], run["goal"])).values()
    ]
    limit = focus.campaign["cpu_limit_seconds"] or 1.0
    panels = [
        _limits(source, searches, limit),
        _cactus(focus, source, searches, limit),
        _comparison(source, searches),
        _listing(source, searches),
    ]
    lead = (
        "Everything beyond the limit is an estimate, made by the run that timed out. None of it "
        "counts as solved on any page. Outside solvers make no forecasts."
    )
    return [Page("forecasts", "Forecasts", panels, lead)]


def _costs(runs: list[Row]) -> dict[str, Cost]:
    # A search that can find no solution must go through the whole tree.
    has_none = any(run["ending"] == "unsat" for run in runs)
    costs = {}
    for name, own in grouped(runs, lambda run: run["configuration"]).items():
        each = (
            [UNKNOWN] if any(run["ending"] == "refuted" for run in own) else list(map(_cost, own))
        )
        low, seconds, high, *_ = zip(*each, strict=True)
        middle = sorted(each, key=lambda cost: (cost.is_forecast or cost == UNKNOWN, cost.seconds))
        upper = middle[len(middle) // 2]
        costs[name] = Cost(
            *(median(low), median(seconds), median(high)),
            is_forecast=upper.is_forecast and math.isfinite(median(seconds)),
            is_upper_bound=upper.is_upper_bound and not has_none,
        )
    return costs


def _cost(run: Row) -> Cost:
    if run["solved"]:
        return Cost(run["total_seconds"], run["total_seconds"], run["total_seconds"])
    if run["estimated_total_seconds"] is None:
        return UNKNOWN
    keys = ("estimated_seconds_low", "estimated_total_seconds", "estimated_seconds_high")
    low, seconds, high = ((run[key] or math.inf) + run["setup_seconds"] for key in keys)
    return Cost(low, seconds, high, True, bool(run["estimate_is_upper_bound"]))


def _by_configuration(searches: list[Search]) -> dict[str, list[Cost]]:
    names = sorted({name for _, costs in searches for name in costs})
    return {name: [costs[name] for _, costs in searches if name in costs] for name in names}


def _is_solved(cost: Cost) -> bool:
    return math.isfinite(cost.seconds) and not cost.is_forecast


def _limits(source: Source, searches: list[Search], limit: float) -> Panel:
    def finishing(forecasts: list[Cost], seconds: float) -> str:
        surely, likely, perhaps = (
            sum(getattr(cost, end) <= seconds for cost in forecasts)
            for end in ("high", "seconds", "low")
        )
        most = perhaps + sum(cost.is_upper_bound and cost.low > seconds for cost in forecasts)
        return f"≈ {likely} ({surely} to {most})"

    limits = {f"more in {multiple * limit:,.10g} s": multiple * limit for multiple in MULTIPLES}
    rows = []
    for name, costs in _by_configuration(searches).items():
        if forecasts := [cost for cost in costs if cost.is_forecast]:
            counts = {"solved": sum(map(_is_solved, costs)), "out_of": len(costs)}
            more = {title: finishing(forecasts, seconds) for title, seconds in limits.items()}
            rows.append(
                {"configuration": name, **counts, "with_a_forecast": len(forecasts), **more}
            )
    note = "The estimate, and then the fewest and the most that the runs' intervals allow."
    empty = None if rows else "No search has a forecast from most of its runs."
    columns = ["configuration", "solved", "out_of", "with_a_forecast", *limits]
    return Panel("What a longer limit would finish", source, note, empty, columns, rows)


def _cactus(focus: Focus, source: Source, searches: list[Search], limit: float) -> Panel:
    # Lines are comparable only on the same searches: those of the set that timed out most.
    lines, timed_out = [], (c for _, c in searches if any(x.is_forecast for x in c.values()))
    names = max((sets := Counter(map(frozenset, timed_out))), key=sets.__getitem__, default=())
    shared = [(run, {n: c[n] for n in names}) for run, c in searches if c.keys() >= set(names)]
    for name, costs in _by_configuration(shared).items():
        style = focus.palette.style(name)
        near = (cost for cost in costs if cost.seconds < FURTHEST_MULTIPLE * limit)
        points = list(enumerate(sorted(near, key=lambda c: (c.is_forecast, c.seconds)), start=1))
        hollow = style | {"symbol": f"{style['symbol']}-open", "dash": "dot"}
        for title, look, is_forecast in (
            (name, style, False),
            (f"{name}, estimated", hollow, True),
        ):
            own = [(x, cost.seconds) for x, cost in points if cost.is_forecast == is_forecast]
            if own:
                counts, seconds = zip(*thinned(own, MOST_POINTS), strict=True)
                is_repeat = is_forecast and len(own) < len(points)
                lines.append(series(title, look, counts, seconds, lines=True, is_repeat=is_repeat))
    chart = ("figures", [figure("Searches finished", TIME.axis, lines)])
    note = "Dotted lines and hollow marks are estimates, up to a million times the limit."
    empty = None if lines else "Every forecast is over a million times the limit."
    return Panel("Cactus plot, continued", source, note, empty, chart=chart)


def _comparison(source: Source, searches: list[Search]) -> Panel:
    rows = []
    # Against one that makes no forecasts, only its wins would be seen.
    ours = {run["configuration"] for run in source.rows if not run["is_outside"]}
    for first, second in combinations(sorted(ours & _by_configuration(searches).keys()), 2):
        both = [(c[first], c[second]) for _, c in searches if first in c and second in c]
        if pairs := list(filter(_can_be_ordered, both)):
            exact = [pair for pair in pairs if not any(cost.is_upper_bound for cost in pair)]
            ratios = [math.log(b.seconds / max(a.seconds, 1e-3) + 1e-300) for a, b in exact]
            sooner = sum(a.seconds < b.seconds for a, b in pairs)
            rows.append(
                {"first": first, "second": second, "searches": len(pairs)}
                | {"first_sooner": sooner, "second_sooner": len(pairs) - sooner}
                | {"estimated_ratio": math.exp(min(median(ratios), 700)) if ratios else None}
            )
    note = (
        "On the searches where one or both timed out with a forecast. The ratio is the median of "
        "the second's time over the first's, without upper bounds."
    )
    empty = None if rows else "No two configurations can be compared by a forecast."
    columns = ["first", "second", "searches", "first_sooner", "second_sooner", "estimated_ratio"]
    return Panel("Beyond the limit", source, note, empty, columns, rows)


def _can_be_ordered(pair: tuple[Cost, Cost]) -> bool:
    """An upper bound is known only to be slower than a run that finished."""
    forecasts = [cost for cost in pair if cost.is_forecast]
    is_unsure = len(forecasts) == 2 and any(cost.is_upper_bound for cost in pair)
    return bool(forecasts) and not is_unsure and all(math.isfinite(c.seconds) for c in pair)


def _listing(source: Source, searches: list[Search]) -> Panel:
    rows = [
        {key: run[key] for key in ("instance_id", "instance", "goal")}
        | {"configuration": name, "estimate": "at most" if cost.is_upper_bound else "about"}
        | {"estimated_seconds": cost.seconds, "estimated_low": cost.low}
        | {"estimated_high": cost.high if math.isfinite(cost.high) else None}
        for run, costs in searches
        for name, cost in sorted(costs.items(), key=lambda item: item[1].seconds)
        if cost.is_forecast
    ]
    note = "With set-up, and a 95% interval. Until there is a solution, it is an upper bound."
    columns = [
        "instance",
        "goal",
        "configuration",
        "estimate",
        "estimated_seconds",
        "estimated_low",
        "estimated_high",
    ]
    return Panel("Each forecast", source, note, columns=columns, rows=rows)
