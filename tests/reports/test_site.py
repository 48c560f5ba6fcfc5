import csv
import html
import json
import re
import shlex
import sqlite3
from contextlib import closing
from pathlib import Path

import pytest

from generators import generate
from harness.store.schema import metadata
from reports import site
from reports.figures import UNSOLVED
from reports.pages.estimators import rank_correlation
from reports.palette import Palette
from reports.pictures import picture
from reports.source import Source
from reports.tables import table_rows
from solver import solve
from tests.support.made_up import record_nights

SUITE = '[[experiment]]\ngoal = "all"\ninstances = ["queens:n=5", "queens:n=6"]\nalgorithms = ["bt", "fc"]\nestimators = ["knuth:samples=50"]'


def contents(folder):
    return {
        path.relative_to(folder): path.read_bytes()
        for path in Path(folder).rglob("*")
        if path.is_file()
    }


def test_the_same_database_gives_the_same_bytes(cli):
    cli.run(SUITE, "--report", "one")
    cli.ok("report", "--out", "other")
    assert contents("one") == contents("other")


def test_each_panels_sql_gives_its_csv_and_uses_only_views(cli):
    cli.run(SUITE, "--report", "site")
    seen = 0
    for page in Path("site").rglob("*.html"):
        text = page.read_text()
        panels = re.findall(
            r'download href="(.*?)">CSV</a>\s*<details><summary>SQL</summary><pre>(.*?)</pre>',
            text,
            re.DOTALL,
        )
        assert len(panels) == text.count("<section")
        assert all(
            (page.parent / link).exists()
            for link in re.findall(r'(?:href|src)="(?!data:)(.*?)"', text)
        )
        for name, sql in panels:
            with (
                closing(sqlite3.connect("results.db")) as database,
                (page.parent / name).open(newline="") as file,
            ):
                rows = [
                    ["" if v is None else str(v) for v in row]
                    for row in database.execute(html.unescape(sql))
                ]
                assert list(csv.reader(file))[1:] == rows
            assert not set(re.findall(r"(?:FROM|JOIN) (\w+)", sql)) & set(metadata.tables)
            seen += bool(rows)
    assert seen > 15


def test_the_command_on_an_instances_page_reproduces_its_run(cli):
    cli.run(SUITE, "--report", "site")
    command = re.findall(
        r">(cspbench solve .*?)</td>", Path("site/cspbench/instance-2.html").read_text()
    )[0]
    stored = cli.sql(
        "SELECT visits FROM results WHERE instance = 'queens:n=6' AND algorithm = 'bt'"
    )
    assert [{"visits": cli.json(*shlex.split(html.unescape(command))[1:])["visits"]}] == stored


def test_a_report_is_replaced_whole_and_other_files_stay(cli, monkeypatch):
    cli.run(SUITE, "--report", "site")
    for name in ("site/notes.txt", "site/cspbench/mine.csv"):
        Path(name).write_text("mine")
    before = contents("site")
    cli.run('[[experiment]]\ninstances = ["queens:n=4"]', "--db", "small.db")
    with monkeypatch.context() as patch:
        patch.setattr(site.instances, "pages", lambda *_: Path("/").write_text(""))
        assert cli("report", "--db", "small.db", "--out", "site").code == 2
    assert contents("site") == before
    cli.ok("report", "--db", "small.db", "--out", "site")
    assert (
        Path("site/notes.txt").read_text() == Path("site/cspbench/mine.csv").read_text() == "mine"
    )
    assert not Path("site/cspbench/instance-2.html").exists()


def test_someone_elses_page_is_left_alone(cli):
    Path("index.html").write_text("my home page")
    assert "left alone" in cli.refuses("run", "demo", "--report", ".")


def test_an_empty_database_gives_a_page(cli):
    cli.ok("generate", "queens:n=4")
    cli.ok("report", "--out", "site")
    assert "No campaigns yet" in Path("site/index.html").read_text()


def test_disagreement_is_red_even_before_it_is_judged(cli):
    record_nights(
        Path("results.db"),
        ["queens:n=4"],
        ["bt", "fc"],
        lambda _, __, a: {"cpu_seconds": 1, "status": "sat" if a == "bt" else "unsat"},
    )
    cli.ok("report", "--out", "site")
    assert re.search(
        "banner red.*disputed answers.*finds no solution",
        Path("site/index.html").read_text(),
        re.DOTALL,
    )


def test_a_tables_text_is_never_markup():
    columns = ["instance", "configuration", "ending", "reason", "other"]
    row = dict.fromkeys(columns, '"><b>') | {"instance_id": 1}
    assert "<b>" not in table_rows(columns, [row], "", Palette([]))


def test_medians_count_unsolved_runs_as_slow(cli):
    instances = [f"random:n=3,d=3,m=1,tuples={t},seed={s}" for t in (2, 4) for s in (1, 2, 3)]
    times = [1, 2, None, 1, None, None]
    record_nights(
        Path("results.db"),
        instances,
        ["fc"],
        lambda _, i, __: {
            "cpu_seconds": times[i] or 0.1,
            "status": "sat" if times[i] else "memout",
        },
    )
    cli.ok("report", "--out", "site")
    figures = json.loads(
        re.search(
            r'application/json">(.*?)</script>', Path("site/cspbench/parameters.html").read_text()
        )[1]
    )
    assert [figures[0]["series"][0][axis] for axis in "xy"] == [[2, 4], [2, UNSOLVED]]


def test_a_spreadsheet_runs_nothing():
    rows = [{"x": value} for value in ("=1+1", " @SUM(A1)", "-2", -2, "a=b")]
    assert Source("", ["x"], rows).csv().splitlines()[1:] == [
        "'=1+1",
        "' @SUM(A1)",
        "'-2",
        "-2",
        "a=b",
    ]


def test_rank_correlation():
    assert rank_correlation([1, 2, 3, 4], [10, 500, 30, 9999]) == pytest.approx(0.8)
    assert rank_correlation([1, 2, 2], [3, 2, 2]) == pytest.approx(-1)
    assert rank_correlation([1, 2, 3], [5, 5, 5]) is None


@pytest.mark.parametrize(
    ("spec", "part", "count"),
    [
        ("queens:n=6", "<circle", 6),
        ("golomb:marks=4,length=6", "<path", 4),
        *(
            (f"crossword:size=3,blacks=0,model={m}", "<text", 9)
            for m in ("letter", "dual", "hidden")
        ),
        ("logistics:packages=2,cities=1,seed=3,steps=4", "<li>", 4),
        ("random:n=3,d=2,m=0,tuples=0", " = ", 3),
    ],
)
def test_solutions_are_drawn(spec, part, count):
    problem = generate(spec)
    assert picture(problem.layout, solve(problem).solution).count(part) == count


def test_nights_on_many_machines_crowd_out_no_other_suite():
    nights = [{"campaign_id": n, "suite": "nightly", "ran_on": f"w{n}"} for n in range(50, 1, -1)]
    views = site._views([*nights, {"campaign_id": 1, "suite": "other", "ran_on": "m"}], None)
    assert [campaign["campaign_id"] for campaign in views.values()][:3] == [50, 1, 49]
