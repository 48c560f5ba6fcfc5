from pathlib import Path

import pytest

from tests.support.solvers import mock, suite, xcsp3

TABLE = """instance,solver,status,seconds,limit,nodes,remark
a.xml,Old,SAT,1.234,10,12000,fine
b.xml,Old,UNSAT,0.5,10,7,
a.xml,=New,timeout,,10,,slow
b.xml,=New,unsat,2.125,10,9,
"""
SAVED = (
    "Results of 2019;;;;;;\r\n\r\nINSTANCE;Solver;Status;Seconds;Limit;Nodes;Remark\r\n"
    "b.xml;Old;Unsat;0,5;10;7;\r\na.xml;Old;sat;1,234;10;12.000;fine\r\n;;;;;;\r\n"
    "a.xml;=New;TIMEOUT;;10;;slow\r\nb.xml;=New;UNSAT;2,125;10;9;\r\n"
)


def scores(cli, campaign=1, database="results.db"):
    query = f"SELECT configuration, solved, par2 FROM scores WHERE campaign_id = {campaign}"
    return {
        r["configuration"]: (r["solved"], pytest.approx(r["par2"]))
        for r in cli.sql(query, "--db", database)
    }


def imported(cli, text, *options):
    Path("t.csv").write_text(text)
    return cli("import", "t.csv", *options)


def files():
    Path("in").mkdir()
    for name, least in (("a", 0), ("b", 5)):
        Path(f"in/{name}.xml").write_text(
            xcsp3('<var id="x">1..2</var>', f"<intension>gt(x,{least})</intension>")
        )
    return suite("in", "fc", top="limits = { cpu_seconds = 20 }")


def test_a_table_is_scored_marked_and_stored_once_however_it_is_saved(cli):
    said = imported(cli, TABLE).out
    assert "No stored instance for 2 names: a.xml, b.xml" in said
    assert scores(cli) == {"Old": (2, 0.867), "=New": (1, 11.0625)}
    assert cli.sql(
        "SELECT DISTINCT method, evidence FROM results JOIN answers USING (run_id) WHERE solved"
    ) == [{"method": "imported", "evidence": "claimed"}]
    assert cli.sql("SELECT name, sum(value) AS n FROM metrics GROUP BY 1") == [
        {"name": "nodes", "n": 12016}
    ]
    Path("saved.txt").write_bytes(SAVED.encode("utf-8-sig"))
    assert "nothing is added" in cli.ok("import", "saved.txt")
    assert len(cli.sql("SELECT * FROM results")) == 4
    imported(cli, TABLE + "c.xml,Old,sat,3,10,,\n")
    cli.ok("combine", 1, 2)
    assert cli.sql("SELECT max(trials) AS n FROM standings") == [{"n": 1}]


@pytest.mark.parametrize("is_first", [False, True])
def test_it_stands_beside_a_new_solver_whichever_came_first(cli, is_first):
    steps = [lambda: cli.ok("run", files()), lambda: imported(cli, TABLE)]
    for step in steps[:: -1 if is_first else 1]:
        step()
    said = cli.ok("combine", 1, 2, "--report", "site")
    assert "Imported, so from another machine, and not checked by us: =New, Old." in said
    assert "scored at a time limit of 10 s" in said
    query = "SELECT count(*) AS n FROM standings WHERE campaign_id = 3 GROUP BY problem"
    assert cli.sql(query) == [{"n": 3}] * 2
    assert "Imported, and not measured here: =New, Old." in Path("site/index.html").read_text()
    cli.ok("paper", "--out", "paper", "--name", "Old=Classic")
    assert "Classic{*}" in Path("paper/ranking.tex").read_text()


def test_an_imported_claim_yields_to_a_checked_solution(cli):
    cli.ok("run", files())
    ending = imported(cli, "instance,solver,status,seconds\nin/a,Old,unsat,1\n")
    assert (ending.code, "Wrong answer on" in ending.out) == (1, True)
    assert scores(cli, 2)["Old"][0] == 0


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        ("c,Old,maybe,1,10", "unknown status 'maybe'"),
        ("c,Old,sat,fast,10", "seconds must be a number"),
        ("c,Old,sat,-1,10", "seconds must be from 0"),
        ("c,Old,sat,,10", "no seconds"),
        ("c,,sat,1,10", "no solver"),
        ("c,Old", "unknown status ''"),
        ("c,Old,sat,1,0", "limit must be above 0"),
    ],
)
def test_a_bad_row_is_named_and_nothing_is_stored(cli, row, cause):
    Path("t.csv").write_text(f"{TABLE}{row}\n")
    said = cli.refuses("import", "t.csv")
    assert "line 6" in said
    assert cause in said


def test_the_limit_is_given_or_inferred_or_asked_for(cli):
    table = "instance,solver,status,seconds\na,s,sat,4\nb,s,timeout,{}\n"
    Path("t.csv").write_text(table.format(""))
    assert "give --limit" in cli.refuses("import", "t.csv")
    cli.ok("import", "t.csv", "--limit", 3)
    assert "taken to be 10 s" in imported(cli, table.format(10)).out
    assert (scores(cli, 1), scores(cli, 2)) == ({"s": (0, 6)}, {"s": (1, 12)})


def test_limits_that_the_timeouts_show_are_not_mixed_in_silence(cli):
    table = "instance,solver,status,seconds,objective,sense\na,old,timeout,60,9,min\na,new,timeout,1200,5,min\n"
    assert "had limits of 1200 s; all are scored at 60 s" in imported(cli, table).out
    assert cli.sql("SELECT solver FROM standings WHERE objective") == [{"solver": "old"}]
    assert (
        "well before the limit of 1200 s: old at 60 s" in imported(cli, table, "--limit", 1200).out
    )
    cli.ok("combine", 1, 2)
    assert cli.sql("SELECT max(trials) AS n FROM standings") == [{"n": 1}]


def test_a_wrong_seed_counts_for_all_and_a_name_has_one_spelling(cli):
    rows = "a.cnf,p,sat,1,1\na.cnf,p,sat,1,2\na.cnf,p,wrong,1,3\nA,q,unproved,1,\n"
    imported(cli, f"instance,solver,status,seconds,seed\n{rows}", "--limit", 5)
    assert cli.sql("SELECT DISTINCT problem, solved FROM standings") == [
        {"problem": "a.cnf", "solved": 0}
    ]


def test_only_the_times_decide_on_the_decimal_mark(cli):
    imported(
        cli,
        "instance;solver;status;seconds;limit;version\na;p;sat;1.250;3.600;2.1\nb;p;sat;12,5;3.600;2.1\n",
    )
    assert scores(cli) == {"p": (2, 631.25)}


def test_an_optimum_counts_only_if_it_is_said_to_be_one(cli):
    imported(
        cli,
        "instance,solver,status,seconds,objective,optimal,sense\n"
        "a,p,sat,1,5,yes,max\na,q,sat,1,4,,max\na,r,OPTIMUM FOUND,3,5,,max\n",
        *("--limit", 10),
    )
    rows = cli.sql("SELECT solved, best FROM standings ORDER BY solver")
    assert [tuple(row.values()) for row in rows] == [(1, 1), (0, 0), (1, 1)]


def test_our_own_table_keeps_its_scores_elsewhere(cli):
    Path("suite.toml").write_text(f"""
        limits = {{ cpu_seconds = 0.2 }}
        repetitions = 2
        [[experiment]]
        instances = ["queens:n=6", "knapsack:items=6", "golomb:marks=14,length=126"]
        algorithms = ["cp", {mock("-crash", "exit 1")}, {mock("liar", "echo s UNSATISFIABLE")}]
        [[experiment]]
        goal = "all"
        instances = ["queens:n=6"]
        algorithms = ["fc"]
        orderings = ["ff", "dom/wdeg"]
        [[experiment]]
        goal = "optimize"
        instances = ["golomb:marks=5"]
        algorithms = ["fc"]""")
    cli("run", "suite.toml")
    manual = (Path(__file__).parents[2] / "docs/studies.md").read_text()
    query = (
        manual.partition('--format csv "')[2]
        .partition('"')[0]
        .replace("= 3", "= 1")
        .replace("\\", "")
    )
    Path("out.csv").write_text(cli.ok("sql", query, "--format", "csv"))
    for database in ("other.db", "results.db"):
        assert "the table says refuted" in cli("import", "out.csv", "--db", database).out
    ours = cli.sql("SELECT configuration, solved, par2 FROM scores WHERE campaign_id = 1")
    ours = {row["configuration"]: (row["solved"], row["par2"]) for row in ours}
    assert len(ours) == 5
    assert scores(cli, 1, "other.db") == ours == scores(cli, 2)
