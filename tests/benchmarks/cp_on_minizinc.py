"""`cp` beside Gecode on public MiniZinc models: `python -m tests.benchmarks.cp_on_minizinc DB`.

Every third model, in the order of `expected.tsv`, is held out of any tuning.
"""

import csv
import json
import os
import sqlite3
import sys
import tempfile
from pathlib import Path

from harness.cli.main import main

GECODE = "minizinc:solver=gecode"


def entries(folder):
    with (folder / "expected.tsv").open() as table:
        for row in csv.DictReader(table, delimiter="\t"):
            files = {key: str(folder / row[key]) for key in ("model", "data") if row[key]}
            pairs = ", ".join(f"{key} = {json.dumps(path)}" for key, path in files.items())
            yield files["model"], f'{{name = "minizinc", {pairs}}}'


def measure(database, models):
    instances = ", ".join(entry for _, entry in models)
    with tempfile.TemporaryDirectory() as folder:
        (suite := Path(folder, "minizinc.toml")).write_text(
            "[limits]\ncpu_seconds = 10\nmemory_mb = 4096\n[[experiment]]\n"
            f'instances = [{instances}]\nalgorithms = ["cp", "{GECODE}"]\n'
        )
        main(["run", str(suite), "--db", database, "--jobs", "2"])


def tell(database, models):
    query = "SELECT instance, is_outside, solved, ending FROM answers JOIN (SELECT run_id, is_outside FROM results) USING (run_id)"
    rows = sqlite3.connect(database).execute(query).fetchall()
    for name, part in (("all", models), ("held out", models[2::3])):
        for is_outside, solver in enumerate(("cp", GECODE)):
            own = [r for r in rows if r[1] == is_outside and any(m in r[0] for m, _ in part)]
            taken = sum(row[3] != "unsupported" for row in own)
            wrong = sum(row[3] in ("wrong", "disputed", "error") for row in own)
            solved = sum(row[2] for row in own)
            print(f"{name}: {solver} takes {taken} of {len(own)}, solves {solved}, fails {wrong}")


if __name__ == "__main__":
    listed = list(entries(Path(os.environ["CSPBENCH_DATA"], "minizinc")))
    measure(sys.argv[1], listed)
    tell(sys.argv[1], listed)
