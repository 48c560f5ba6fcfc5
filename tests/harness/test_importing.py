"""pytest-benchmark's files."""

import json
from datetime import UTC, datetime, timedelta
from pathlib import Path

import pytest

from harness.campaigns import benchmark_files
from tests.migrations.test_schema import execute


def imported(cli, day, *benchmarks, **more):
    """Each benchmark is its name, group and median."""
    listed = [{"fullname": n, "group": g, "stats": {"median": s}} for n, g, s in benchmarks]
    when = day if isinstance(day, str) else f"2026-01-0{day}T00:00:00"
    Path("b.json").write_text(json.dumps({"datetime": when, "benchmarks": listed} | more))
    return cli("import", "b.json")


def test_imported_benchmarks_share_the_gate(cli):
    def night(day, seconds):
        return imported(cli, day, ("a", "kernel", 1e-5), ("b", "kernel", seconds))

    assert [night(day, 2e-4 + day * 1e-6).code for day in (1, 2, 3, 4, 4)] == [0] * 5
    slow = night(5, 3e-4)
    assert (slow.code, "b kernel: slower" in slow.out) == (1, True)
    assert len(cli.sql("SELECT * FROM campaigns")) == 5
    Path("b.json").write_text("{}")
    assert "not pytest-benchmark's JSON" in cli.refuses("import", "b.json")


def test_counts_in_extra_info_are_kept_and_judged(cli):
    def night(day, **extras):
        listed = [{"fullname": "a", "stats": {"median": 1}, "extra_info": extras}]
        commit = {"id": str(day) * 40}
        return imported(cli, day, benchmarks=listed, commit_info=commit)

    assert "visits in extra_info is left out" in night(1, visits="many", checks=-1).err
    assert [night(2, visits=100, checks=2e3).code, night(3, visits="100").code] == [0, 0]
    more = night(4, visits=101, checks=True)
    assert (more.code, "100 to 101 visits" in more.out) == (1, True)
    counts = [tuple(row.values()) for row in cli.sql("SELECT visits, checks FROM results")]
    assert counts == [(None, None), (100, 2000), (100, None), (101, None)]
    # A file that was stored without its counts is still known.
    night(1, visits=5)
    assert len(cli.sql("SELECT * FROM campaigns")) == 4


@pytest.mark.parametrize("group", ["search", 8, 0.5])
def test_a_benchmark_keeps_its_history_in_another_group(cli, group):
    assert [imported(cli, day, ("a", None, 0.1 + day * 1e-4)).code for day in (1, 2, 3)] == [0] * 3
    slow = imported(cli, 4, ("a", group, 0.3))
    assert (slow.code, f"a {group}: slower" in slow.out) == (1, True)


def test_benchmarks_of_one_name_are_all_stored(cli):
    ending = imported(cli, 1, ("a", "x", 1), ("a (1)", "x", 2), ("a", "x", 3))
    assert "2 benchmarks are named a" in ending.err
    rows = cli.sql("SELECT instance, cpu_seconds FROM results")
    assert {row["instance"]: row["cpu_seconds"] for row in rows} == {"a (2)": 1, "a (1)": 2, "a": 3}


def test_a_benchmark_that_vanishes_is_red_until_it_is_accepted(cli):
    imported(cli, 1, ("a", None, 1), ("b", None, 1))
    assert [imported(cli, day, ("a", None, 1)).code for day in (2, 3)] == [1, 1]
    cli.ok("accept")
    assert imported(cli, 4, ("a", None, 1)).code == 0


def test_a_benchmark_first_seen_on_a_red_night_cannot_vanish(cli):
    imported(cli, 1, ("a", None, 1), ("b", None, 1))
    assert imported(cli, 2, ("a", None, 1), ("c", None, 1)).code == 1
    ending = imported(cli, 3, ("a", None, 1), ("b", None, 1))
    assert (ending.code, "c: not in the file" in ending.out) == (1, True)


def test_a_date_in_the_future_is_never_silent(cli):
    refused = imported(cli, "2236-01-01T00:00:00", ("a", None, 1))
    assert (refused.code, "in the future" in refused.err) == (2, True)
    soon = (datetime.now(UTC) + timedelta(hours=5)).isoformat()
    assert "stored as now" in imported(cli, soon, ("a", None, 1)).err
    execute("UPDATE campaign SET started_at = '2236-01-01T00:00:00Z'")
    imported(cli, 1, ("a", None, 1))
    ending = cli("compare", "--json")
    assert (json.loads(ending.out)["campaign_id"], "in the future" in ending.err) == (2, True)


def test_an_import_on_a_branch_is_not_mains_baseline(cli):
    for day, branch in enumerate(("main", "work", "main"), start=1):
        ending = imported(
            cli, day, ("a", None, 1), commit_info={"id": str(day) * 40, "branch": branch}
        )
    assert "against campaign 1" in ending.out


@pytest.mark.parametrize("size", [1, 7, 40, 10**6])
def test_rounds_are_dropped_however_the_file_is_cut_up(size, tmp_path, monkeypatch):
    stats = {"data": [1.5e-7] * 2000, "median": 0.25}
    extras = {"data": [1, "two"], "note": '"data": [3]'}
    benchmarks = [{"fullname": name, "stats": stats, "extra_info": extras} for name in "ab"]
    text = json.dumps({"benchmarks": benchmarks, "datetime": "2026-01-01"}, indent=4).encode()
    chunks = [text[start : start + size] for start in range(0, len(text), size)]
    monkeypatch.setattr(benchmark_files, "read_chunks", lambda _: chunks)
    monkeypatch.setattr(benchmark_files, "MAX_FILE_BYTES", 2000)
    found = benchmark_files.read_measurements(tmp_path).benchmarks
    assert [(b.fullname, b.stats.median) for b in found] == [("a", 0.25), ("b", 0.25)]
