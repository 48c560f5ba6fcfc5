import pytest

from reports.pages import forecasts
from reports.palette import Palette
from reports.source import Source


class Focus:
    campaign = {"cpu_limit_seconds": 10}  # noqa: RUF012
    palette = Palette()


def run(instance, solver, status, forecast=(None, None, None), is_upper_bound=False):
    keys = ("estimated_seconds_low", "estimated_total_seconds", "estimated_seconds_high")
    return dict(zip(keys, forecast, strict=True)) | {
        "instance_id": instance,
        "instance": str(instance),
        "problem": str(instance),
        "goal": "first",
        "configuration": solver,
        "is_outside": False,
        "solved": status in ("sat", "unsat"),
        "ending": status,
        "total_seconds": 5.0,
        "setup_seconds": 1.0,
        "estimate_is_upper_bound": is_upper_bound,
    }


def panels(*runs):
    (page,) = forecasts.pages(Focus(), Source("", [], list(runs)))
    return {panel.title: panel for panel in page.panels}


def test_a_longer_limit_finishes_those_forecast_within_it_and_none_counts_as_solved():
    (row,) = panels(
        run(1, "a", "sat"),
        run(2, "a", "timeout", (11, 15, 50)),
        run(3, "a", "timeout", (15, 500, None)),
        run(4, "a", "timeout", (1e5, 1e6, 1e7), is_upper_bound=True),
        run(5, "a", "memout"),
    )["What a longer limit would finish"].rows
    assert list(row.values()) == [
        *("a", 1, 5, 3),
        *("≈ 1 (0 to 3)", "≈ 1 (1 to 3)", "≈ 2 (1 to 3)", "≈ 2 (1 to 3)"),
    ]


def test_an_upper_bound_is_compared_only_where_there_is_no_solution():
    (row,) = panels(
        *(run(1, "a", "unsat"), run(1, "b", "timeout", (20, 39, 80), is_upper_bound=True)),
        *(run(2, "a", "sat"), run(2, "b", "timeout", (20, 1e9, 1e10), is_upper_bound=True)),
        *(run(3, "a", "timeout", (11, 19, 30)), run(3, "b", "timeout", (11, 39, 90))),
    )["Beyond the limit"].rows
    assert list(row.values()) == ["a", "b", 3, 3, 0, pytest.approx(4)]


def test_attempts_at_a_growing_length_are_left_out():
    attempts = [run(1, "a", "unsat"), run(2, "a", "timeout", (11, 15, 50))]
    attempts = [attempt | {"problem": "ruler"} for attempt in attempts]
    assert forecasts.pages(Focus(), Source("", [], attempts)) == []
    found = panels(*attempts, run(3, "a", "timeout", (11, 15, 50)))
    (row,) = found["What a longer limit would finish"].rows
    assert (row["solved"], row["out_of"]) == (0, 1)


def test_without_a_forecast_there_is_no_page():
    assert forecasts.pages(Focus(), Source("", [], [run(1, "a", "timeout")])) == []
