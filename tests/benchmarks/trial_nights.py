"""Tries the verdicts on real nights. Run `python -m tests.benchmarks.trial_nights`.

Faults are planted in scratch copies. Each trial starts from the history of the unchanged nights.
"""

import json
import shutil
import sqlite3
import tempfile
from contextlib import closing
from pathlib import Path

from tests.support.load import load_if
from tests.support.scratch import copy_project, cspbench, plant

NIGHTS, TRIALS = 20, 10
SUITE = """
name = "trial"
[[experiment]]
goal = "all"
instances = ["queens:n=10", "golomb:marks=7,length=27", { name = "random", n = 16, d = 8, m = 28, arity = 3, tightness = 0.39, seed = [1, 2] }]
algorithms = ["gac3", "gac2001", "gac7"]
orderings = ["ff"]
"""
SEARCH_ENDS = "    meter.on_pulse = None\n"
SET_UP_ENDS = "    watch.end_setup()\n"
FAULTS = {
    "visit": ("visits=tree.visits,", "visits=tree.visits + (watch.name == 'gac7'),"),
    "slowdown": (
        SEARCH_ENDS,
        SEARCH_ENDS + "    until = watch.cpu_seconds() * (1.1 if watch.name == 'gac7' else 1)\n"
        "    while watch.cpu_seconds() < until: pass\n",
    ),
    "set-up": (
        SET_UP_ENDS,
        "    while watch.name == 'gac7' and watch.cpu_seconds() < 0.5: pass\n" + SET_UP_ENDS,
    ),
}
PLAIN_ALARMS = """
    SELECT count(DISTINCT b.campaign_id) FROM results a JOIN results b USING (instance, algorithm)
    WHERE b.campaign_id = a.campaign_id + 1 AND b.cpu_seconds > 1.1 * a.cpu_seconds"""


def regressions(project, suite, database, loaded):
    with load_if(loaded):
        night = cspbench(project, "nightly", suite, "--db", database, "--json")
    return [v for v in json.loads(night.stdout)["verdicts"] if v["severity"] == "regression"]


def main(folder):
    suite, history, clean = (
        folder / "trial.toml",
        folder / "history.db",
        copy_project(folder / "clean"),
    )
    suite.write_text(SUITE)
    alarms = [regressions(clean, suite, history, night % 2) for night in range(NIGHTS)]
    with closing(sqlite3.connect(history)) as database:
        [(plain,)] = database.execute(PLAIN_ALARMS)
    print(
        f"False alarms in {NIGHTS} nights: {sum(map(bool, alarms))}; by a plain 10% threshold: {plain}",
        *filter(None, alarms),
        flush=True,
    )
    for (name, fault), kind in zip(FAULTS.items(), ("visits", "time", "setup"), strict=True):
        project, caught = copy_project(folder / name), 0
        plant(
            project / "solver/solving.py",
            "    setup = ",
            "    watch.name = configuration.algorithm.name\n    setup = ",
        )
        plant(project / "solver/solving.py", *fault)
        for trial in range(TRIALS):
            found = regressions(
                project, suite, shutil.copy(history, folder / "trial.db"), trial % 2
            )
            caught += {(v["kind"], v["algorithm"]) for v in found} == {(kind, "gac7")}
        print(
            f"A planted {name} was caught, and alone named, in {caught} of {TRIALS} trials",
            flush=True,
        )


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(scratch))
