"""Turns a task into what an outside solver is asked."""

from pathlib import Path
from typing import cast

from generators.formats.base import UNKNOWN, FileSpec
from harness.adapters import Call, OutsideSolver
from harness.adapters.base import Goal
from harness.workers.instance_files import paths_of
from harness.workers.task import Task
from solver import Unsupported
from solver.specs.syntax import split_spec


def call_for(task: Task, solver: OutsideSolver, file_format: FileSpec, scratch: Path) -> Call:
    """Raises Unsupported."""
    goal, sense = cast(Goal, task.setting.goal), task.sense
    # Each attempt at a generated optimum, such as a ruler of one length, needs only one solution.
    goal = "first" if goal == "optimize" and not sense else goal
    generator = task.instance.partition(":")[0]
    told = _told_format(solver, generator, file_format.name)
    # An adapter for any file is told only of an objective that the suite itself speaks of.
    if told == generator == UNKNOWN and goal != "optimize":
        sense = sense if "sense" in split_spec(task.instance)[1] else None
    if goal == "all" and sense:
        raise Unsupported("given an objective, outside solvers count only the improving solutions")
    cpu, wall, memory = (int(limit) or 1 for limit in task.limits)
    facts = paths_of(task, scratch), told, goal, sense, cpu, wall, memory, folder_for(task)
    output = "xcsp3" if told == generator == UNKNOWN else file_format.output
    return Call(*facts, str(scratch / "cspbench-proof"), output)


def folder_for(task: Task) -> Path:
    """On a cluster, the suite's folder may not exist."""
    return (Path(task.folder) if Path(task.folder).is_dir() else Path.cwd()).absolute()


def _told_format(solver: OutsideSolver, generator: str, name: str) -> str:
    """An adapter for `file` takes a file whose format we have come to know as it always did."""
    names = [UNKNOWN, name] if generator == UNKNOWN else [name]
    for choice in names + [UNKNOWN] * (name not in ("xcsp3", "minizinc")):
        if solver.takes(choice):
            return choice
    raise Unsupported(f"{solver.name} takes {' and '.join(solver.formats)}, not {name}")
