"""Freezes a database of the newest revision. Run `python -m tests.migrations.freeze`."""

import gzip
import json
import os
import sqlite3
import tempfile
from contextlib import closing
from pathlib import Path

from harness.cli.main import main
from migrations import upgrading

FROZEN = Path(__file__).parent / "frozen"
# One instance for each kind of relation that is stored.
SUITE = """
name = "frozen"
[[experiment]]
goal = "all"
instances = [
    "queens:n=5",
    "golomb:marks=5,length=11",
    "random:n=6,d=4,m=6,arity=3,tightness=0.5,seed=1",
    "crossword:grid=grid.txt,words=words.txt",
    "crossword:grid=grid.txt,words=words.txt,model=dual",
    "crossword:grid=grid.txt,words=words.txt,model=hidden",
    "globals.xml",
]
algorithms = ["gac3", "ct"]
orderings = ["ff"]
estimators = ["knuth"]
[[experiment]]
instances = ["logistics:packages=1,cities=2,seed=1,steps=9"]
[[experiment]]
instances = ["file:path=best.sh,sense=minimize"]
algorithms = [{ name = "command", label = "outside", run = ["sh", "{instance}"], seed = 1 }]
"""
FILES = {
    "best.sh": "echo o 5; echo o 3; echo d NODES 7; echo s OPTIMUM FOUND\n",
    "frozen.toml": SUITE,
    "grid.txt": "..\n..\n",
    "words.txt": "at\nno\nan\nto\n",
    "globals.xml": """<instance format="XCSP3" type="CSP">
        <variables><array id="x" size="[4]">0..4</array></variables>
        <constraints>
            <allDifferent>x[0] x[1] x[2]</allDifferent>
            <sum><list>x[]</list><condition>(le,9)</condition></sum>
            <element><list>x[0] x[1]</list><index>x[2]</index><value>x[3]</value></element>
            <count><list>x[]</list><values>4</values><condition>(le,1)</condition></count>
            <intension>ne(add(x[0],1),x[1])</intension>
            <extension><list>x[0] x[3]</list><conflicts>(2,*)(3,3)</conflicts></extension>
        </constraints></instance>""",
}


def views_of(path):
    views = {}
    with closing(sqlite3.connect(path)) as database:
        for (name,) in database.execute("SELECT name FROM sqlite_master WHERE type = 'view'"):
            cursor = database.execute(f"SELECT * FROM {name}")
            views[name] = {"columns": [c[0] for c in cursor.description], "rows": list(cursor)}
    return views


def freeze(target):
    for name, text in FILES.items():
        Path(name).write_text(text)
    for _ in range(2):
        assert main(["nightly", "frozen.toml"]) == 0
    with closing(sqlite3.connect("results.db")) as database:
        with database:  # The scratch folder's name means nothing elsewhere.
            database.execute(
                "UPDATE campaign SET plan = json_set(plan, '$.folder', '.', '$.repository', NULL)"
            )
        database.execute("VACUUM INTO 'whole.db'")
    target.with_suffix(".db.gz").write_bytes(gzip.compress(Path("whole.db").read_bytes(), mtime=0))
    target.with_suffix(".json").write_text(json.dumps(views_of("whole.db")) + "\n")


if __name__ == "__main__":
    target = (FROZEN / upgrading.revisions()[-1]).resolve()
    if target.with_suffix(".json").exists():
        raise SystemExit(f"Revision {target.name} is frozen already, and must stay as it is.")
    os.environ["CSPBENCH_MACHINE"] = "frozen"
    FROZEN.mkdir(exist_ok=True)
    with tempfile.TemporaryDirectory() as scratch:
        os.chdir(scratch)
        freeze(target)
