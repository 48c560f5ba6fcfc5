"""The report of a year of nights, with ten times as many runs in one database as in the other."""

import random
import sqlite3
import time
from contextlib import closing
from statistics import median

from harness.cli.main import main
from tests.support.browser import chromium
from tests.support.made_up import record_nights

NIGHTS = 365
ALGORITHMS = ["bt", "fc", "gac3", "gac7", "ct"]


def opening_ms(browser, page):
    def once():
        browser.open(page)
        return browser.script("return performance.getEntriesByType('navigation')[0].loadEventEnd")

    return median(once() for _ in range(5))


def test_a_year_of_nights(benchmark, tmp_path):
    rng, seconds = random.Random(0), {}

    def build(name):
        started = time.process_time()
        assert (
            main(["report", "--db", str(tmp_path / f"{name}.db"), "--out", str(tmp_path / name)])
            == 0
        )
        seconds[name] = time.process_time() - started

    def outcome(*_):
        return {
            "cpu_seconds": rng.lognormvariate(0, 0.02),
            "visits": rng.randrange(10**7),
            "checks": rng.randrange(10**9),
        }

    assert main(["run", "demo", "--db", str(tmp_path / "demo.db"), "--jobs", "2"]) == 0
    for name, count, algorithms in (("small", 28, ["fc"]), ("large", 55, ALGORITHMS)):
        instances = [f"queens:n={n + 4}" for n in range(count)]
        record_nights(tmp_path / f"{name}.db", instances, algorithms, outcome, NIGHTS)
    benchmark.pedantic(lambda: [build(name) for name in ("demo", "small", "large")], rounds=1)
    started = time.process_time()
    with closing(sqlite3.connect(tmp_path / "large.db")) as database:
        scores = database.execute("SELECT * FROM scores").fetchall()
    print(f"\nthe {len(scores):,} rows of `scores` take {time.process_time() - started:.2f} s")
    largest = max(page.stat().st_size for page in (tmp_path / "large").rglob("*.html"))
    with chromium() as browser:
        demo, large = (
            opening_ms(browser, tmp_path / name / "index.html") for name in ("demo", "large")
        )
    print(
        f"\n10,220 runs: {seconds['small']:.1f} s; 100,375 runs: {seconds['large']:.1f} s; largest page {largest / 1e6:.1f} MB"
    )
    print(f"the overview opens in {large:.0f} ms, and the demo's in {demo:.0f} ms")


TIMED = """const started = performance.now(); document.querySelectorAll(arguments[0])[3].click();
    document.body.offsetHeight; return performance.now() - started"""


def test_five_thousand_instances_and_ten_solvers(benchmark, tmp_path, monkeypatch):
    rng = random.Random(0)

    def outcome(*_):
        seconds = rng.lognormvariate(0.5, 1.3)
        return {"cpu_seconds": min(seconds, 10), "status": "sat" if seconds < 10 else "timeout"}

    instances = [f"knapsack:items=2,seed={seed}" for seed in range(5000)]
    record_nights(tmp_path / "r.db", instances, [f"gac3:u={n + 2}" for n in range(10)], outcome)
    # They are not what is measured, and take most of the time to write.
    monkeypatch.setattr("reports.pages.instances.pages", lambda *_: [])
    command = ["report", "--db", str(tmp_path / "r.db"), "--out", str(tmp_path)]
    assert benchmark.pedantic(lambda: main(command), rounds=1) == 0
    with chromium() as browser:
        algorithms, table = (
            opening_ms(browser, tmp_path / f"cspbench/{name}.html")
            for name in ("algorithms", "table")
        )
        sorting = browser.script(TIMED, "th")
        assert browser.find("output")[0].text == "5,000 of 5,000 rows"
    print(
        f"\nTable opens in {table:.0f} ms and sorts in {sorting:.0f}; Algorithms in {algorithms:.0f}"
    )
