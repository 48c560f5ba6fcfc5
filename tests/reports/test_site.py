import csv
import html
import re
import shlex
import sqlite3
from contextlib import closing
from pathlib import Path

import pytest

from generators import generate
from harness.store.schema import metadata
from reports import cells, site
from reports.pictures import picture
from reports.source import Source, add_mathematics, among
from reports.tables import table_rows
from solver import solve
from tests.support.made_up import Campaign, record_nights
from tests.support.solvers import QUEENS_4, mock, suite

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
            for link in re.findall(r'(?:href|src)="(?!data:)([^"#\\]*)["#]', text)
        )
        for name, sql in panels:
            with (
                closing(sqlite3.connect("results.db")) as database,
                (page.parent / name).open(newline="") as file,
            ):
                add_mathematics(database)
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
    assert "<b>" not in table_rows(columns, [row], "", {}, lambda _: '"><b>')[0]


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
    with Path("site/cspbench/parameters-1.csv").open() as file:
        rows = [list(row.values())[1:] for row in csv.DictReader(file)]
    # It opens on checks, of which every run made 99.
    assert rows == [
        ["2", "3", "1", "99.0", "99", "unsolved", "1.0", "2"],
        ["4", "3", "2", "unsolved", "99", "unsolved", "1.0", "1"],
    ]


def test_a_sweep_has_quartiles_and_the_share_that_is_satisfiable(cli):
    instances = [f"random:n=6,d=3,m=9,tuples={t},seed={s}" for t in (2, 4) for s in range(7)]

    def outcome(_, place, __):
        return {"checks": 10 * (7 - place % 7), "status": "unsat" if place < 5 else "sat"}

    record_nights(Path("results.db"), instances, ["fc"], outcome)
    cli.ok("report", "--out", "site")
    with Path("site/cspbench/parameters-1.csv").open() as file:
        first, second = csv.DictReader(file)
    assert [first[c] for c in ("better_quartile", "median", "worse_quartile")] == [
        "20",
        "40.0",
        "60",
    ]
    assert [float(row["satisfiable"]) for row in (first, second)] == [pytest.approx(2 / 7), 1]


def test_a_page_with_nothing_on_it_is_not_in_the_menu_and_a_lone_solver_wins_nothing(cli):
    cli.run('[[experiment]]\ninstances = ["queens:n=4"]', "--report", "site")
    text = Path("site/index.html").read_text()
    menu = re.findall(r">(\w+)</a>", text.partition("</nav>")[0])
    assert menu == ["Overview", "Table", "Algorithms", "History", "Instances"]
    assert not re.search("wins|Cactus", text)
    assert "<code>cspbench compare</code>" in text


def test_a_command_repeats_one_run_of_an_outside_solver_and_stores_nothing(cli):
    solvers = (
        mock("a", f'echo ran >> log; cat "$1" > /dev/null && {{ {QUEENS_4}; }}'),
        mock("b", "exit 3"),
    )
    cli("run", suite("queens:n=4", *solvers), "--db", "my runs.db", "--report", "site")
    page = Path("site/cspbench/instance-1.html").read_text()
    first, second = (
        shlex.split(html.unescape(c)) for c in re.findall(r">cspbench (rerun .*?)</td>", page)
    )
    assert re.search(r"v 1 3 0 2.*status +sat.*verified +yes", cli.ok(*first), re.DOTALL)
    assert (cli(*second).code, Path("log").read_text()) == (1, "ran\n" * 2)
    assert len(cli.sql("SELECT * FROM results", "--db", "my runs.db")) == 2
    assert "no run 9" in cli("rerun", "--run", 9, "--db", "my runs.db").err


@pytest.mark.parametrize(
    ("status", "optimal", "proved"), [("sat", True, "yes"), ("timeout", False, "no")]
)
def test_the_best_solution_says_whose_it_is_and_whether_it_is_proved(cli, status, optimal, proved):
    with closing(Campaign(Path("results.db"))) as campaign:
        campaign.optimisation("best", "i", "maximize", status, 1, [(0, 7)], optimal=optimal)
        campaign.optimisation("later", "i", "maximize", "timeout", 10, [(0, 3)])
    cli.ok("report", "--out", "site")
    panel = Path("site/cspbench/instance-1.html").read_text().partition("best verified")[2]
    assert re.findall(r"<td[^>]*>([^<]*)", panel)[:5] == ["best", "1", "1", "7", proved]


@pytest.mark.parametrize(
    ("column", "value", "text"),
    [
        ("estimated_seconds", 2.6e9, "82.4 years"),
        ("estimated_seconds", 0.0123, "0.0123 s"),
        ("estimated_high", 7200, "2 hours"),
        ("relative_error", 1.11e-16, "0.0%"),
        ("behind_low", -1.11e-16, "0"),
        ("estimated_visits", 2.5e30, "2.5\N{MULTIPLICATION SIGN}10³⁰"),
        ("par2", 999.7, "1,000"),
        ("par2", 120.0, "120"),
    ],
)
def test_numbers_are_written_as_people_read_them(column, value, text):
    assert cells.cell(column, {column: value}) == text


def test_a_condition_on_many_numbers_stays_short():
    numbers = [*range(5, 900), 3, *(n for n in range(1000, 9000) if n % 7)]
    condition = among("value", numbers)
    with closing(sqlite3.connect(":memory:")) as database:
        found = database.execute(
            f"SELECT value FROM json_each(?) WHERE {condition}", [str([*range(9999)])]
        )
        assert ([n for (n,) in found], "BETWEEN 5 AND 899" in condition) == (sorted(numbers), True)


def test_an_sqlite_with_no_mathematics_is_given_some():
    class Plain(sqlite3.Connection):
        def execute(self, sql):
            return super().execute(sql.replace("sqrt(1)", "missing(1)"))

    with closing(sqlite3.connect(":memory:", factory=Plain)) as database:
        add_mathematics(database)
        assert database.execute("SELECT sqrt(4), exp(ln(1)), ln(0), ln(NULL)").fetchall() == [
            (2, 1, None, None)
        ]


def test_a_spreadsheet_runs_nothing():
    rows = [{"x": value} for value in ("=1+1", " @SUM(A1)", "-2", -2, "a=b")]
    assert Source("", ["x"], rows).csv().splitlines()[1:] == [
        "'=1+1",
        "' @SUM(A1)",
        "'-2",
        "-2",
        "a=b",
    ]


def test_rank_correlation_and_the_study_keep_trees_apart(cli):
    sizes = {4: 10, 5: 500, 6: 30, 9: 9999}
    Path("own.py").write_text(f"def guess(cursor): return {sizes}[len(cursor.unassigned)]")
    experiment = (
        'goal = "all"\ninstances = [{ name = "queens", n = [4, 5, 6, 9] }]\nalgorithms = ["fc"]'
    )
    cli.run(
        f'[[experiment]]\n{experiment}\nestimators = ["python:file=own.py,function=guess"]',
        "--report",
        "site",
    )
    study, trust = (
        list(csv.DictReader(Path(f"site/cspbench/estimators-{n}.csv").read_text().splitlines()))
        for n in (2, 4)
    )
    assert float(trust[0]["rank_correlation"]) == pytest.approx(0.8)
    assert int(study[0]["trees"]) < 4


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
