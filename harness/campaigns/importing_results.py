"""Stores a table of results as a campaign. All that it says is only claimed."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import NamedTuple

from sqlalchemy import Connection

from generators.formats.base import UNKNOWN, unpacked_name
from generators.text_files import FileError
from harness.campaigns.matching import Matcher, Name, stored_instances
from harness.campaigns.result_tables import Result
from harness.identity import IMPORTED, OWN_ORDERING, Entry, Setting, digest, ranked_problem, without
from harness.judge import GRACE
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

_ENDING = re.compile(r"\.[A-Za-z]\w*$")
# As our own tables name a configuration whose instances' parameter is compared.
_COMPARED = re.compile(r" \[(\w+)=.*\]$")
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
    spec: str
    sense: str | None


def limit_of(
    results: Mapping[int, Result], given: float | None, path: Path
) -> tuple[float, list[str]]:
    """The one to score at, and what is to be said of it. Raises FileError."""
    stated = {result.limit for result in results.values() if result.limit}
    if given and stated and given > min(stated):
        raise FileError(f"it has a limit of {min(stated):g} s, which --limit cannot lengthen", path)
    shown = _shown_by_timeouts([result for result in results.values() if not result.limit])
    limit, notes = given or min([*stated, *shown.values()], default=0), []
    if not limit and any(result.status not in FINISHED for result in results.values()):
        raise FileError(
            "unsolved runs are scored by the time limit; give --limit or a column `limit`", path
        )
    if limit and not (given or limit in stated):
        notes.append(
            f"The table gives no limit, so it is taken to be {limit:g} s, as timeouts had."
        )
    if longer := stated - {limit} | {own for own in shown.values() if own > GRACE * limit}:
        limits = listed(f"{own:g}" for own in sorted(longer))
        notes.append(f"Some runs had limits of {limits} s; all are scored at {limit:g} s.")
    if early := [f"{solver} at {own:g} s" for solver, own in shown.items() if GRACE * own < limit]:
        notes.append(f"Timed out well before the limit of {limit:g} s: {listed(early)}.")
    return limit, notes


def _shown_by_timeouts(results: list[Result]) -> dict[str, float]:
    """Each solver's limit. A run is stopped a little after it, and one that gave up shows none."""
    stops, longest = defaultdict(list), defaultdict[str, float](float)
    for result in (result for result in results if result.seconds):
        if result.status == Status.TIMEOUT and result.said.startswith("t"):
            stops[result.solver].append(result.seconds or 0)
        elif result.status in FINISHED:
            longest[result.solver] = max(longest[result.solver], result.seconds or 0)
    return {
        solver: max(longest[solver], min(stop for stop in own if GRACE * stop >= max(own)))
        for solver, own in stops.items()
    }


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
    places, unmatched, spelling = {}, [], _one_spelling([name for name, _ in lines])
    optimized = {(spelling[r.instance], r.data) for r in results.values() if r.optimal is not None}
    senses = {(spelling[r.instance], r.data): r.sense for r in results.values() if r.sense}
    for (name, data), own in lines.items():
        source = f"line {own[0]} of {path}"
        specs = matcher.specs_for(Name(name, data, path.parent, source))
        has_objective = (spelling[name], data) in optimized
        if found := next((ids[spec] for spec in specs if spec in ids), None):
            latest = database.execute(_LATEST_GOAL, [found.id]).fetchone()
            number, spec, sense = found.id, found.key.spec, found.sense
            is_free = not latest or (sense and has_objective)
            goal = ("optimize" if sense else "first") if is_free else latest[0]
        else:
            unmatched.append(spec := f"{spelling[name]} {data}" if data else spelling[name])
            sense = senses.get((spelling[name], data))
            number = store_name(connection, spelling[name], data, sense)
            goal = "optimize" if has_objective or sense else "first"
        places[name, data] = _Place(number, goal, spec, sense)
    return places, list(dict.fromkeys(unmatched))


def _one_spelling(names: list[str]) -> dict[str, str]:
    """A file with its ending or without, in any letter case, is one, unless two endings meet."""
    alike = defaultdict(list)
    for name in names:
        alike[_ENDING.sub("", unpacked_name(name)).lower()].append(name)
    return {
        name: name
        if len({unpacked_name(n).lower() for n in own} - {stem}) > 1
        else max(own, key=len)
        for stem, own in alike.items()
        for name in own
    }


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
        instance_id, goal, spec, sense = places[result.instance, result.data]
        named = {"label": result.solver} | ({} if result.seed is None else {"seed": result.seed})
        setting = Setting(join_spec(IMPORTED, named), OWN_ORDERING, result.goal or goal)
        if setting not in settings:
            settings[setting] = setting_id(connection, setting)
        repetitions[instance_id, setting] += 1
        outcome = _outcome(result, setting.goal, result.limit or limit)
        facts = digest([result, outcome.cpu_seconds, setting])
        copies[facts] += 1
        uuid = digest([facts, copies[facts]])[:32]
        if row := database.execute("SELECT id FROM measurement WHERE uuid = ?", [uuid]).fetchone():
            number = row[0]
        else:
            own_limit = result.limit or outcome.cpu_seconds * (result.status == Status.TIMEOUT)
            task = Task(instance_id, "", "", setting, 1, Limits(own_limit, 0, 0), "", {})
            number = insert_measurement(
                database, task, outcome, uuid=uuid, setting_id=settings[setting]
            )
        compared, problem = (
            _COMPARED.search(result.solver),
            ranked_problem(spec, setting.goal, sense),
        )
        entry = Entry(without(problem, compared[1])) if compared else Entry()
        yield Selected(instance_id, setting, repetitions[instance_id, setting], number, entry)


def _outcome(result: Result, goal: str, limit: float) -> Outcome:
    seconds = limit * (result.status in LIMITS) if result.seconds is None else result.seconds
    outcome = Outcome(result.status, None, seconds, wall_seconds=seconds, machine=IMPORTED)
    outcome.method, outcome.reading = Method.IMPORTED, UNKNOWN
    if result.status == Status.ERROR:
        outcome.message = f"the table says {result.said}"
        outcome.contradiction = outcome.message if result.said in ("wrong", "refuted") else None
    else:
        outcome.objective = result.objective
        outcome.optimal = result.optimal if goal == "optimize" else None
        outcome.solutions = result.solutions if goal == "all" else None
    outcome.counters = {name: nearest(value) or 0 for name, value in result.metrics.items()}
    for name in ("visits", "checks"):
        setattr(outcome, name, outcome.counters.pop(name, None))
    return outcome
