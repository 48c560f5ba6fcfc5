"""Stores a table of results as a campaign. All that it says is only claimed."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import NamedTuple

from sqlalchemy import Connection

from generators.formats.base import UNKNOWN
from generators.text_files import FileError
from harness.campaigns.matching import Matcher, Name, stored_instances
from harness.campaigns.result_tables import Result
from harness.identity import IMPORTED, OWN_ORDERING, Setting, digest
from harness.outcome import FINISHED, LIMITS, Method, Outcome, Status
from harness.provenance import Provenance
from harness.store import rulings
from harness.store.campaigns import MadeBy, new_campaign, setting_id
from harness.store.instances import store_name
from harness.store.measurements import insert_measurement
from harness.store.numbers import nearest
from harness.store.selections import Selected, store_selection
from harness.workers.task import Limits, Task
from migrations.engine import driver_of
from solver.specs.spelling import counted, listed
from solver.specs.syntax import join_spec

_LATEST_GOAL = """
    SELECT goal FROM run JOIN setting t ON t.id = setting_id
    WHERE instance_id = ? AND goal != '' ORDER BY run.id DESC LIMIT 1"""


class Imported(NamedTuple):
    campaign_id: int
    is_new: bool
    # The names that match no stored instance.
    unmatched: list[str]


class _Place(NamedTuple):
    instance_id: int
    goal: str


def limit_of(
    results: Mapping[int, Result], given: float | None, path: Path
) -> tuple[float, list[str]]:
    """The one to score at, and what is to be said of it. Raises FileError."""
    limits = {result.limit or given or 0 for result in results.values()} - {0}
    if given and given > min(limits):
        raise FileError(f"it has a limit of {min(limits):g} s, which --limit cannot lengthen", path)
    if limits:
        limit = given or min(limits)
        longer = ", ".join(f"{own:g}" for own in sorted(limits - {limit})[:5])
        return limit, [
            f"Some runs had limits of {longer} s; all are scored at {limit:g} s."
        ] * bool(longer)
    longest = max(
        (r.seconds or 0 for r in results.values() if r.status != Status.TIMEOUT), default=0
    )
    stops = sorted(r.seconds for r in results.values() if r.status == Status.TIMEOUT and r.seconds)
    # A run is stopped a little after its limit, and one that gave up early says nothing of it.
    if not (limit := next((s for s in stops if s >= max(longest, 0.9 * stops[-1])), 0)):
        if any(result.status not in FINISHED for result in results.values()):
            raise FileError(
                "unsolved runs are scored by the time limit; give --limit or a column `limit`", path
            )
        return 0, []
    return limit, [
        f"The table gives no limit, so it is taken to be {limit:g} s, as its timeouts had."
    ]


def store_results(
    connection: Connection,
    results: Mapping[int, Result],
    path: Path,
    suite: str,
    limit: float,
    notes: list[str],
) -> Imported:
    """All of it or nothing. The same results are stored only once, however they were saved."""
    database = driver_of(connection)
    uuid = digest([sorted(map(digest, results.values())), limit])[:32]
    with connection.begin():
        if row := database.execute("SELECT id FROM campaign WHERE uuid = ?", [uuid]).fetchone():
            return Imported(row[0], False, [])
        places, unmatched = _places(connection, results, path)
        notes = [f"Imported from {path.name}: nothing here was measured or checked by us.", *notes]
        if unmatched:
            notes.append(
                f"No stored instance for {counted(len(unmatched), 'name')}: {listed(unmatched)}."
            )
        origin = Provenance(None, None, IMPORTED, {})
        campaign = new_campaign(suite, origin, None, {}, 0) | {
            "uuid": uuid,
            "notes": "\n".join(notes),
        }
        campaign |= {"made_by": MadeBy.IMPORT, "cpu_seconds_limit": limit or None}
        number = store_selection(connection, campaign, _runs(connection, results, places, limit))
        rulings.rule_on_campaign(database, number)
    return Imported(number, True, unmatched)


def _places(
    connection: Connection, results: Mapping[int, Result], path: Path
) -> tuple[dict[tuple[str, str | None], _Place], list[str]]:
    """By each name and its data; and the names that are all that we know of their instances."""
    database, lines = driver_of(connection), defaultdict(list)
    instances = stored_instances(database)
    matcher, ids = Matcher(instances, Path.cwd()), {own.key.spec: own for own in instances}
    for line, result in results.items():
        lines[result.instance, result.data].append(line)
    places, unmatched = {}, []
    for (name, data), own in lines.items():
        rows, source = [results[line] for line in own], f"line {own[0]} of {path}"
        specs = matcher.specs_for(Name(name, data, path.parent, source))
        has_objective = any(row.objective is not None or row.optimal for row in rows)
        if found := next((ids[spec] for spec in specs if spec in ids), None):
            latest = database.execute(_LATEST_GOAL, [found.id]).fetchone()
            number, goal = found.id, latest[0] if latest else "optimize" if found.sense else "first"
        else:
            unmatched.append(f"{name} {data}" if data else name)
            sense = next((row.sense for row in rows if row.sense), None)
            number = store_name(connection, name, data, sense)
            goal = "optimize" if has_objective or sense else "first"
        places[name, data] = _Place(number, goal)
    return places, unmatched


def _runs(
    connection: Connection,
    results: Mapping[int, Result],
    places: Mapping[tuple[str, str | None], _Place],
    limit: float,
) -> Iterator[Selected]:
    """A row that an earlier table had too is the same measurement, and no second sample."""
    database, repetitions, copies = driver_of(connection), Counter[object](), Counter[str]()
    settings: dict[Setting, int] = {}
    for result in results.values():
        instance_id, goal = places[result.instance, result.data]
        named = {"label": result.solver} | ({} if result.seed is None else {"seed": result.seed})
        setting = Setting(join_spec(IMPORTED, named), OWN_ORDERING, result.goal or goal)
        if setting not in settings:
            settings[setting] = setting_id(connection, setting)
        repetitions[instance_id, setting] += 1
        facts = digest([result._replace(limit=result.limit or limit), setting])
        copies[facts] += 1
        uuid = digest([facts, copies[facts]])[:32]
        if row := database.execute("SELECT id FROM measurement WHERE uuid = ?", [uuid]).fetchone():
            number = row[0]
        else:
            task = Task(
                instance_id, "", "", setting, 1, Limits(result.limit or limit, 0, 0), "", {}
            )
            outcome = _outcome(result, setting.goal, task.limits.cpu_seconds)
            number = insert_measurement(
                database, task, outcome, uuid=uuid, setting_id=settings[setting]
            )
        yield Selected(instance_id, setting, repetitions[instance_id, setting], number)


def _outcome(result: Result, goal: str, limit: float) -> Outcome:
    seconds = limit * (result.status in LIMITS) if result.seconds is None else result.seconds
    outcome = Outcome(result.status, None, seconds, wall_seconds=seconds, machine=IMPORTED)
    outcome.method, outcome.reading = Method.IMPORTED, UNKNOWN
    if result.status == Status.ERROR:
        outcome.message = f"the table says {result.said}"
    else:
        outcome.objective = result.objective
        outcome.optimal = result.optimal if goal == "optimize" else None
        outcome.solutions = result.solutions if goal == "all" else None
    outcome.counters = {name: nearest(value) or 0 for name, value in result.metrics.items()}
    for name in ("visits", "checks"):
        setattr(outcome, name, outcome.counters.pop(name, None))
    return outcome
