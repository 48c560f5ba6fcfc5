from contextlib import closing
from pathlib import Path

import pytest
from selenium.webdriver import ActionChains
from selenium.webdriver.support.select import Select

from tests.support.browser import chromium
from tests.support.commands import eventually
from tests.support.made_up import Campaign, record_nights

HOSTILE = "=<img src=x onerror=alert(1)>&'<"
SUITE = f"""
name = "{HOSTILE}/script>"
[[experiment]]
goal = "all"
instances = [{{ name = "queens", n = [5, 6, 7] }}, "golomb:marks=4,length=7", "crossword:grid={HOSTILE}b>,model=dual", "logistics:packages=1,cities=1,seed=1,steps=4"]
algorithms = ["fc", "ct"]
estimators = [{{ name = "knuth", samples = [20, 2000] }}]
"""
HISTORY = "Over the campaigns"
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
    for section in browser.find("section:not([hidden])"):
        assert section.find_elements(
            "css selector", "td, .empty:not(:empty), .scatterlayer .point"
        ), page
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
    assert len(pages) == 7 + 6
    for page in pages:
        check_page(
            browser, page, 375 if page.stem in ("index", "algorithms", "instance-5") else 1300
        )
    browser.open(Path("site/cspbench/history.html"))
    browser.choose("Configuration", "fc ff/deg")
    assert any("=&lt;img src" in name for name in browser.traces(HISTORY))


def test_the_ranking_and_its_controls(browser, made_up):
    browser.open(made_up / "algorithms.html")
    assert [row[:5] for row in browser.table("Ranking")] == [
        ["fc ff", "3", "4", "1", "7.25"],
        ["ct ff", "3", "4", "1", "8.5"],
        ["bt ff", "1", "4", "0", "15.2"],
    ]
    assert browser.find(".verdict")[0].text.startswith("No clear winner")
    assert browser.table("Solved by one alone") == [
        ["ct ff", "queens:n=6"],
        ["fc ff", "golomb:marks=3,length=3"],
    ]
    assert browser.traces("Cactus plot")["virtual best"]["y"] == [1, 2, 3, 8]
    assert browser.traces("Cactus plot")["fc ff"]["y"] == [2, 3, 4]
    assert [browser.traces("Performance profile")["fc ff"][axis] for axis in "xy"] == [
        [1, 2, 4.8],
        [0.25, 0.75, 0.75],
    ]
    assert browser.table("Head to head") == [
        ["queens:n=6", "unsolved", "8", "ct ff", ""],
        ["golomb:marks=3,length=3", "3", "unsolved", "fc ff", ""],
        ["queens:n=4", "2", "4", "fc ff", "\u00d72"],
        ["queens:n=5", "4", "2", "ct ff", "\u00d72"],
    ]
    browser.choose("First", "ct ff")
    assert browser.find("select[name=Second]")[0].get_attribute("value") == "fc ff"
    browser.choose("Family", "queens")
    assert browser.table("Ranking")[0][:2] == ["ct ff", "3"]
    browser.choose("Metric", "visits")
    assert browser.table("Ranking")[0][:2] == ["fc ff", "2"]
    assert browser.traces("Cactus plot")["ct ff"]["y"] == [101, 201, 301]


@pytest.mark.slow
def test_pages_agree_on_the_winner_and_its_colour(browser, made_up):
    colours = set()
    for page, chart in (
        ("../index", "Cactus plot"),
        ("algorithms", "Cactus plot"),
        ("parameters", "queens"),
        ("history", HISTORY),
    ):
        check_page(browser, made_up / f"{page}.html")
        browser.open(made_up / f"{page}.html")
        colours.add(browser.traces(chart)["ct ff"]["line"]["color"])
    assert len(colours) == 1
    browser.open(made_up / "../index.html")
    assert browser.find(".banner.red")[0].text == "Red: 3 regressions against campaign 2."
    assert browser.table("Which configuration wins")[0][:5] == ["fc ff", "3", "4", "1", "7.25"]


def test_history_marks_changes_and_acceptances(browser, made_up):
    browser.open(made_up / "history.html")
    browser.choose("Metric", "visits")
    browser.choose("Configuration", "ct ff")
    browser.choose("Instance", "queens:n=4 (first)")
    eventually(lambda: browser.traces(HISTORY)["queens:n=4 (first)"]["y"] == [100, 100, 101, 101])
    assert sorted(mark.text[:4] for mark in browser.find(".annotation-text")) == [
        "acce",
        "\u00d71.0",
    ]
    assert browser.table("Change points")[0][-2:] == ["0001000100", "0002000200"]


def test_a_red_night_leads_to_the_step_of_each_instance(cli, browser):
    def nights(night, place, _):
        return {"cpu_seconds": 1, "visits": 100 * ((5, 3)[place] if night > 1 else 1)}

    record_nights(Path("results.db"), ["queens:n=4", "queens:n=5"], ["fc"], nights, 4, judged=True)
    cli.ok("report", "--out", "site")
    browser.open(Path("site/index.html"))
    first = ["history", "visits", "\u00d75", "queens:n=4", "fc ff", "3", "0001000100", "0002000200"]
    assert browser.table("What got worse")[0][:8] == first
    browser.find("td a")[0].click()
    eventually(lambda: [mark.text for mark in browser.find(".annotation-text")] == ["\u00d75"])
    [line] = browser.traces(HISTORY).values()
    assert line["hovertext"][2].endswith("0002000<br>Visits: 500")
    browser.open(Path("site/cspbench/history.html"))
    assert browser.find("select[name=Metric]")[0].get_attribute("value") == "visits"
    assert browser.traces(HISTORY)["fc ff"]["y"] == pytest.approx([1, 1, 15**0.5, 15**0.5])


def test_a_point_leads_to_its_runs(browser, made_up):
    browser.open(made_up / "algorithms.html", 1300)
    point = browser.section("Head to head").find_element("css selector", ".scatterlayer .point")
    browser.script("arguments[0].scrollIntoView({block: 'center'})", point)
    ActionChains(browser.driver).move_to_element(point).pause(0.3).click().perform()
    eventually(lambda: "instance-" in browser.driver.current_url, 10)


def test_tables_sort_and_filter(browser, made_up):
    browser.open(made_up / "instances.html")
    for expected in (["3", "4", "5", "6"], ["6", "5", "4", "3"]):
        browser.find("th")[2].click()
        assert [row[2] for row in browser.table("Stored instances")] == expected
    browser.find("input")[0].send_keys("QUEENS 10")
    assert [row[0] for row in browser.table("Stored instances")] == ["queens:n=5"]


@pytest.mark.parametrize(
    "fields", [None, {"status": "timeout", "cpu_seconds": 10}], ids=["empty", "timeouts"]
)
@pytest.mark.slow
def test_a_campaign_with_nothing_solved(cli, browser, fields):
    record_nights(Path("results.db"), ["queens:n=4", "queens:n=5"], ["fc"], lambda *_: fields)
    cli.ok("report", "--out", "site")
    for page in Path("site").rglob("*.html"):
        browser.open(page)
        assert browser.troubles() == [], page
        assert not {"NaN", "undefined", "Infinity"} & set(browser.find("main")[0].text.split()), (
            page
        )


def table_of(browser):
    return browser.table("Every result")


def test_the_table_filters_and_sets_two_campaigns_side_by_side(browser, made_up):
    check_page(browser, made_up / "table.html")
    browser.open(made_up / "table.html")
    assert table_of(browser)[2] == ["queens:n=5", "timeout", "2.000", "4.000"]
    assert "seconds" in browser.find(".matrix th")[1].text
    browser.find("[type=search]")[0].send_keys("timeout")
    assert len(table_of(browser)) == 3
    browser.open(made_up / "table.html")
    browser.choose("Status", "solved by all")
    assert [row[0] for row in table_of(browser)] == ["queens:n=4"]
    browser.choose("Status", "all")
    browser.choose("Family", "golomb")
    browser.choose("Show", "status")
    assert table_of(browser) == [["golomb:marks=3,length=3", "timeout", "timeout", "sat"]]
    browser.choose("Family", "all")
    Select(browser.find("select[name=Beside]")[0]).select_by_index(3)
    eventually(lambda: len(table_of(browser)[0]) == 7)
    browser.find("[type=checkbox]")[0].click()
    assert table_of(browser) == []
    browser.choose("Show", "visits")
    assert [row[3:5] for row in table_of(browser)] == [
        ["101", "100"],
        ["201", "200"],
        ["301", "300"],
    ]
    browser.find(".matrix button")[1].click()
    (command,) = eventually(lambda: browser.find("dialog .command"))
    assert command.text == "cspbench solve queens:n=4 --algorithm bt --ordering ff"


@pytest.mark.slow
def test_a_long_table_draws_what_is_in_view_and_drops_none(cli, browser):
    with closing(Campaign(Path("results.db"))) as campaign:
        for place in range(250):
            run_id = campaign.run("a", place / 100, instance=place, command="go on", output=HOSTILE)
            campaign.counter(run_id, "nodes", place - 9)
        campaign.optimisation("a", "best", "maximize", "timeout", 10, [(1, -7), (2, -1)])
    cli.ok("report", "--out", "site")
    browser.open(Path("site/cspbench/table.html"))
    assert len(table_of(browser)) < 100
    browser.choose("Show", "nodes")
    browser.script("document.querySelector('.matrix').scrollTop = 1e6")
    eventually(lambda: table_of(browser)[-2:] == [["249", "240"], ["best", "timeout"]])
    browser.find(".matrix button")[-2].click()
    assert eventually(lambda: browser.find("dialog .output"))[0].text == HOSTILE
    assert browser.find("dialog .command")[0].text == "cspbench rerun --run 250"
    assert "nodes\n240" in browser.find("dialog dl")[0].text
    browser.open(Path("site/cspbench/instance-251.html"))
    assert [browser.traces("Objective against time")["a"][axis] for axis in "xy"] == [
        [1, 2, 10],
        [-7, -1, -1],
    ]
    browser.open(Path("site/cspbench/algorithms.html"))
    assert browser.table("Optimisation") == [["a", "0", "1", "1", "0", "18.6%"]]
    browser.choose("Metric", "nodes")
    assert browser.traces("Cactus plot")["a"]["y"][:2] == [-9, -8]
    browser.open(Path("site/cspbench/history.html"))
    browser.choose("Configuration", "a")
    browser.choose("Metric", "objective")
    eventually(lambda: [line["y"] for line in browser.traces(HISTORY).values()] == [[-1]])
    assert browser.troubles() == []


def test_a_chart_downloads_as_svg(browser, made_up, tmp_path):
    browser.open(made_up / "algorithms.html")
    downloads = {"behavior": "allow", "downloadPath": str(tmp_path)}
    browser.driver.execute_cdp_cmd("Browser.setDownloadBehavior", downloads)
    browser.find("button.svg")[0].click()
    eventually((tmp_path / "cactus-plot.svg").exists)
    assert ">fc ff</text>" in (tmp_path / "cactus-plot.svg").read_text()


@pytest.mark.slow
def test_a_solver_that_lacks_a_metric_is_not_shown_by_its_losses_alone(cli, made_up, browser):
    rows = "queens:n=4,old,timeout,10\nqueens:n=5,old,sat,1\n"
    Path("old.csv").write_text(f"instance,solver,status,seconds\n{rows}")
    cli.ok("import", "old.csv")
    cli.ok("combine", 4, 5, "--limit", 5, "--report", "site")
    address = made_up.absolute().as_uri()
    for metric, rows in (("time", 2), ("visits", 0)):
        browser.open(f"{address}/algorithms.html#compare=2&first=old&second=fc+ff&metric={metric}")
        assert len(browser.table("Head to head")) == rows
    browser.open(f"{address}/table.html#campaign=4")
    shown = browser.find("main")[0].text
    assert ("limit of 10 s" in shown, "scored at a time limit of 5 s" in shown) == (True, False)
