from collections import Counter
from pathlib import Path

import pytest

from harness.progress import RunTally
from tests.support.made_up import record_nights


def expected(cli, sizes, *options, limit=10):
    instances = f'[{{ name = "queens", n = {sizes} }}]'
    suite = f'limits.cpu_seconds = {limit}\n[[experiment]]\ninstances = {instances}\nalgorithms = ["fc"]\norderings = ["ff"]'
    return cli.run(suite, "--dry-run", *options).rpartition("CPU seconds. ")[2].strip()


def test_a_dry_run_goes_by_the_history_or_else_the_limits(cli):
    assert (
        expected(cli, [4, 5, 6]) == "It should take up to 0:00:30 with 1 job, going by the limits."
    )
    assert not Path("results.db").exists()
    runs = [
        {"wall_seconds": 2.0},
        {"wall_seconds": 4.0},
        {"status": "timeout", "wall_seconds": 10.0},
    ]
    instances = [f"queens:n={n}" for n in (4, 5, 6)]
    record_nights(
        Path("results.db"),
        instances,
        ["fc"],
        lambda night, place, _: runs[place] if night else {"wall_seconds": 9.0},
        nights=2,
    )
    assert "about 0:00:16 with 1 job" in expected(cli, [4, 5, 6])
    assert "about 0:01:06" in expected(cli, [4, 5, 6], limit=60)
    assert "about 0:00:05" in expected(cli, [4, 5], limit=3)
    assert "about 0:00:10 with 2 jobs" in expected(cli, [4, 5, 6], "--jobs", 2)
    assert "from 0:00:06 to 0:00:16 with 1 job, depending on 1 run" in expected(cli, [4, 5, 7])


def test_the_bar_knows_that_the_long_runs_are_still_to_come(monkeypatch):
    tally = RunTally(Counter({1.0: 10, 100.0: 2, None: 3}), jobs=1, limit=60)
    monkeypatch.setattr(tally, "elapsed", lambda: 10.0)
    for _ in range(10):
        tally.note(1.0, 1.0)
    assert tally.seconds_left() == pytest.approx(200 + 3 * 60)
    monkeypatch.setattr(tally, "elapsed", lambda: 15.0)
    tally.note(None, 5.0)
    assert tally.seconds_left() == pytest.approx(200 + 2 * 5)
