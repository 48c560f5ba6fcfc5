"""A database that is given away, moved, or only to be read."""

import gzip
import os
import shutil
import sqlite3
import subprocess
import threading
from contextlib import closing
from pathlib import Path

import pytest

from tests.support.commands import CSPBENCH, ROOT
from tests.support.solvers import mock, suite

UNSAT = "echo s UNSATISFIABLE"
# Root ignores permissions unless it gives that right up.
PLAIN = ["setpriv", "--bounding-set=-dac_override,-fowner", "--inh-caps=-all"] * (os.getuid() == 0)


def test_an_extract_has_its_campaigns_whole_and_nothing_else(cli):
    Path("in").mkdir()
    Path("in/p.txt").write_text("shared bytes")
    Path("secret.txt").write_text("private")
    cli.ok("run", suite("file:path=secret.txt", mock("unpublished", UNSAT)))
    cli.ok("run", suite("queens:n=4", "fc"))
    cli("run", suite('file:path=in/p.txt", "queens:n=4', mock("a", UNSAT)))
    cli("run", "s.toml", "--reuse")
    cli.ok("db", "extract", 4, "--out", "given/one.db")
    assert [path.name for path in Path("given").iterdir()] == ["one.db"]
    query = "SELECT instance, ending FROM answers WHERE campaign_id = {} ORDER BY 1"
    given = cli.sql(query.format(1), "--db", "given/one.db")
    assert given == cli.sql(query.format(4))
    assert given[1]["ending"] == "refuted"
    assert not any(
        word in Path("given/one.db").read_bytes() for word in (b"secret", b"unpublished")
    )
    assert "exists" in cli.refuses("db", "extract", 4, "--out", "given/one.db")
    assert "no campaign 5" in cli.refuses("db", "extract", 5, "--out", "two.db")
    cli.ok("db", "files", "--out", "given", "--db", "given/one.db")
    assert Path("given/in/p.txt").read_text() == "shared bytes"
    assert cli.json("solve", "given/queens-n=4.xml", "--all")["solutions"] == 2
    Path("given/in/p.txt").write_text("mine")
    cli.ok("db", "files", 1, "--out", "given", "--db", "given/one.db")
    assert Path("given/in/p.txt").read_text() == "mine"
    assert "added 0 campaigns and 0 runs" in cli.ok("db", "merge", "given/one.db")


def test_a_moved_project_reruns_and_reuses(cli, monkeypatch, tmp_path):
    Path("before/bench").mkdir(parents=True)
    monkeypatch.chdir("before/bench")
    cli.ok("run", suite("queens:n=3", mock("a", UNSAT)), "--db", "../out/r.db")
    monkeypatch.chdir(tmp_path)
    Path("before").rename("after")
    assert "1 unsat" in cli.ok("rerun", 1, "--db", "after/out/r.db")
    assert (
        "1 run reused" in cli("run", "after/bench/s.toml", "--reuse", "--db", "after/out/r.db").err
    )


@pytest.mark.slow
@pytest.mark.parametrize("is_old", [False, True])
@pytest.mark.parametrize("protected", ["kept", "kept/r.db"])
def test_a_read_only_database_is_read_and_left_alone(cli, is_old, protected):
    def plainly(*command):
        return subprocess.run([*PLAIN, *command], capture_output=True, text=True)

    Path("kept").mkdir()
    if is_old:
        Path("kept/r.db").write_bytes(
            gzip.decompress((ROOT / "tests/migrations/frozen/0006.db.gz").read_bytes())
        )
        with closing(sqlite3.connect("kept/r.db")) as database:
            database.execute("PRAGMA journal_mode = WAL")
    else:
        cli.ok("run", suite("queens:n=4", "fc"), "--db", "kept/r.db")
    before, query = Path("kept/r.db").read_bytes(), "SELECT count(configuration) > 0 FROM scores"
    Path(protected).chmod(0o555)
    assert plainly(CSPBENCH, "sql", query, "--db", "kept/r.db").stdout.split()[-1] == "1"
    if not is_old and shutil.which("sqlite3"):
        assert plainly("sqlite3", "kept/r.db", query).stdout == "1\n"
    assert "read-only" in plainly(CSPBENCH, "combine", "1", "--db", "kept/r.db").stderr
    Path(protected).chmod(0o755)
    assert ([p.name for p in Path("kept").iterdir()], Path("kept/r.db").read_bytes()) == (
        ["r.db"],
        before,
    )


def test_a_campaign_waits_for_a_reader_that_came_first(cli):
    cli.ok("run", suite("queens:n=4", "fc"))
    reader = sqlite3.connect("results.db", isolation_level=None, check_same_thread=False)
    reader.execute("BEGIN")
    reader.execute("SELECT * FROM results").fetchall()
    threading.Timer(2, reader.close).start()
    assert "Campaign 2" in cli.ok("run", "s.toml")


def test_sql_has_medians_and_keeps_a_formula_as_text(cli):
    cli.ok("generate", "queens:n=4")
    values = "SELECT column1 AS v FROM (VALUES (1), (NULL), (2), (4), (9))"
    assert cli.sql(f"SELECT median(v) AS m, round(stdev(v), 3) AS s FROM ({values})") == [
        {"m": 3, "s": 3.559}
    ]
    assert cli.sql("SELECT median(NULL) AS m, stdev(1) AS s") == [{"m": None, "s": None}]
    assert cli.sql("SELECT median(1) AS m, stdev(1) AS s FROM results") == [{"m": None, "s": None}]
    assert cli.ok("sql", "SELECT '=1' AS '@a', -1 AS b", "--format", "csv") == "'@a,b\n'=1,-1\n"


def test_lists_of_arguments_are_swept_and_named(cli):
    Path("s.sh").write_text(f"echo d NODES $2; {UNSAT}")
    runs = '[["sh", "s.sh", "{instance}", "1"], ["sh", "s.sh", "{instance}", "2"]]'
    table = f'{{ name = "command", label = "LABEL", run = {runs} }}'
    assert "{key} stands for" in cli.refuses("run", suite("queens:n=3", table))
    cli.ok("run", suite("queens:n=3", table.replace("LABEL", "{run}")))
    assert cli.sql("SELECT solver, value FROM metrics ORDER BY 2") == [
        {"solver": f"sh s.sh {{instance}} {n}", "value": n} for n in (1, 2)
    ]


def test_a_sweep_too_large_to_plan_is_refused(cli):
    Path("s.toml").write_text("""repetitions = 20
        [[experiment]]
        instances = [{ name = "queens", n = { from = 1, to = 1000000 } }]""")
    assert "line 2: its lists multiply to 20,000,000 runs" in cli.refuses("run", "s.toml")
