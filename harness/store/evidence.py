"""The evidence that the judge is given: checked solutions, and each campaign's known answers."""

import sqlite3
from collections.abc import Iterable, Sequence

from generators.formats.base import UNKNOWN
from harness.identity import InstanceKey
from harness.judge import Authority, Claim, Evidence
from harness.store.numbers import exactly, objective_columns
from harness.suites.plan import Known
from solver.model.objective import beats

_CHECKED = """
    SELECT m.id, i.content_hash, i.file_hash, m.reading, coalesce(i.sense, ''),
           s.objective, s.exact_objective
    FROM measurement m JOIN search s ON s.measurement_id = m.id
    JOIN instance i ON i.id = m.instance_id
    WHERE m.id >= ? AND s.verified AND m.reading NOT NULL ORDER BY m.id"""
_WITNESSES = """
    SELECT w.reading, w.sense, s.objective, s.exact_objective, t.configuration, r.id, r.campaign_id
    FROM witness w JOIN search s USING (measurement_id)
    JOIN measurement m ON m.id = w.measurement_id JOIN setting t ON t.id = m.setting_id
    LEFT JOIN run r ON r.id = (SELECT min(id) FROM run WHERE measurement_id = m.id)
    WHERE w.hash = ?"""
_BEST = """
    SELECT objective, exact_objective FROM witness JOIN search USING (measurement_id)
    WHERE hash = ? AND reading = ? AND sense = ?"""
_KNOWN = """
    SELECT spec, source, has_solution, objective, exact_objective, optimal, solutions
    FROM known_answer WHERE campaign_id = ?"""


def admit_solutions(database: sqlite3.Connection, first_measurement: int) -> set[str]:
    """Keeps the best checked solution of each problem, among the measurements from this one on.

    Returns the hashes of the problems of which more is now known.
    """
    news = set()
    found = database.execute(_CHECKED, [first_measurement]).fetchall()
    for number, content_hash, file_hash, reading, sense, *objective in found:
        for hashed in InstanceKey("", content_hash, file_hash).hashes:
            best = database.execute(_BEST, [hashed, reading, sense]).fetchone()
            new, old = exactly(*objective), exactly(*best) if best else None
            if not best or (new is not None and (old is None or beats(new, old, sense))):
                row = hashed, reading, sense, number
                database.execute("INSERT OR REPLACE INTO witness VALUES (?, ?, ?, ?)", row)
                news.add(hashed)
    return news


def solutions_of(
    database: sqlite3.Connection, hashes: Iterable[str], reading: str, sense: str | None
) -> list[Authority]:
    """A run that had no checker is answerable to any reading of the same bytes."""
    found = {}
    for hashed in sorted(hashes):
        for its_reading, its_sense, *objective, name, run_id, campaign_id in database.execute(
            _WITNESSES, [hashed]
        ):
            if reading in (its_reading, UNKNOWN):
                claim = Claim(True, exactly(*objective) if its_sense == sense else None)
                source = f"run {run_id} ({name}) of campaign {campaign_id}"
                source = source if run_id else f"a run of {name} that is no longer in a campaign"
                found[claim] = Authority(claim, Evidence.CHECKED, source)
    return list(found.values())


def store_known(database: sqlite3.Connection, campaign_id: int, rows: Sequence[Known]) -> None:
    database.execute("DELETE FROM known_answer WHERE campaign_id = ?", [campaign_id])
    database.executemany(
        "INSERT OR IGNORE INTO known_answer VALUES (?, ?, ?, ?, ?, ?, ?, ?, NULL)",
        (
            (
                *(campaign_id, spec, source, claim.has_solution),
                *objective_columns(claim.objective).values(),
                *(claim.is_optimal, claim.solutions if claim.is_all else None),
            )
            for spec, source, claim in rows
        ),
    )


def known_rows(
    database: sqlite3.Connection, campaign_id: int, spec: str | None = None
) -> list[Known]:
    query, values = (_KNOWN, []) if spec is None else (f"{_KNOWN} AND spec = ?", [spec])
    return [
        Known(name, source, Claim(bool(has), exactly(*value), bool(best), n or 0, n is not None))
        for name, source, has, *value, best, n in database.execute(query, [campaign_id, *values])
    ]


def known_of(
    database: sqlite3.Connection, campaign_id: int, spec: str, problem: str, length: int | None
) -> list[Authority]:
    """A row about the shortest length says of each attempt whether it has a solution."""
    rows = known_rows(database, campaign_id, spec)
    found = [Authority(row.claim, Evidence.KNOWN, row.source) for row in rows]
    if length is None:
        return found
    for row in known_rows(database, campaign_id, problem):
        shortest = row.claim.objective
        if shortest is not None and (length >= shortest or row.claim.is_optimal):
            found.append(Authority(Claim(length >= shortest), Evidence.KNOWN, row.source))
    return found
