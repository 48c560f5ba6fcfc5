"""Matches the rows of a table with instances: by spec, or by the name of a file."""

import json
import logging
import os
import sqlite3
from collections import defaultdict
from collections.abc import Mapping, Sequence
from contextlib import suppress
from itertools import combinations
from pathlib import Path, PurePosixPath
from typing import NamedTuple

from generators import GENERATORS, InstanceSpec
from generators.formats.base import unpacked_name
from generators.text_files import locate
from harness.errors import SuiteError
from harness.identity import IMPORTED, InstanceKey, problem_of
from harness.store.instances import StagedInstance
from harness.suites.known import KnownRow
from harness.suites.plan import Known
from solver import InputError
from solver.specs import Registry
from solver.specs.spelling import counted, listed

log = logging.getLogger(__name__)
_STORED = f"""
    SELECT spec, content_hash, file_hash, generator, parameters, id, sense FROM instance
    WHERE generator != '{IMPORTED}' ORDER BY recency, id"""


class _File(NamedTuple):
    written: PurePosixPath
    place: Path


class Name(NamedTuple):
    """A spec or a file's name, and any data file's; its table's folder, and its place there."""

    name: str
    data: str | None
    folder: Path
    source: str


class Nameable(NamedTuple):
    key: InstanceKey
    # As its spec has them.
    paths: list[str]
    id: int = 0
    sense: str | None = None


class _Candidate(NamedTuple):
    key: InstanceKey
    files: list[_File]


def stored_instances(database: sqlite3.Connection) -> list[Nameable]:
    """What each spec last had, the latest first."""
    rows = {row[0]: row for row in database.execute(_STORED)}
    return [
        Nameable(InstanceKey(*key), _paths(json.loads(parameters), generator), number, sense)
        for *key, generator, parameters, number, sense in sorted(
            rows.values(), key=lambda row: -row[5]
        )
    ]


def match_known(
    rows: Sequence[KnownRow],
    instances: Sequence[StagedInstance],
    registry: Registry[InstanceSpec],
    folder: Path,
) -> list[Known]:
    """Raises SuiteError for a name that fits several problems, and for rows that disagree."""
    nameable = [
        Nameable(own.key, _paths(own.spec.parameters(), own.spec.name, registry))
        for own in instances
        if not isinstance(own.spec, str)
    ]
    matcher, known, unmatched = Matcher(nameable, folder, registry), list[Known](), []
    for row in rows:
        # An objective is then about the shortest length, and anything else about one length.
        name = Name(row.name, row.data, row.folder, row.source)
        specs = matcher.specs_for(name, is_shortest=row.claim.objective is not None)
        known += [Known(spec, row.source, row.claim) for spec in specs]
        unmatched += [row.data or row.name] * (not specs)
    if unmatched:
        names = listed(unmatched)
        log.warning(
            "Known answers for no instance here: %s (%s)", counted(len(unmatched), "row"), names
        )
    _require_agreement(known, {staged.key.spec: staged for staged in instances})
    return known


def _require_agreement(known: list[Known], instances: dict[str, StagedInstance]) -> None:
    by_problem = defaultdict(list)
    for row in known:
        staged = instances.get(row.spec)
        by_problem[(staged.key.content, staged.sense) if staged else (row.spec, "minimize")].append(
            row
        )
    for (_, sense), rows in by_problem.items():
        for one, other in combinations(rows, 2):
            if one.claim.contradicts(other.claim, sense):
                said = f"{one.source} says {one.claim}, but {other.source} says {other.claim}"
                raise SuiteError(f"of {one.spec}, {said}")


class Matcher:
    def __init__(
        self,
        instances: Sequence[Nameable],
        folder: Path,
        registry: Registry[InstanceSpec] = GENERATORS,
    ) -> None:
        self._registry, self._folder = registry, folder
        self._specs = {instance.key.spec for instance in instances}
        self._problems = {problem_of(spec)[0] for spec in self._specs}
        self._by_name = defaultdict[str, list[_Candidate]](list)
        for instance in instances:
            candidate = _Candidate(instance.key, [_file(path, folder) for path in instance.paths])
            for name in {n.lower() for file in candidate.files for n in _names(file.written.name)}:
                self._by_name[name].append(candidate)

    def specs_for(self, row: Name, is_shortest: bool = False) -> list[str]:
        """Raises SuiteError for a name that fits several problems."""
        if row.name in self._specs:
            return [row.name]
        if self._registry.get(row.name.partition(":")[0]) and "=" in row.name:
            with suppress(InputError):
                spec = str(self._registry.parse(row.name))
                if spec in self._specs or problem_of(spec)[0] in self._problems:
                    return [spec]
        named = _path(row.data or row.name)
        fits = [(self._fit(row, c), c) for c in self._by_name[unpacked_name(named.name).lower()]]
        closest = max((fit for fit, _ in fits), default=())
        best = [candidate for fit, candidate in fits if fit and fit == closest]
        specs = {problem_of(c.key.spec)[0] if is_shortest else c.key.spec: c for c in best}
        if len({candidate.key.content for candidate in specs.values()}) > 1:
            first, second, *_ = specs
            raise SuiteError(f"{row.source} fits both {first} and {second}; name more of its path")
        return list(specs)

    def _fit(self, row: Name, candidate: _Candidate) -> tuple[int, ...]:
        """Empty if it is not the row's instance, and otherwise larger for a closer fit."""
        first, *others = candidate.files
        if row.data is None:
            # With a model and its data, one name is the data's before it is the model's.
            fits = [
                (self._closeness(row.name, file, row), n) for n, file in enumerate(candidate.files)
            ]
            is_alone = not others
            return (max(fits)[0], is_alone or max(fits)[1] > 0) if max(fits)[0] else ()
        pairs = list(zip((row.name, row.data), (first, *others), strict=False))
        closeness = min(self._closeness(name, file, row) for name, file in pairs)
        return (closeness,) if closeness and bool(row.data) == bool(others) else ()

    def _closeness(self, name: str, file: _File, row: Name) -> int:
        named, own = _path(name), _names(file.written.name)
        if unpacked_name(named.name).lower() not in map(str.lower, own):
            return 0
        for base in (row.folder, self._folder):
            if (place := base / named).is_file() and _is_same_file(place, file.place):
                return 3
        # Whichever has fewer folders must have the other's last ones.
        folders, written = named.parent.parts, file.written.parent.parts
        if not (_ends(file.place.parent.parts, folders) or _ends(folders, written)):
            return 0
        # A row that names a file of its own is not about another of that name.
        if (
            folders
            and (row.folder / named).is_file()
            and not _ends(file.place.parent.parts, folders)
        ):
            return 0
        return 1 + (unpacked_name(named.name) in own)


def _paths(
    parameters: Mapping[str, object], generator: str, registry: Registry[InstanceSpec] = GENERATORS
) -> list[str]:
    # A plugin's format is not known here, but has a `file` like any other.
    keys = (registry.get(generator) or InstanceSpec).path_keys
    usual = ("file", "path", "grid", "model", "data")
    return [str(parameters[key]) for key in usual if key in keys and parameters.get(key)]


def _file(path: str, folder: Path) -> _File:
    place = folder / path
    # One that was stored elsewhere may have a variable that is not set here.
    with suppress(InputError):
        place = locate(path, folder)
    return _File(_path(path), Path(os.path.abspath(place)))  # noqa: PTH100


def _path(text: str) -> PurePosixPath:
    return PurePosixPath(text.replace("\\", "/"))


def _names(name: str) -> list[str]:
    """With its ending, and without."""
    names = [unpacked_name(name)]
    while (path := PurePosixPath(names[-1])).suffix[1:2].isalpha():
        names.append(path.stem)
    return names


def _ends(parts: tuple[str, ...], last: tuple[str, ...]) -> bool:
    return parts[len(parts) - len(last) :] == last


def _is_same_file(one: Path, other: Path) -> bool:
    return other.is_file() and one.samefile(other)
