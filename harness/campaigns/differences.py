"""What a reader must be told of runs that were not all measured alike."""

import sqlite3
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import NamedTuple

from harness.identity import Setting
from harness.outcome import Method
from solver.specs.spelling import listed

_PROCESSORS = """
    SELECT machine, json_extract(environment, '$.cpu') FROM campaign
    WHERE made_by IS NULL AND NOT json_extract(environment, '$.cluster')"""


class Source(NamedTuple):
    """Where a run comes from, and how it was measured."""

    campaign_id: int
    setting: Setting
    machine: str
    build: str | None
    plugins: str | None
    method: str | None
    told: str | None
    # Of CPU seconds, wall seconds and megabytes.
    limits: tuple[float | None, ...]

    @property
    def origin(self) -> object:
        """Runs of one configuration are samples of one thing only where this is the same."""
        return self.setting.unseeded, self.machine, self.build, self.plugins


def differences(
    database: sqlite3.Connection, runs: Iterable[Source], limit: float | None
) -> Iterator[str]:
    sources = [source for source in dict.fromkeys(runs) if not source.setting.estimator]
    measured = [source for source in sources if source.method != Method.IMPORTED]
    if imported := _names(source for source in sources if source.method == Method.IMPORTED):
        yield f"Imported, so from another machine, and not checked by us: {imported}."
    processors = dict(database.execute(_PROCESSORS))

    def machine(source: Source) -> str:
        return source.machine + f", {processors.get(source.machine)}" * bool(
            processors.get(source.machine)
        )

    if said := _where(measured, machine):
        yield f"The machines differ, so times may not compare: {said}."
    yield from _of_limits(sources, limit)
    builds = defaultdict(set)
    for source in measured:
        builds[source.setting.solver if source.setting.is_outside else "our solver"].add(
            source.build
        )
    if rebuilt := [name for name, own in builds.items() if len(own) > 1]:
        yield f"There is more than one build of {listed(rebuilt)}."
    ours = {source.method for source in measured if not source.setting.is_outside}
    if Method.STORED in ours and (
        Method.READ in ours or any(s.setting.is_outside for s in sources)
    ):
        names = _names(source for source in measured if source.method == Method.STORED)
        yield f"Not always charged for reading a file, as an outside solver is: {names}."


def _of_limits(sources: Sequence[Source], limit: float | None) -> Iterator[str]:
    def limit_of(place: int, unit: str) -> Callable[[Source], str]:
        return lambda own: f"{own.limits[place]:g} {unit}" if own.limits[place] else "not known"

    longer = [source for source in sources if limit and source.limits[0] != limit]
    if longer:
        said = _where(sources, limit_of(0, "s"), always=True)
        yield f"All are scored at a time limit of {limit:g} s. Their own limits: {said}."
    if told := _names(s for s in longer if s.setting.is_outside and "seconds" in (s.told or "")):
        yield f"Told a longer limit, and may have planned by it: {told}."
    measured = [source for source in sources if source.method != Method.IMPORTED]
    if not longer and (said := _where(measured, limit_of(1, "s"))):
        yield f"The limits of wall time differ: {said}."
    if said := _where(measured, limit_of(2, "MB")):
        yield f"The memory limits differ: {said}."


def _where(sources: Iterable[Source], fact: Callable[[Source], str], always: bool = False) -> str:
    """Each value with its campaigns, or nothing if there is only one."""
    campaigns = defaultdict[str, set[int]](set)
    for source in sources:
        campaigns[fact(source)].add(source.campaign_id)
    said = (f"{value} (campaign {listed(sorted(own))})" for value, own in campaigns.items())
    return "; ".join(said) if always or len(campaigns) > 1 else ""


def _names(sources: Iterable[Source]) -> str:
    return listed(sorted({source.setting.configuration for source in sources}))
