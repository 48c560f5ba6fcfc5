import resource
import signal
import subprocess
import sys
from pathlib import Path

import psutil
import pytest

from tests.support.commands import CSPBENCH, eventually

SUITE = """
limits.cpu_seconds = 0.25
[[experiment]]
goal = "all"
instances = [{ name = "queens", n = { from = 20, to = 31 } }]
"""
MANY = 'repetitions = 100\n[[experiment]]\ninstances = ["queens:n=4"]'


def recorded(cli):
    ending = cli("sql", "SELECT count(*) FROM results", "--format", "csv")
    return int(ending.out.split()[-1]) if ending.code == 0 else 0


def is_gone(process):
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


@pytest.mark.parametrize(
    ("ending", "code"), [(signal.SIGINT, 130), (signal.SIGTERM, 130), (signal.SIGKILL, -9)]
)
@pytest.mark.slow
def test_the_same_command_carries_on(cli, ending, code):
    Path("suite.toml").write_text(SUITE)
    cli.ok("generate", "queens:n=20")
    with subprocess.Popen([CSPBENCH, "run", "suite.toml"], stderr=subprocess.PIPE) as harness:
        eventually(lambda: recorded(cli) >= 2)
        workers = psutil.Process(harness.pid).children(recursive=True)
        assert "another cspbench is writing" in cli("generate", "queens:n=4").err
        harness.send_signal(ending)
        assert b"Traceback" not in harness.stderr.read()
    assert harness.returncode == code
    eventually(lambda: all(map(is_gone, workers)))
    assert 2 <= recorded(cli) < 12
    assert "Resuming campaign 1" in cli("run", "suite.toml", "--jobs", 2).err
    rows = cli.sql("SELECT campaign_id, count(*), count(DISTINCT instance) FROM results")
    assert list(rows[0].values()) == [1, 12, 12]


@pytest.mark.slow
def test_a_full_disk_loses_nothing(cli):
    Path("suite.toml").write_text(MANY)
    cli.ok("generate", "queens:n=4")
    room = Path("results.db").stat().st_size + 100_000

    def fill_the_disk():
        resource.setrlimit(resource.RLIMIT_FSIZE, (room, room))

    full = subprocess.run(
        [CSPBENCH, "run", "suite.toml"], preexec_fn=fill_the_disk, capture_output=True, text=True
    )
    assert (full.returncode, "make room" in full.stderr, "Traceback" in full.stderr) == (
        2,
        True,
        False,
    )
    assert 0 < recorded(cli) < 100
    cli.ok("run", "suite.toml")
    rows = cli.sql(
        "SELECT campaign_id, count(*), count(DISTINCT repetition) FROM results WHERE status = 'sat'"
    )
    assert list(rows[0].values()) == [1, 100, 100]


@pytest.mark.slow
def test_reports_and_queries_work_during_a_campaign(cli):
    Path("suite.toml").write_text(SUITE.replace("to = 31", "to = 60"))
    with subprocess.Popen([CSPBENCH, "run", "suite.toml"]) as harness:
        eventually(lambda: recorded(cli) >= 1)
        cli.ok("report", "--out", "site")
        harness.terminate()
    assert "Unfinished" in Path("site/index.html").read_text()


STRAY = """
import os, pathlib, subprocess, sys, time
if not os.path.exists("stray"):
    stray = subprocess.Popen([sys.executable, "-c", "import time; time.sleep(99)"], start_new_session=True)
    pathlib.Path("draft").write_text(str(stray.pid))
    os.rename("draft", "stray")
    time.sleep(99)
print("s UNSATISFIABLE")
"""


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux lets us adopt orphans")
@pytest.mark.parametrize("victim", ["harness", "supervisor"])
@pytest.mark.slow
def test_no_descendant_outlives_those_who_watch_it(cli, victim):
    Path("mock.py").write_text(STRAY)
    algorithm = '{ name = "command", label = "m", run = ["{python}", "mock.py", "{instance}"] }'
    Path("suite.toml").write_text(
        f'[[experiment]]\ninstances = ["queens:n=3"]\nalgorithms = [{algorithm}]'
    )
    with subprocess.Popen([CSPBENCH, "run", "suite.toml"]) as harness:
        eventually(Path("stray").exists)
        coordinator, stray = (
            psutil.Process(harness.pid),
            psutil.Process(int(Path("stray").read_text())),
        )
        (coordinator if victim == "harness" else coordinator.children()[0]).kill()
        eventually(lambda: is_gone(stray))
    # A lost supervisor is replaced, and its run is made again.
    assert cli.sql("SELECT status FROM results") == [{"status": "unsat"}] * (victim == "supervisor")
