"""What the judge has against a campaign, as `run` reports it."""

import sqlite3
from collections.abc import Iterator
from itertools import groupby
from typing import NamedTuple

from harness.judge import HOW_TO_SETTLE, Ending

MOST_INSTANCES, MOST_REASONS = 40, 6
_HEADINGS = (
    (Ending.REFUTED, "Wrong answer"),
    (Ending.DISPUTED, "Disputed answer"),
    (Ending.ERROR, "Rejected proof"),
)
# A crash has no reason of the judge's, and has been reported as it happened.
_RUNS = f"""
    SELECT a.instance, ending, configuration, reason FROM answers a JOIN results USING (run_id)
    WHERE a.campaign_id = ? AND reason NOT NULL
        AND ending IN ('{Ending.REFUTED}', '{Ending.DISPUTED}', '{Ending.ERROR}')
    ORDER BY a.instance_id, run_id"""
_DISCREDITED = """
    SELECT instance, source, contradicted_by FROM known_answers
    WHERE campaign_id = ? AND contradicted_by NOT NULL ORDER BY instance, source"""


class Objections(NamedTuple):
    # Each with its instance, ending, configuration and reason.
    runs: list[tuple[str, str, str, str]]
    # The rows of `known` that are wrong, each with its instance, its place and the evidence.
    discredited: list[tuple[str, str, str]]

    def lines(self) -> Iterator[str]:
        groups = [(name, list(own)) for name, own in groupby(self.runs, lambda run: run[0])]
        for instance, runs in groups[:MOST_INSTANCES]:
            endings = {run[1] for run in runs}
            yield f"{next(word for ending, word in _HEADINGS if ending in endings)} on {instance}:"
            reasons = dict.fromkeys(f"  {name}, {ending}: {why}" for _, ending, name, why in runs)
            yield from list(reasons)[:MOST_REASONS]
        if rest := groups[MOST_INSTANCES:]:
            yield f"The view `answers` has those of {len(rest):,} more instances."
        if any(run[1] == Ending.DISPUTED for run in self.runs):
            yield f"A dispute calls nobody wrong; {HOW_TO_SETTLE}."
        for instance, source, evidence in self.discredited:
            yield f"The known answer to {instance}, {source}, is wrong: {evidence}"


def objections_to(database: sqlite3.Connection, campaign_id: int) -> Objections:
    return Objections(
        database.execute(_RUNS, [campaign_id]).fetchall(), discredited(database, campaign_id)
    )


def discredited(database: sqlite3.Connection, campaign_id: int) -> list[tuple[str, str, str]]:
    return database.execute(_DISCREDITED, [campaign_id]).fetchall()
