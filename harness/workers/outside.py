"""One run of an outside solver, as its attendant makes it. Only the solver is measured."""

import math
import os
import shlex
import signal
import time
from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from pathlib import Path

from generators.blaming import blaming
from harness.adapters import Call, OutsideSolver
from harness.adapters.plugins import Plugins
from harness.outcome import Method, Outcome
from harness.workers.calls import call_for, require_ability
from harness.workers.conclusions import Exit, conclude
from harness.workers.instance_files import InstanceFiles
from harness.workers.launching import launch
from harness.workers.system import adopt_orphans, pin, thread_variables
from harness.workers.task import Task
from harness.workers.transcript import Transcript
from harness.workers.watchdog import GRACE_SECONDS, Breach, Watchdog, Watched
from solver import Unsupported

# Time for a wrapper's filter, such as tee, to pass on the last of the output.
_QUIET_SECONDS = 0.2
# Waking for each small write would slow the solver, which may share our processor.
_GATHER_SECONDS = 0.001


def run_outside(task: Task, blobs: Mapping[str, bytes], scratch: Path, may_repeat: bool) -> Outcome:
    solver = Plugins(task.plugins).outside_solver(task.setting.algorithm)
    if task.build and task.build.checkout:
        solver = solver.in_checkout(task.build.checkout)
    files = InstanceFiles(task, blobs, scratch)
    call = call_for(task, files.paths)
    with blaming(*task.plugins, surely=False):
        try:
            require_ability(solver, call)
            files.write()
            outcome = _measure(solver, call, task, files, may_repeat)
        except Unsupported as error:
            outcome = Outcome("unsupported", str(error))
        # Looked at afterwards, so that a change during the run is noticed too.
        build = task.build if task.build and task.build.is_current() else solver.build(call.folder)
    return replace(outcome, solver_build=build.name, method=Method.OUTSIDE)


def _measure(
    solver: OutsideSolver, call: Call, task: Task, files: InstanceFiles, may_repeat: bool
) -> Outcome:
    command = solver.command(call)
    adopt_orphans()
    pin(os.getpid(), task.processors.own[: solver.cores])
    # A shell starts a background job with SIGINT ignored, and the solver would inherit that.
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    watchdog, run = Watchdog(task.limits, may_repeat), _Solver(solver, call, command)
    pin(os.getpid(), task.processors.spare)
    breach, wall_seconds = watchdog.follow(run)
    tree, limit = run.tree, _limit_given(solver, call, command)
    end = Exit(
        breach,
        tree.exit_status or 0,
        tree.cpu_seconds,
        wall_seconds,
        task.limits.cpu_seconds,
        limit,
    )
    answer = run.transcript.finish(tree.cpu_seconds, breach is not None, end.status)
    outcome = conclude(answer, call, end, partial(files.check, solver=solver, call=call))
    setup_seconds = min(answer.setup_seconds, tree.cpu_seconds)
    return replace(
        outcome,
        cpu_seconds=tree.cpu_seconds - setup_seconds,
        setup_seconds=setup_seconds,
        wall_seconds=wall_seconds,
        peak_memory_mb=tree.peak_bytes / 2**20 or None,
        output=run.transcript.ends.text(),
        command=shlex.join(command).encode(errors="backslashreplace").decode(),
    )


def _limit_given(solver: OutsideSolver, call: Call, command: list[str]) -> float:
    """The least time limit that its command depends on."""
    changed = (
        (call.cpu_seconds, call._replace(cpu_seconds=call.cpu_seconds + 1)),
        (call.wall_seconds, call._replace(wall_seconds=call.wall_seconds + 1)),
    )
    return min((s for s, other in changed if solver.command(other) != command), default=math.inf)


class _Solver(Watched):
    def __init__(self, solver: OutsideSolver, call: Call, command: list[str]) -> None:
        self._solver, self._is_stopping = solver, False
        self._sampled_at = self._heard_at = 0.0
        self.transcript = Transcript(solver, call, self._recent_cpu_seconds)
        environment = os.environ | thread_variables(solver.cores)
        tree, self._output, errors = launch(command, call.folder, environment)
        super().__init__(
            tree, {self._output: self._hear, errors: partial(self.transcript.add, is_error=True)}
        )

    def _hear(self, data: bytes) -> None:
        self.transcript.add(data, is_error=False)
        previous, self._heard_at = self._heard_at, time.monotonic()
        if len(data) < 1 << 16 and self._heard_at - previous < _GATHER_SECONDS:
            time.sleep(_GATHER_SECONDS)

    def _recent_cpu_seconds(self) -> float:
        if time.monotonic() - self._sampled_at > _GATHER_SECONDS:
            self.tree.sample_cpu()
            self._sampled_at = time.monotonic()
        return self.tree.cpu_seconds

    def is_over(self) -> bool:
        """What it leaves behind may hold the pipe open, so an answer and an exit will do."""
        if self.tree.exit_status is None:
            return False
        if self._output not in self.pipes:
            return True
        if self._is_stopping or time.monotonic() - self._heard_at < _QUIET_SECONDS:
            return False
        return self.transcript.has_verdict()

    def ask_to_stop(self, breach: Breach) -> float:
        self._is_stopping = True
        send = self.tree.signal_group if self._solver.passes_on_signals else self.tree.signal_all
        send(self._solver.stop_signal)
        return GRACE_SECONDS
