"""Our default against ACE and cosoco, side by side in one campaign at 10 CPU seconds.

    python -m tests.benchmarks.rivals DATABASE PATTERN...

With no pattern, it only prints the standings of the database's latest campaign.
"""

import json
import sqlite3
import subprocess
import sys
from pathlib import Path

from tests.support.commands import CSPBENCH

LIMIT = 10
SOLVERS = ["cp", "ace", "cosoco"]
LATEST = "campaign_id = (SELECT max(campaign_id) FROM campaigns)"
SCORES = f"SELECT solver, solved, par2 FROM scores WHERE {LATEST}"
EITHER = (
    f"SELECT count(DISTINCT problem) FROM standings WHERE {LATEST} AND solved AND solver != 'cp'"
)
# On the optima that nobody proves.
BORDA = f"""
    SELECT solver, sum(borda) FROM standings WHERE {LATEST} AND problem NOT IN (
        SELECT problem FROM standings WHERE {LATEST} AND solved) GROUP BY solver"""


def run(database, patterns):
    suite = Path(database).with_suffix(".toml")
    instances = json.dumps([str(Path(pattern).absolute()) for pattern in patterns])
    suite.write_text(
        f"limits = {{ cpu_seconds = {LIMIT}, memory_mb = 4096 }}\n"
        f"[[experiment]]\ninstances = {instances}\nalgorithms = {json.dumps(SOLVERS)}\n"
    )
    subprocess.run([CSPBENCH, "run", suite, "--db", database, "--jobs", "2"])


def print_standings(database):
    connection = sqlite3.connect(database)
    print(f"ACE or cosoco solves {connection.execute(EITHER).fetchone()[0]}")
    borda = dict(connection.execute(BORDA))
    for name, solved, par2 in connection.execute(SCORES):
        print(f"{name:<7} solved {solved}, PAR2 {par2:.2f} s, Borda {borda.get(name, 0):.1f}")


if __name__ == "__main__":
    if sys.argv[2:]:
        run(sys.argv[1], sys.argv[2:])
    print_standings(sys.argv[1])
