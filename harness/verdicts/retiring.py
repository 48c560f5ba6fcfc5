"""Retires the nights that no later verdict needs, so that years of them cost no more than weeks.

A verdict reads no retired night. That is also why deleting those cannot change one.
"""

from collections.abc import Iterator, Sequence

from sqlalchemy import Connection, insert

from harness.outcome import FINISHED
from harness.store import schema
from harness.verdicts.answers import is_whole
from harness.verdicts.by_total import best_night, series_of
from harness.verdicts.counts import lowest_night
from harness.verdicts.history import RECENT, WINDOW, History, since_accept
from harness.verdicts.measures import measures_of
from harness.verdicts.past import Past
from harness.verdicts.records import Campaign

# Hosted runners come in a few kinds, but a machine with no lasting name is new every night.
MOST_MACHINES = 8


def retire_before(connection: Connection, campaigns: list[Campaign], head: Campaign) -> bool:
    """Those that a night which has this one as its baseline can do without. Says if there were any.

    It looks only once a week's nights have come, and is the same whoever asks, and however often.
    """
    line = [*History(head, campaigns).trusted, head]
    if len(line) <= RECENT or any(night.has_retired for night in line[-WINDOW:]):
        return False
    needed = {*line[-RECENT:], *_last_of_their_kind(line), *_best(campaigns, since_accept(line))}
    # Another branch goes on from its own nights, and committed work from committed work.
    alike = (
        c for c in line if (c.branch, not c.uncommitted) == (head.branch, not head.uncommitted)
    )
    if retired := [night for night in alike if night not in needed]:
        with connection.begin():
            rows = [{"campaign_id": night.id, "by_id": head.id} for night in retired]
            connection.execute(insert(schema.retired).prefix_with("OR REPLACE"), rows)
        for night in retired:
            night.retired_by, head.has_retired = head.id, True
    return bool(retired)


def _last_of_their_kind(line: Sequence[Campaign]) -> list[Campaign]:
    """The latest night on which each run was made, ended, gave a whole answer, or had a count."""
    seen, found = set[object](), []
    for night in reversed(line):
        if not (facts := set(_facts(night))) <= seen:
            seen |= facts
            found.append(night)
    # A suite whose instances change every night would otherwise keep them all.
    return found[: 2 * RECENT]


def _facts(night: Campaign) -> Iterator[object]:
    yield from ["accepted"] * night.is_accepted
    for key, runs in night.runs.items():
        yield key
        yield from [(key, "all ended")] * all(run.status in FINISHED for run in runs)
        for run in night.solved(key):
            yield from ((key, "ended"), *[(key, "whole")] * is_whole(run))
            yield from ((key, name, count.counted_with) for name, count in run.gated.items())


def _best(campaigns: list[Campaign], line: list[Campaign]) -> Iterator[Campaign]:
    """What slow drifts are measured from, and the recent nights of each machine."""
    for machine in list(dict.fromkeys(night.ran_on for night in reversed(line)))[:MOST_MACHINES]:
        own = [night for night in line if night.ran_on == machine]
        yield from (*own[:WINDOW], *own[-RECENT:])
        history = History(own[-1], campaigns)
        for measure in measures_of(own[-1:], own[-WINDOW:], {}):
            yield from Past(history, measure).best_nights()
        for name, runs in series_of(history):
            if history.gate.by_total:
                yield best_night(history, name, runs)[0]
            else:
                yield from (lowest_night(history, run, name) for run in runs)
