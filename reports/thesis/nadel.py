"""Figures 4.1 and 4.2: the error of Nadel's formulas on queens."""

from reports.page import Panel
from reports.source import Row
from reports.thesis.runs import Runs, parameters

SUITE = "thesis-nadel"


def curves(estimates: list[Row]) -> dict[str, dict[int, float]]:
    """Relative errors by n, ascending, for each algorithm's visits and checks."""
    found: dict[str, dict[int, float]] = {}
    rows = (row for row in estimates if row["suite"] == SUITE)
    for row in sorted(rows, key=lambda row: parameters(row)["n"]):
        for count in ("visits", "checks"):
            actual, estimate = row[f"actual_{count}"], row[f"estimated_{count}"]
            if actual and estimate is not None:
                curve = found.setdefault(f"{row['algorithm']} {count}", {})
                curve[parameters(row)["n"]] = abs(estimate - actual) / actual
    return found


def panel(runs: Runs) -> Panel:
    source = runs.estimates(SUITE)
    errors = curves(source.rows)
    rows: list[Row] = [
        {"queens": n} | {f"error_in_{name}": curve.get(n) for name, curve in errors.items()}
        for n in sorted({n for curve in errors.values() for n in curve})
    ]
    note = "Relative errors: 1 is 100%. The thesis has plots here, and no figures to copy."
    shown = runs.panel("Figures 4.1 and 4.2: Nadel's formulas on queens", SUITE, source, note, rows)
    chart = {"x": "queens", "ys": [f"error_in_{name}" for name in errors], "lines": True}
    shown.chart = chart | {"x_title": "Queens", "y_title": "Relative error"}
    return shown
