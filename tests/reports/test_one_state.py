"""Whatever is chosen, the address, the controls, the figures, the CSV and the SQL agree."""

import csv
import io
import math
import sqlite3
from contextlib import chdir, closing
from pathlib import Path

import pytest

from harness.cli.main import main
from reports import cells
from reports.source import add_mathematics
from tests.support.browser import chromium
from tests.support.solvers import mock

pytestmark = pytest.mark.slow
SUITE = """
limits.cpu_seconds = 0.15
[[experiment]]
instances = [
    { name = "golomb", marks = 10, length = [20, 54] },
    { name = "random", n = 8, d = 4, m = 14, tightness = [0.4, 0.8], seed = [1, 2, 3] },
    { name = "knapsack", items = [6, 40] },
]
algorithms = ["cp", "fc", "ct"]
[[experiment]]
instances = ["a/*.cnf", "b/x.cnf"]
algorithms = [%s]
[[experiment]]
goal = "all"
instances = [{ name = "queens", n = [5, 9] }]
algorithms = ["fc"]
estimators = [{ name = "sillito", bf_max = [1, 2, 3], budget = [300, 1000] }, "nadel"]
orderings = ["static"]
"""
PAGES = (
    "index table algorithms solvers forecasts parameters estimators history instances instance-9"
)
# All that a reader can see or download.
LOOK = """const done = arguments[0];
const plain = (plot) => plot.data.map(({name, x, y, line, marker}) => ({name, x, y, line, marker}));
const isSeen = (point, area) => {
    const box = point.getBoundingClientRect();
    return box.width > 2 && box.top >= area.top - 1 && box.bottom <= area.bottom + 1 && box.right <= area.right + 1;
};
const missed = (plot) => [...plot.querySelectorAll(".scatterlayer .trace")].flatMap((trace) => {
    const { hovertext } = trace.__data__[0].trace, area = plot.querySelector(".nsewdrag").getBoundingClientRect();
    const points = new Map([...trace.querySelectorAll(".point")].map((point) => [point.__data__.i, point]));
    return hovertext.flatMap((text, n) => /: unsolved( \\(|<|$)/.test(text) ? [points.has(n) && isSeen(points.get(n), area)] : []);
});
Promise.all([...document.querySelectorAll("section:not([hidden])")].map(async (section) => {
    const plot = section.querySelector(".chart:not([hidden])");
    return {
        title: section.querySelector("h2").textContent,
        words: [...section.querySelectorAll("p")].map((p) => p.textContent),
        headings: [...section.querySelectorAll("th")].map((th) => th.dataset.column ?? null),
        rows: [...section.querySelectorAll("tbody tr:not(.gap)")].map((row) => [...row.cells].map((cell) => cell.textContent)),
        traces: plot ? plain(plot) : [],
        levels: plot ? [plot.layout.xaxis, plot.layout.yaxis].flatMap((axis) => (axis.ticktext ?? []).map((text, n) => [text, axis.tickvals[n]])) : [],
        missed: plot ? missed(plot) : [],
        sql: section.querySelector("footer pre").textContent,
        csv: await (await fetch(section.querySelector("footer a").href)).text(),
    };
})).then((panels) => done({
    panels,
    controls: [...document.querySelectorAll("select, input")].filter((own) => own.offsetParent).map((own) => own.type === "checkbox" ? own.checked : own.value),
}));"""


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    with chdir(folder := tmp_path_factory.mktemp("site")), chromium() as browser:
        for name, text in (("a/x'y", "1 0\n-1 0"), ("a/z", "1 2 0"), ("b/x", "1 0\n-1 2 0\n-2 0")):
            Path(name).parent.mkdir(exist_ok=True)
            Path(f"{name}.cnf").write_text(f"p cnf 2 {text.count('0')}\n{text}\n")
        for nodes in (10, 10, 30):
            script = f'echo d NODES {nodes}; grep -q -e -1 "$1" && echo s UNSATISFIABLE || echo s UNSUPPORTED'
            others = mock("it's", script), mock("other", "echo s UNSUPPORTED")
            Path("s.toml").write_text(SUITE % ", ".join(others))
            main(["nightly", "s.toml", "--report", "site"])
        with closing(sqlite3.connect("results.db")) as database:
            add_mathematics(database)
            yield browser, database, folder / "site"


def look(browser):
    browser.settled()
    return browser.driver.execute_async_script(LOOK)


def as_number(text):
    try:
        return float(text)
    except ValueError:
        return None


def is_alike(text, value):
    if isinstance(value, int | float):
        return float(text) == pytest.approx(value, rel=1e-5, abs=1e-12)
    return text.removeprefix("'") == (value or "").removeprefix("'")


def check_panel(panel, database):
    heading, *listed = csv.reader(io.StringIO(panel["csv"].removeprefix("\ufeff")))
    found = database.execute(panel["sql"])
    assert [column[0] for column in found.description] == heading
    queried = found.fetchall()
    assert len(queried) == len(listed)
    left = list(queried)
    for line in listed:
        left.remove(next(row for row in left if all(map(is_alike, line, row))))
    numbers = {as_number(text) for line in listed for text in line} - {None}
    check_chart(panel, numbers, listed)
    if panel["title"] in ("Every result", "Head to head"):
        for text in (text for row in panel["rows"] for text in row[1:] if text):
            number = as_number(text.split()[-1].replace(",", "").lstrip("\N{MULTIPLICATION SIGN}"))
            assert number is None or any(
                math.isclose(number, n, rel_tol=1e-3, abs_tol=6e-4) for n in numbers
            )
    elif panel["headings"]:
        by_name = [dict(zip(heading, row, strict=True)) for row in queried]
        shown = [c for c in panel["headings"] if c not in (None, "instance")]
        on_screen = [dict(zip(panel["headings"], row, strict=True)) for row in panel["rows"]]
        written = [[cells.cell(column, row) for column in shown] for row in by_name]
        assert sorted([row[column] for column in shown] for row in on_screen) == sorted(written)


def check_chart(panel, numbers, listed):
    level = [at for text, at in panel["levels"] if text in ("unsolved", "0")]
    ticks = [at for text, at in panel["levels"] if text != "unsolved"]
    drawn = [y for trace in panel["traces"] for y in trace["y"] if y is not None]
    strays = [y for y in drawn if y not in numbers and y not in level]
    # Those are the marks of what is unsolved, each at its series' own height.
    assert len(strays) <= len(panel["missed"])
    assert all(panel["missed"])
    assert not panel["missed"] or any(text == "unsolved" for text, _ in panel["levels"])
    if panel["traces"] and ticks:
        assert bool(panel["missed"]) >= any("unsolved" in line[4:5] for line in listed)
    named = (trace for trace in panel["traces"] if not trace["name"].endswith(", unsolved"))
    looks = [(t["line"]["color"], str(t["marker"]["symbol"][:1]), t["line"]["dash"]) for t in named]
    assert len(set(looks)) == len(looks)


def changes(browser):
    """Makes each choice in turn, on top of the ones before."""
    for place in range(len(browser.find("select"))):
        count = len(browser.find("select")[place].find_elements("css selector", "option"))
        for option in (*range(min(count, 7) - 1, 1, -1), 0, min(count, 2) - 1) if count > 1 else ():
            code = "const s = document.querySelectorAll('select')[arguments[0]]; s.selectedIndex = arguments[1]; s.onchange()"
            yield browser.script(code, place, option) or option < 2
    for selector in (
        "[type=checkbox]",
        "[type=checkbox]",
        "section:not([hidden]) th[data-column]:last-child",
    ):
        for element in browser.find(selector)[:1]:
            yield browser.script("arguments[0].click()", element) or True
    for element in browser.find("section:not([hidden]) [type=search]")[:1]:
        yield element.send_keys("O") or True


@pytest.mark.parametrize("page", PAGES.split())
def test_every_choice_survives_and_has_its_csv_and_sql(site, page):
    browser, database, folder = site
    browser.open(folder / ("index.html" if page == "index" else f"cspbench/{page}.html"))
    first = seen = look(browser)
    views = [first]
    for is_followed_up in changes(browser):
        seen = look(browser)
        views.append(seen)
        if is_followed_up:
            address = browser.driver.current_url
            browser.driver.refresh()
            assert look(browser) == seen
            browser.driver.get((folder / "cspbench/instance-1.html").as_uri())
            browser.driver.back()
            assert (browser.driver.current_url, look(browser)) == (address, seen)
    browser.open(browser.driver.current_url)
    assert look(browser) == seen != first
    for panel in {repr(panel): panel for view in views for panel in view["panels"]}.values():
        check_panel(panel, database)
    assert browser.troubles() == []
    if page in ("parameters", "history", "algorithms"):
        assert any(panel["missed"] for view in views for panel in view["panels"])


def test_back_undoes_a_choice_and_the_metric_follows_the_reader(site):
    browser, _, folder = site
    browser.open(folder / "cspbench/table.html")
    first = look(browser)
    browser.choose("Show", "memory")
    assert "MB" in browser.find(".matrix th")[1].text
    browser.driver.back()
    assert look(browser) == first
    browser.driver.forward()
    browser.driver.find_element("link text", "Algorithms").click()
    assert "memory" in look(browser)["controls"]


def test_our_time_beside_another_solvers_says_what_it_leaves_out(site):
    browser, _, folder = site
    browser.open(folder / "cspbench/table.html")
    assert "a JVM's start" in browser.section("Every result").text
