"""A C program's recorded CPU time and memory, against what GNU time gives for it."""

import json
import subprocess
from pathlib import Path
from statistics import median

import pytest

from tests.support.solvers import suite

TIME = Path("/usr/bin/time")
ROUNDS = 9
PROGRAM = r"""
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>
int main(int count, char **words) {
    long megabytes = atol(words[1]), steps = atol(words[2]), lines = atol(words[4]);
    volatile char *block = malloc((megabytes << 20) + 1);
    for (long at = 0; at < megabytes << 20; at += 4096) block[at] = 1;
    unsigned long state = 1;
    for (long step = 0; step < steps; step++) state = (state ^ state >> 7) * 6364136223846793005 + 1;
    *block = state;
    for (long line = 0; line < lines; line++) printf("c %47ld\n", line);
    usleep(1000 * atoi(words[3]));
    puts("s SATISFIABLE\nv 1 3 0 2");
}
"""
# Megabytes, steps of work, milliseconds of sleep, and lines of 50 bytes.
CASES = {
    "exits at once": "0 0 0 0",
    "exits at once, 30 MB": "30 0 0 0",
    "lingers, 30 MB": "30 0 400 0",
    "works, 300 MB": "300 500000000 0 0",
    "prints 100 MB": "0 0 0 2000000",
}


def by_gnu_time(arguments):
    """It gives hundredths of a second, so the shell's `time` around it gives the CPU time."""
    timed = f"TIMEFORMAT='%3U %3S'; {{ time {TIME} -f %M ./solver {arguments}; }} | cat >/dev/null"
    said = subprocess.run(["bash", "-c", timed], capture_output=True, text=True, check=True).stderr
    kilobytes, user, system = map(float, said.split())
    return user + system, kilobytes / 1024


def entry(label, *run):
    return f'{{ name = "command", label = "{label}", run = {json.dumps([*run, "{instance}"])} }}'


@pytest.mark.skipif(not TIME.exists(), reason="install GNU time")
@pytest.mark.parametrize("case", CASES)
def test_against_gnu_time(benchmark, cli, capsys, case):
    """In turn with runs by hand; and in the very same run, which a machine's noise cannot part."""
    Path("solver.c").write_text(PROGRAM)
    subprocess.run(["cc", "-O", "solver.c", "-o", "solver"], check=True)
    run = ["./solver", *CASES[case].split()]
    wrapper = [
        "bash",
        "-c",
        'TIMEFORMAT=$(printf "d %s %%3%s\\n" USER U SYSTEM S); time "$@"',
        "bash",
    ]
    suite("queens:n=4", entry("plain", *run), entry("wrapped", *wrapper, *run))

    def in_turn():
        return [(cli.ok("run", "s.toml"), by_gnu_time(CASES[case]))[1] for _ in range(ROUNDS)]

    seconds, megabytes = map(median, zip(*benchmark.pedantic(in_turn, rounds=1), strict=True))
    plain, wrapped = (
        cli.sql(f"SELECT * FROM results WHERE solver = '{s}'") for s in ("plain", "wrapped")
    )
    assert {row["status"] for row in plain + wrapped} == {"sat"}
    own = [median(row[key] for row in plain) for key in ("total_seconds", "peak_memory_mb")]
    timed = "SELECT total_seconds - sum(value) AS excess FROM results JOIN metrics USING (run_id)"
    excess = [row["excess"] for row in cli.sql(f"{timed} GROUP BY run_id")]
    with capsys.disabled():
        print(
            f"\n{case}: {1000 * own[0]:.1f} ms against {1000 * seconds:.1f}, "
            f"{own[1]:.1f} MB against {megabytes:.1f}; in the same run, with the shell that times it, "
            f"{1000 * min(excess):+.1f} to {1000 * max(excess):+.1f} ms"
        )
