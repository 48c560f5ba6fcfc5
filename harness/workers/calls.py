"""Turns a task into what an outside solver is asked."""

from pathlib import Path
from typing import cast

from harness.adapters import Call, OutsideSolver
from harness.adapters.base import Goal
from harness.workers.task import Task
from solver import Unsupported


def call_for(task: Task, paths: tuple[str, ...]) -> Call:
    files, goal = task.files, cast(Goal, task.setting.goal)
    # Each attempt at a generated optimum, such as a ruler of one length, needs only one solution.
    goal = "first" if goal == "optimize" and not task.sense else goal
    # On a cluster, the suite's folder may not exist.
    folder = Path(task.folder) if Path(task.folder).is_dir() else Path.cwd()
    cpu, wall, memory = (int(limit) or 1 for limit in task.limits)
    file_format = files.format if files else "xcsp3"
    return Call(paths, file_format, goal, task.sense, cpu, wall, memory, folder.absolute())


def require_ability(solver: OutsideSolver, call: Call) -> None:
    if call.format not in solver.formats:
        raise Unsupported(f"{solver.name} takes {' and '.join(solver.formats)}, not {call.format}")
    if call.goal == "all" and call.sense:
        raise Unsupported("given an objective, outside solvers count only the improving solutions")
