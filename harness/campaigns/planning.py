"""Generates a suite's instances, and checks that everything asked of them can run."""

import logging
from collections import defaultdict
from collections.abc import Callable
from itertools import product

from generators import InstanceSpec
from generators.base import GrowingSpec
from generators.blaming import blaming
from generators.formats.base import FileSpec
from generators.formats.unknown import AnyFile
from harness.adapters.plugins import Plugins
from harness.campaigns.matching import match_known
from harness.errors import SuiteError
from harness.identity import problem_of
from harness.store.instances import StagedInstance, Staging, gather
from harness.suites.experiments import Experiment, users_code_in
from harness.suites.gate import fits
from harness.suites.loading import Suite
from harness.suites.plan import Block, Plan
from solver import InputError, Problem
from solver.configuration import Configuration
from solver.specs import Registry
from solver.specs.syntax import spell_value

log = logging.getLogger(__name__)


def instances_of(suite: Suite) -> dict[InstanceSpec, str]:
    return {spec: place for e in suite.experiments for spec, place in e.instances.items()}


def make_plan(suite: Suite, staged: Staging, on_generated: Callable[[], None]) -> Plan:
    sources = {
        str(spec): (code.file, code.source(suite.folder))
        for e in suite.experiments
        for spec in (*e.instances, *e.algorithms, *e.orderings, *e.estimators)
        if (code := users_code_in(spec))
    }
    stored, formats = {}, Plugins(suite.plugins, suite.folder.absolute()).instances
    for spec, place in instances_of(suite).items():
        try:
            stored[spec] = _stage(spec, suite, staged, formats)
        except InputError as error:
            raise SuiteError(f"{place}: {error}") from None
        on_generated()
    blocks = [block for e in suite.experiments for block in _blocks(e, stored)]
    for pattern in suite.gate.exempt:
        if not any(fits(str(spec), pattern) for spec in stored):
            log.warning("the gate exempts %r, which fits no instance", pattern)
    folder = str(suite.folder.absolute())
    is_users = sources or suite.plugins or any(e.outside_solvers() for e in suite.experiments)
    repository = str(suite.repository) if suite.repository else folder if is_users else None
    facts = suite.name, suite.repetitions, suite.limits
    checkout = str(suite.checkout) if suite.checkout else None
    return Plan(
        *facts,
        blocks,
        folder,
        sources,
        repository or checkout,
        {},
        suite.plugins,
        checkout,
        suite.build,
        match_known(suite.known, [*stored.values()], formats, suite.folder),
        suite.instructions,
        suite.logs,
        _compared(suite),
        suite.gate,
    )


def _compared(suite: Suite) -> dict[str, tuple[str, str]]:
    return {
        problem_of(str(spec))[0]: (key, spell_value(spec.parameters()[key]))
        for experiment in suite.experiments
        if (key := experiment.compare)
        for spec in experiment.instances
    }


def _stage(
    spec: InstanceSpec, suite: Suite, staged: Staging, formats: Registry[InstanceSpec]
) -> StagedInstance:
    with blaming(*suite.plugins, surely=False):
        gathered = gather(spec, suite.folder, formats)
    stored = staged.add(spec, *gathered)
    try:
        for experiment in (e for e in suite.experiments if spec in e.instances):
            _goal(experiment, stored)
            if gathered.problem:
                _require_fit(experiment, gathered.problem)
            for solver in experiment.outside_solvers():
                is_ready = not solver.awaits_build(suite.build)
                if isinstance(spec, FileSpec) and spec.name in solver.formats and is_ready:
                    with blaming(*suite.plugins, surely=False):
                        solver.check_instance(spec.paths(suite.folder), suite.folder.absolute())
    except InputError as error:
        raise SuiteError(f"instance {str(spec)!r}: {error}") from None
    return stored


def _goal(experiment: Experiment, stored: StagedInstance) -> str:
    sense = stored.sense
    if experiment.goal == "optimize" and not (sense or isinstance(stored.spec, GrowingSpec)):
        hint = "give its sense" if isinstance(stored.spec, AnyFile) else "leave out goal"
        raise SuiteError(f"it has no objective to optimize; {hint}")
    # Its goal is part of its history, so an objective that the suite does not name changes nothing.
    sense = stored.spec.sense if isinstance(stored.spec, AnyFile) else sense
    return experiment.goal or ("optimize" if sense else "first")


def _require_fit(experiment: Experiment, problem: Problem) -> None:
    for algorithm in experiment.our_algorithms():
        algorithm.require_fit(problem)
        for ordering, estimator in product(experiment.orderings, experiment.estimators):
            estimator.require_fit(problem, Configuration(algorithm, ordering))


def _blocks(experiment: Experiment, stored: dict[InstanceSpec, StagedInstance]) -> list[Block]:
    by_goal = defaultdict(list)
    for spec in experiment.instances:
        by_goal[_goal(experiment, stored[spec])].append(stored[spec].key)
    return [Block(keys, experiment.settings(goal)) for goal, keys in by_goal.items()]
