"""What it costs to find the runs that a large database has, and to record them again."""

import sqlite3
import subprocess
import time
from contextlib import closing
from pathlib import Path

import pytest

from harness import provenance
from harness.campaigns.running import planned
from harness.outcome import Method, Outcome
from harness.store.campaigns import Start, open_campaign
from harness.store.database import open_for_writing
from harness.suites.loading import load_suite
from tests.support.commands import CSPBENCH

SUITE = """
[[experiment]]
instances = [{ name = "random", n = 4, d = 2, m = 2, tightness = 0.5, seed = { from = 1, to = 1000 } }]
algorithms = ["bt", "fc", "gac3", "ct", "cp"]
orderings = ["ff", "dom/wdeg"]
"""


@pytest.mark.long
def test_planning_10_000_runs_against_100_000(cli, benchmark):
    Path("s.toml").write_text(SUITE)
    with (
        planned(load_suite("s.toml")) as (plan, staged),
        open_for_writing(Path("results.db")) as db,
    ):
        staged.store(db)
        for number in range(10):
            campaign = open_campaign(db, plan, provenance.current(), None, Start.FRESH)
            outcome = Outcome("unsat", cpu_seconds=1, wall_seconds=1, output="c\n" * 2000)
            outcome.machine, outcome.method = provenance.machine(), Method.STORED
            outcome.solver_build = provenance.solver_build() if number == 4 else str(number)
            for instance, settings in plan.settings_by_instance():
                for setting in settings:
                    campaign.record(campaign.task(instance, setting, 1), outcome)
            campaign.finish()

    def run(*options):
        command = [CSPBENCH, "run", "s.toml", "--reuse", *options]
        return subprocess.run(command, capture_output=True, text=True, check=True)

    assert "10000 runs reused" in benchmark.pedantic(run, ["--dry-run"], rounds=3).stdout
    size, started = Path("results.db").stat().st_size, time.monotonic()
    run()
    seconds, added = time.monotonic() - started, Path("results.db").stat().st_size - size
    print(
        f"\nRecording them: {seconds:.1f} s, and {added / 10_000:.0f} bytes each, of {size / 100_000:.0f}"
    )
    with closing(sqlite3.connect("results.db")) as database:
        assert database.execute("SELECT count(*) FROM measurement").fetchone() == (100_000,)
