"""Turns one [[experiment]] section into validated specs."""

import os
import re
from pathlib import Path
from typing import NamedTuple, TypeVar, cast

from generators import GENERATORS, InstanceSpec
from generators.user_code import UserCode
from harness.errors import SuiteError
from harness.extensions.command import Command
from harness.optimizing import require_growing, warn_of_ignored_length
from harness.suites.document import ExperimentSection
from harness.suites.entries import expand
from harness.suites.globbing import with_files
from harness.suites.places import Source
from solver import InputError
from solver.algorithms import ALGORITHMS, DEFAULT_ALGORITHM, AlgorithmSpec
from solver.configuration import Configuration
from solver.estimators import ESTIMATORS, EstimatorSpec
from solver.orderings import DEFAULT_ORDERING, ORDERINGS, OrderingSpec
from solver.specs import Registry, Spec

S = TypeVar("S", bound=Spec)


class Experiment(NamedTuple):
    goal: str
    # With the place in the file where each was named.
    instances: dict[InstanceSpec, str]
    algorithms: list[AlgorithmSpec]
    orderings: list[OrderingSpec]
    estimators: list[EstimatorSpec]


def read_experiment(
    source: Source, index: int, section: ExperimentSection, full: bool
) -> Experiment:
    def specs(key: str, registry: Registry[S]) -> dict[S, str]:
        found: dict[S, str] = {}
        finder = source.finder("experiment", index, key)
        for entry in getattr(section, key):
            finder.seek(str(entry.get("name", "") if isinstance(entry, dict) else entry))
            try:
                for spec in expand(entry, registry):
                    found |= dict.fromkeys(_resolved(spec, source.path.parent), finder.place())
            except InputError as error:
                for unknown in re.findall(r"unknown key '(\w+)'", str(error)):
                    if isinstance(entry, dict):
                        finder.seek(unknown)
                raise SuiteError(f"{finder.place()}: {error}") from None
        return found

    if section.goal == "optimize" and section.estimators:
        place = source.finder("experiment", index, "estimators").place()
        raise SuiteError(f'{place}: estimators need fixed instances, so not goal = "optimize"')
    instances = specs(_instances_key(section, full), GENERATORS)
    estimators = list(specs("estimators", ESTIMATORS))
    default = Configuration.parse(DEFAULT_ALGORITHM, DEFAULT_ORDERING)
    if estimators:
        default = estimators[0].configuration(None, None)
    return Experiment(
        section.goal,
        _first_attempts(instances, source) if section.goal == "optimize" else instances,
        list(specs("algorithms", ALGORITHMS)) or [default.algorithm],
        list(specs("orderings", ORDERINGS)) or [default.ordering],
        estimators,
    )


def _instances_key(section: ExperimentSection, full: bool) -> str:
    if section.stand_ins and not os.environ.get("CSPBENCH_DATA"):
        return "stand_ins"
    return "full_instances" if full and section.full_instances else "instances"


def _resolved(spec: S, folder: Path) -> list[S]:
    """Checks what a spec names outside the suite, and expands its patterns of files."""
    if isinstance(spec, UserCode):
        spec.load(folder)
    elif isinstance(spec, Command):
        spec.require_program(folder)
        spec.warn_of_unknown_placeholders()
    return cast(list[S], with_files(spec, folder)) if isinstance(spec, InstanceSpec) else [spec]


def _first_attempts(instances: dict[InstanceSpec, str], source: Source) -> dict[InstanceSpec, str]:
    attempts: dict[InstanceSpec, str] = {}
    for spec, place in instances.items():
        try:
            growing = require_growing(spec)
            warn_of_ignored_length(growing)
            attempts[growing.first_attempt(source.path.parent)] = place
        except InputError as error:
            raise SuiteError(f"{place}: {error}") from None
    return attempts
