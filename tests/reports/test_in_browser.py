from pathlib import Path

import pytest

from tests.support.browser import chromium
from tests.support.made_up import record_nights

HOSTILE = "=<img src=x onerror=alert(1)>&'<"
SUITE = f"""
name = "{HOSTILE}/script>"
[[experiment]]
goal = "all"
instances = [{{ name = "queens", n = [5, 6, 7] }}, "golomb:marks=4,length=7", "crossword:grid={HOSTILE}b>,model=dual", "logistics:packages=1,cities=1,seed=1,steps=4"]
algorithms = ["fc", "ct"]
estimators = [{{ name = "knuth", samples = [20, 2000] }}]
"""
TIMES = {"bt": [1, None, None, None], "fc": [2, 4, None, 3], "ct": [4, 2, 8, None]}


@pytest.fixture(scope="module")
def browser():
    with chromium() as session:
        yield session


def outcome(night, place, algorithm):
    seconds = TIMES[algorithm][place]
    if seconds is None:
        return {"status": "timeout", "cpu_seconds": 10}
    return {"cpu_seconds": seconds, "visits": 100 * (place + 1) + (night > 1 and algorithm == "ct")}


@pytest.fixture
def made_up(cli):
    instances = ["queens:n=4", "queens:n=5", "queens:n=6", "golomb:marks=3,length=3"]
    record_nights(Path("results.db"), instances, TIMES, outcome, nights=4, judged=True)
    cli.ok("accept", 3, "--note", HOSTILE)
    cli.ok("report", "--out", "site")
    return Path("site/cspbench")


def check_page(browser, page, width=1300):
    browser.open(page, width)
    for chart in browser.find("[data-chart]"):
        assert chart.find_elements("css selector", "table, .scatterlayer .point"), page
    assert browser.script("return document.documentElement.scrollWidth") <= width, page
    assert not browser.find("img"), page
    # Every choice of every control is tried.
    browser.script("""for (const select of document.querySelectorAll("select"))
        for (let i = select.length - 1; i >= 0; i--) { select.selectedIndex = i; select.onchange(); }""")
    assert browser.troubles() == [], page


@pytest.mark.slow
def test_every_page_draws_offline_and_keeps_text_as_text(cli, browser):
    Path(f"{HOSTILE}b>").write_text("ab.")
    cli.run(SUITE, "--report", "site")
    pages = sorted(Path("site").rglob("*.html"))
    assert len(pages) == 6 + 6
    for page in pages:
        check_page(
            browser, page, 390 if page.stem in ("index", "algorithms", "instance-5") else 1300
        )
    browser.open(Path("site/cspbench/history.html"))
    browser.choose("Configuration", "fc ff/deg")
    assert any("=&lt;img src" in name for name in browser.traces("history"))


def test_the_ranking_and_its_controls(browser, made_up):
    browser.open(made_up / "algorithms.html")
    assert [row[:4] for row in browser.rows()] == [
        ["virtual best", "4", "4", "3.5"],
        ["fc ff", "3", "4", "7.25"],
        ["ct ff", "3", "4", "8.5"],
        ["bt ff", "1", "4", "15.25"],
    ]
    assert browser.traces("cactus")["fc ff"]["y"] == [2, 3, 4]
    assert [browser.traces("profile")["fc ff"][axis] for axis in "xy"] == [
        [1, 2, 4],
        [0.25, 0.75, 0.75],
    ]
    browser.choose("First", "fc ff")
    scatter = browser.traces("scatter")[""]
    assert (scatter["x"][:2], scatter["y"][:3]) == ([2, 4], [4, 2, 8])
    assert scatter["x"][2] == scatter["y"][3] > 8
    browser.choose("Family", "queens")
    browser.choose("Metric", "visits")
    assert browser.rows()[1][:2] == ["ct ff", "3"]
    assert browser.traces("cactus")["ct ff"]["y"] == [101, 201, 301]


def test_pages_agree_on_the_winner_and_its_colour(browser, made_up):
    colours = set()
    for page, chart in (
        ("../index", "figures"),
        ("algorithms", "cactus"),
        ("parameters", "figures"),
        ("history", "history"),
    ):
        check_page(browser, made_up / f"{page}.html")
        colours.add(browser.traces(chart)["ct ff"]["line"]["color"])
    assert len(colours) == 1
    browser.open(made_up / "../index.html")
    assert browser.find(".banner.red")[0].text == "Red: 3 regressions against campaign 2."
    assert browser.rows("section:nth-child(2) table")[0][:4] == ["fc ff", "3", "4", "7.25"]


def test_history_marks_changes_and_acceptances(browser, made_up):
    browser.open(made_up / "history.html")
    browser.choose("Metric", "visits")
    browser.choose("Configuration", "ct ff")
    assert browser.traces("history")["queens:n=4 (first)"]["y"] == [100, 100, 101, 101]
    assert sorted(mark.text[:4] for mark in browser.find(".annotation-text")) == [
        "acce",
        "\u00d71.0",
    ]
    assert browser.rows()[0][-2:] == ["0001000100", "0002000200"]


def test_tables_sort_and_filter(browser, made_up):
    browser.open(made_up / "instances.html")
    for expected in (["3", "4", "5", "6"], ["6", "5", "4", "3"]):
        browser.find("th")[2].click()
        assert [row[2] for row in browser.rows()] == expected
    browser.find("input")[0].send_keys("QUEENS 10")
    assert [row[0] for row in browser.rows()] == ["queens:n=5"]


@pytest.mark.parametrize(
    "fields", [None, {"status": "timeout", "cpu_seconds": 10}], ids=["empty", "timeouts"]
)
def test_a_campaign_with_nothing_solved(cli, browser, fields):
    record_nights(Path("results.db"), ["queens:n=4", "queens:n=5"], ["fc"], lambda *_: fields)
    cli.ok("report", "--out", "site")
    for page in Path("site").rglob("*.html"):
        browser.open(page)
        assert browser.troubles() == [], page
        assert not {"NaN", "undefined", "Infinity"} & set(browser.find("main")[0].text.split()), (
            page
        )
