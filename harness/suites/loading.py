"""Reads a suite file, or a built-in suite, and validates every name in it."""

import os
import tomllib
from collections.abc import Sequence
from pathlib import Path
from typing import Any, NamedTuple, TypeVar

from pydantic import ValidationError
from pydantic_core import ErrorDetails

import harness.extensions  # noqa: F401
from generators.text_files import locate, read_text
from harness.adapters.plugins import Plugins
from harness.errors import SuiteError
from harness.git import refusal, state_of, top_of
from harness.suites.document import (
    ExperimentSection,
    GateSection,
    LimitsSection,
    Section,
    SeriesDocument,
    SuiteDocument,
)
from harness.suites.experiments import Experiment, read_experiment, require_distinct_names
from harness.suites.gate import Gate
from harness.suites.known import KnownRow, read_known
from harness.suites.places import Source
from harness.suites.plan import Counting
from harness.workers.task import Limits, usual_wall_seconds
from solver import InputError, SpecError
from solver.specs.spelling import explain, first_mistake, nearest

D = TypeVar("D", bound=Section)
BUILT_IN = Path(__file__).parent / "built_in"
# Unless the suite says, counting a run may take this many times its CPU limit.
COUNTING_ALLOWANCE = 50
_SECTIONS: dict[str | int, tuple[str, type[Section]]] = {
    "": ("at the top", SuiteDocument),
    "limits": ("under [limits]", LimitsSection),
    "full_limits": ("under [full_limits]", LimitsSection),
    "gate": ("under [gate]", GateSection),
    "experiment": ("under [[experiment]]", ExperimentSection),
}


class Suite(NamedTuple):
    name: str
    folder: Path
    repetitions: int
    limits: Limits
    experiments: list[Experiment]
    repository: Path | None
    plugins: dict[str, str]
    # What {checkout} stands for outside a `versus`, and the command that builds it.
    checkout: Path | None = None
    build: list[str] = []  # noqa: RUF012
    known: Sequence[KnownRow] = ()
    instructions: Counting | None = None
    logs: bool = False
    reuse: bool = False
    gate: Gate = Gate()
    # No part of a plan, since a database is given away, and this may hold a secret.
    notify: Sequence[str] = ()


class Series(NamedTuple):
    suites: list[Suite]
    # Runs at a time, unless the command says.
    jobs: int = 1


def built_in_suites() -> dict[str, Path]:
    return {path.stem: path for path in sorted(BUILT_IN.glob("*.toml"))}


def load_series(name: str, full: bool = False) -> Series:
    """The suites that a series names, or else the one suite."""
    path = _find(name)
    source = Source(path, read_text(path))
    if "suites" not in _parse(source):
        return Series([load_suite(name, full)])
    document = _validate(source, SeriesDocument)
    members = (str(path.parent / m) if (path.parent / m).is_file() else m for m in document.suites)
    suites = [load_suite(member, full) for member in members]
    return Series(suites, min(document.jobs, os.cpu_count() or 1))


def load_suite(name: str, full: bool = False) -> Suite:
    path = _find(name)
    source = Source(path, read_text(path))
    if "suites" in _parse(source):
        raise SuiteError(
            f"{name} is a series of suites, which only `run` takes, and not within another"
        )
    document = _validate(source, SuiteDocument)
    plugins = _plugins(source, document.plugins)
    experiments = [
        read_experiment(source, index, document, full, plugins)
        for index in range(len(document.experiment))
    ]
    require_distinct_names(experiments)
    section = (full and document.full_limits) or document.limits
    repository = locate(document.repository, path.parent).resolve() if document.repository else None
    if repository and not state_of(repository):
        cause = refusal(repository) or f"{repository} is not a git checkout with a commit"
        raise SuiteError(f"{source.finder('repository').place()}: {cause}")
    checkout, solvers = repository, (s for e in experiments for s in e.outside_solvers())
    if not checkout and (document.build or any(solver.awaits_build(()) for solver in solvers)):
        checkout = top_of(path.parent) or path.parent.resolve()
    title = document.name or path.stem
    facts = title, path.parent, document.repetitions, _limits(section), experiments, repository
    known = _known(source, document.known)
    counting = _counting(source, document.instructions, section)
    gate = Gate(
        float(document.gate.tolerance), document.gate.judge == "total", document.gate.exempt
    )
    wishes = counting, document.logs, document.reuse, gate, document.gate.notify
    return Suite(*facts, plugins.sources, checkout, document.build, known, *wishes)


def _counting(source: Source, wanted: object, limits: LimitsSection) -> Counting | None:
    if not (isinstance(wanted, bool) or str(wanted).lower() == "auto"):
        place = source.finder("instructions").place()
        raise SuiteError(f'{place}: instructions must be true, false or "auto", not {wanted!r}')
    seconds = limits.instructions_seconds or COUNTING_ALLOWANCE * limits.cpu_seconds
    return Counting(float(seconds), wanted is True) if wanted else None


def _known(source: Source, given: str | list[str]) -> list[KnownRow]:
    files = [given] if isinstance(given, str) else given
    try:
        return [row for f in files for row in read_known(locate(f, source.path.parent), f)]
    except InputError as error:
        raise SuiteError(f"{source.finder('known').place()}: {error}") from None


def _plugins(source: Source, files: list[str]) -> Plugins:
    folder = source.path.parent.absolute()
    try:
        return Plugins({file: read_text(locate(file, folder)) for file in files}, folder)
    except InputError as error:
        raise SuiteError(f"{source.finder('plugins').place()}: {error}") from None


def _find(name: str) -> Path:
    path = Path(name)
    if path.exists() and not path.is_dir():
        return path
    if name in built_in_suites():
        return built_in_suites()[name]
    choices = [*built_in_suites(), *map(str, sorted(path.parent.glob("*.toml")))]
    raise SuiteError(f"{name}: no such file or built-in suite; {nearest(name, choices)}")


def _parse(source: Source) -> Any:
    try:
        return _fold_case(tomllib.loads(source.text))
    except (tomllib.TOMLDecodeError, SpecError) as error:
        raise SuiteError(f"{source.path}: not valid TOML: {error}") from None
    except RecursionError:
        raise SuiteError(f"{source.path}: nested too deeply") from None


def _validate(source: Source, kind: type[D]) -> D:
    try:
        return kind.model_validate(_parse(source))
    except ValidationError as error:
        mistake = first_mistake(error)
        raise SuiteError(f"{source.finder(*mistake['loc']).place()}: {_cause(mistake)}") from None


def _cause(mistake: ErrorDetails) -> str:
    location = mistake["loc"]
    if location == ("experiment",):
        return "a suite needs one or more [[experiment]] sections, in double brackets"
    if location[:1] == ("known",):
        return 'known must be a file in quotes, as in "known.csv", or a list of them'
    if location[:1] == ("build",):
        return 'build must be a list of arguments in quotes, as in ["make", "-j2"]'
    if location[:2] == ("gate", "notify"):
        return 'notify must be a list of arguments in quotes, as in ["mail", "team"]'
    if location[:2] == ("gate", "tolerance"):
        return "tolerance must be a share from 0 to below 1, as in 0.02 for 2%"
    for home, section in _SECTIONS.values() if mistake["type"] == "extra_forbidden" else ():
        if location[-1] in section.model_fields:
            return f"{location[-1]!r} belongs {home}"
    _, owner = _SECTIONS.get(location[0] if len(location) > 1 else "", _SECTIONS[""])
    return explain(mistake, owner.model_fields)


def _fold_case(value: Any, key: str = "") -> Any:
    if isinstance(value, dict):
        if len({name.lower() for name in value}) < len(value):
            raise SpecError(f"a key is given twice among {', '.join(value)}")
        return {name.lower(): _fold_case(item, name.lower()) for name, item in value.items()}
    if isinstance(value, list):
        return [_fold_case(item) for item in value]
    return value.lower() if key in ("goal", "judge") and isinstance(value, str) else value


def _limits(section: LimitsSection) -> Limits:
    wall_seconds = section.wall_seconds or usual_wall_seconds(section.cpu_seconds)
    return Limits(float(section.cpu_seconds), float(wall_seconds), float(section.memory_mb))
