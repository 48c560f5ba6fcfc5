"""Our default against ACE and cosoco, side by side in one campaign at 10 CPU seconds.

    python -m tests.benchmarks.rivals DATABASE PATTERN...

With no pattern, it only prints the standings of the database's latest campaign.
"""

import json
import sqlite3
import subprocess
import sys
from collections import defaultdict
from pathlib import Path

from tests.support.commands import CSPBENCH

LIMIT = 10
SOLVERS = ["cp", "ace", "cosoco"]
RUNS = """
    SELECT instance, algorithm, status, objective, optimal, sense,
        total_seconds AS seconds
    FROM results WHERE campaign_id = (SELECT max(campaign_id) FROM results)
"""


def run(database, patterns):
    suite = Path(database).with_suffix(".toml")
    instances = json.dumps([str(Path(pattern).absolute()) for pattern in patterns])
    suite.write_text(
        f"limits = {{ cpu_seconds = {LIMIT}, memory_mb = 4096 }}\n"
        f"[[experiment]]\ninstances = {instances}\nalgorithms = {json.dumps(SOLVERS)}\n"
    )
    subprocess.run([CSPBENCH, "run", suite, "--db", database, "--jobs", "2"])


def is_solved(row):
    is_answered = row["status"] == "unsat" or (
        row["status"] == "sat" and (not row["sense"] or row["optimal"])
    )
    return bool(is_answered and row["seconds"] <= LIMIT)


def borda(row, rival):
    """The MiniZinc Challenge's, for two runs that both lack a proof."""
    if row["objective"] is None or rival["objective"] is None:
        return float(row["objective"] is not None)
    if row["objective"] == rival["objective"]:
        return rival["seconds"] / (row["seconds"] + rival["seconds"])
    return float((row["objective"] < rival["objective"]) == (row["sense"] == "minimize"))


def print_standings(database):
    connection, by_instance = sqlite3.connect(database), defaultdict(dict)
    connection.row_factory = sqlite3.Row
    for row in connection.execute(RUNS):
        by_instance[row["instance"]][row["algorithm"]] = row
    for runs in by_instance.values():
        # Solutions are checked, so one refutes a claim that there is none.
        if any(row["status"] == "sat" for row in runs.values()):
            runs.update(
                {
                    name: {**row, "status": "error"}
                    for name, row in runs.items()
                    if row["status"] == "unsat"
                }
            )
    files = [runs for runs in by_instance.values() if len(runs) == len(SOLVERS)]
    unproved = [
        runs for runs in files if runs["cp"]["sense"] and not any(map(is_solved, runs.values()))
    ]
    either = sum(is_solved(runs["ace"]) or is_solved(runs["cosoco"]) for runs in files)
    print(
        f"{len(files)} files; ACE or cosoco solves {either}; nobody proves {len(unproved)} optima"
    )
    for name in SOLVERS:
        rows = [runs[name] for runs in files]
        par2 = sum(row["seconds"] if is_solved(row) else 2 * LIMIT for row in rows) / len(rows)
        score = sum(
            borda(runs[name], runs[other])
            for runs in unproved
            for other in SOLVERS
            if other != name
        )
        print(f"{name:<7} solved {sum(map(is_solved, rows))}, PAR2 {par2:.2f} s, Borda {score:.1f}")


if __name__ == "__main__":
    if sys.argv[2:]:
        run(sys.argv[1], sys.argv[2:])
    print_standings(sys.argv[1])
