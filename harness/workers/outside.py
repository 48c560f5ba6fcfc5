"""Runs an outside solver inside a run's process tree, and verifies what it says."""

import os
import resource
import select
import subprocess
import sys
import time
from collections.abc import Iterator
from pathlib import Path

from generators import family_fault
from generators.xcsp3.writing import xcsp3_lines
from harness.extensions.command import Command
from harness.workers.competition_format import Answer
from harness.workers.task import Outcome, Task, failure
from solver import InputError, Problem
from solver.model.checker import find_violation
from solver.watching import Progress, Watcher

# Time for a wrapper's filter, such as tee, to pass on the last of the output.
_QUIET_SECONDS = 0.2


def run_outside(
    command: Command, problem: Problem, task: Task, scratch: Path, watcher: Watcher
) -> Outcome:
    """Writing the file is set-up; `cpu_seconds` is all of the outside program's time."""
    started, instance = time.process_time(), scratch / "instance.xml"
    with instance.open("w", encoding="utf-8") as file:
        file.writelines(xcsp3_lines(problem))
    setup_seconds = time.process_time() - started
    watcher(Progress(setup_seconds=setup_seconds))
    limits = {name: int(limit) or 1 for name, limit in task.limits._asdict().items()}
    launched = time.monotonic()
    answer, code = _converse(command.arguments(instance=instance, **limits), task.folder)
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    times = {"setup_seconds": setup_seconds, "cpu_seconds": usage.ru_utime + usage.ru_stime}
    # A solver that is told a limit may count it on either clock.
    spent = max(times["cpu_seconds"], time.monotonic() - launched)
    if answer.verdict == "UNKNOWN" and spent >= min(limits["cpu_seconds"], limits["wall_seconds"]):
        return times | {"status": "timeout", "message": "gave up at its time limit"}
    return times | _judge(answer, code, problem, task.setting.goal)


def _converse(arguments: list[str], folder: str) -> tuple[Answer, int]:
    answer = Answer()
    try:
        # On a cluster, the suite's folder may not exist.
        where = folder if Path(folder).is_dir() else None
        solver = subprocess.Popen(arguments, cwd=where, stdout=subprocess.PIPE)
    except OSError as error:
        raise InputError(f"cannot run {arguments[0]!r}: {error.strerror}") from None
    with solver:
        for data in _output(solver, answer):
            sys.stdout.buffer.write(data)
            sys.stdout.flush()
            answer.feed(data)
    answer.feed(b"\n")
    return answer, solver.returncode


def _output(solver: subprocess.Popen[bytes], answer: Answer) -> Iterator[bytes]:
    """Also ends once it has answered and exited: what it leaves behind may hold the pipe open."""
    assert solver.stdout
    pipe = solver.stdout.fileno()
    while True:
        is_done = answer.verdict is not None and solver.poll() is not None
        if select.select([pipe], [], [], _QUIET_SECONDS)[0]:
            if not (data := os.read(pipe, 1 << 16)):
                return
            yield data
        elif is_done:
            return


def _judge(answer: Answer, code: int, problem: Problem, goal: str) -> Outcome:
    if code < 0:
        return failure(f"the outside solver was killed by signal {-code}")
    if answer.verdict == "UNSATISFIABLE":
        return {"status": "unsat", "solutions": 0}
    if answer.verdict not in ("SATISFIABLE", "OPTIMUM FOUND"):
        said = f"said {answer.verdict!r}" if answer.verdict else "printed no `s` line"
        return failure(f"the outside solver {said}, and exited with code {code}")
    try:
        values = answer.values(problem)
        fault = find_violation(problem, values) or family_fault(problem, problem.named(values))
    except InputError as error:
        fault = str(error)
    if fault:
        return failure(f"wrong answer: {fault}") | {"verified": False}
    outcome = {"status": "sat", "solution": problem.named(values), "verified": True}
    if goal != "all":
        return outcome | {"solutions": 1}
    if answer.is_complete and answer.count is not None:
        return outcome | {"solutions": answer.count}
    return outcome | {"message": "the outside solver did not say that it counted all solutions"}
