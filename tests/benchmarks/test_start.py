"""The CPU time of a trivial `solve`, beside that of a Python that only imports NumPy."""

import resource
import statistics
import subprocess
import sys

from tests.support.commands import CSPBENCH
from tests.support.solvers import xcsp3

ROUNDS = 15


def milliseconds_of(command):
    before = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])
    subprocess.run(command, stdout=subprocess.DEVNULL, check=True)
    return 1000 * (sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]) - before)


def test_a_trivial_solve(benchmark, tmp_path, monkeypatch):
    # As cspbench does for itself, so that idle threads do not flatter the ratio.
    monkeypatch.setenv("OPENBLAS_NUM_THREADS", "1")
    path = tmp_path / "tiny.xml"
    path.write_text(xcsp3('<var id="x">0..2</var>', "<intension>gt(x,1)</intension>"))
    commands = {
        "import numpy": [sys.executable, "-c", "import numpy"],
        "solve queens:n=4": [CSPBENCH, "solve", "queens:n=4"],
        "solve tiny.xml": [CSPBENCH, "solve", path],
    }
    times = {name: [] for name in commands}

    def each_in_turn():
        for name, command in commands.items():
            times[name].append(milliseconds_of(command))

    benchmark.pedantic(each_in_turn, rounds=ROUNDS)
    bare = statistics.median(times["import numpy"])
    print("\nms of CPU: median (range), and times that of importing NumPy")
    for name, own in times.items():
        median = statistics.median(own)
        print(f"{name:<17} {median:.0f} ({min(own):.0f} to {max(own):.0f}) {median / bare:.1f}")
