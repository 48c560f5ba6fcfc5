"""Tries the gate on real runs of outside solvers, every second trial on a loaded machine.

python -m tests.benchmarks.trial_gate [identical] [slowdown] [node] [bisect] [ace]
"""

import json
import os
import random
import re
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from tests.support.commands import CSPBENCH, ROOT
from tests.support.load import load_if
from tests.support.repositories import queens_solver

SOURCE = (ROOT / "examples/queens/queens.c").read_text()
SOLVED = "    int is_solved = place(0);\n"
FAULTS = {
    "time": "#include <time.h>\n"
    + SOURCE.replace(SOLVED, SOLVED + "    for (long end = clock() * 1.05; clock() < end;);\n"),
    "nodes": SOURCE.replace(SOLVED, SOLVED + "    nodes += size == 24;\n"),
}
ACE = """
limits = { cpu_seconds = 30, memory_mb = 2048 }
[[experiment]]
instances = ["queens:n=20", "golomb:marks=7,length=24", "random:n=16,d=8,m=28,arity=3,tightness=0.39,seed=1"]
algorithms = ["ace"]
"""


def cspbench(folder, *arguments, loaded=False):
    """Returns its JSON, and the seconds that it took."""
    with load_if(loaded):
        started = time.monotonic()
        done = subprocess.run([CSPBENCH, *arguments, "--json"], cwd=folder, capture_output=True)
        assert done.returncode in (0, 1), done.stderr
        return json.loads(done.stdout), time.monotonic() - started


def kinds(judgement):
    return {v["kind"] for v in judgement["verdicts"] if v["severity"] == "regression"}


def gated_solver(folder):
    repository = queens_solver(folder / "solver")
    (repository.folder / ".gitignore").write_text("/queens\n")
    options = "--solver", "--run", "./queens", "--instances", "boards/*.txt"
    subprocess.run(
        [CSPBENCH, "init", *options], cwd=repository.folder, check=True, capture_output=True
    )
    return repository, repository.commit()


def with_the_default_policy(repository):
    """One node is within the tolerance that `init` writes."""
    suite = repository.folder / "suite.toml"
    suite.write_text(re.sub(r"(?m)^(judge|tolerance) = .*", "", suite.read_text()))


def compare(folder, trials, fault):
    """Each trial has a commit of its own, and so a build of its own."""
    (repository, base), found, times, doubts = gated_solver(folder), [], [], 0
    if fault == "nodes":
        with_the_default_policy(repository)
    for trial in range(trials):
        new = repository.commit({"queens.c": FAULTS.get(fault, SOURCE)})
        judgement, seconds = cspbench(
            repository.folder, "versus", "suite.toml", base, new, loaded=trial % 2
        )
        found.append(kinds(judgement))
        times.append(seconds)
        doubts += "in doubt" in judgement["summary"]
    outcome = (
        f"caught, and alone named, in {sum(own - {'instructions'} == {fault} for own in found)}"
        if fault
        else f"false alarms in {sum(map(bool, found))}"
    )
    spread = f"{min(times):.0f} to {max(times):.0f} s, median {statistics.median(times):.0f}"
    return f"{outcome} of {trials}; {doubts} left in doubt; {spread}"


def bisect(folder):
    (repository, _), said = gated_solver(folder), []
    with_the_default_policy(repository)
    base = repository.commit()
    for trial, fault in enumerate(("nodes", "nodes", "time", "time")):
        repository.git("checkout", "--force", "--detach", base)
        guilty, commits = random.randrange(32), []
        for number in range(32):
            source = FAULTS[fault] if number >= guilty else SOURCE
            is_broken = number % 5 == 0 and number not in (guilty - 1, guilty)
            commits.append(repository.commit({"queens.c": source + "broken" * is_broken}))
        blame, seconds = cspbench(
            repository.folder, "bisect", "suite.toml", base, commits[-1], loaded=trial % 2
        )
        is_right = blame["first_bad"] == commits[guilty]
        said.append(f"{fault} {'named' if is_right else 'MISSED'} in {seconds:.0f} s")
    return "; ".join(said)


def ace(folder):
    (folder / "ace.toml").write_text(ACE)
    nights = [cspbench(folder, "nightly", "ace.toml", loaded=night % 2)[0] for night in range(20)]
    alarms = [night["verdicts"][0]["message"] for night in nights if kinds(night)]
    return f"false alarms in {len(alarms)} of 20 nights {alarms or ''}"


TRIALS = {
    "identical": lambda folder: compare(folder, 40, None),
    "slowdown": lambda folder: compare(folder, 10, "time"),
    "node": lambda folder: compare(folder, 10, "nodes"),
    "bisect": bisect,
    "ace": ace,
}

if __name__ == "__main__":
    for name in sys.argv[1:] or TRIALS:
        with tempfile.TemporaryDirectory() as scratch:
            os.environ["CSPBENCH_CACHE"] = f"{scratch}/cache"
            print(f"{name}: {TRIALS[name](Path(scratch))}", flush=True)
