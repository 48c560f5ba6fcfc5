"""Adds to an outcome what an outside solver found: its count, its solution, and when each came."""

import time
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

from generators.formats.base import (
    Checked,
    Checker,
    Incomplete,
    NoSolution,
    Unverified,
    WrongSolution,
)
from harness.adapters import Answer
from harness.adapters.protocols import OPTIMUM, Shown
from harness.outcome import LIMITS, Outcome, Status, failure, shortened
from solver import Improvement
from solver.model.objective import Sense, beats, differ

# For checking earlier solutions, which is the only way to learn objectives that were not announced.
_SECONDS_FOR_EARLIER = 10


class Question(NamedTuple):
    goal: str
    sense: Sense | None
    check: Checker
    # False for a format that we do not know, where `check` only keeps what was printed.
    has_checker: bool


class _Step(NamedTuple):
    is_late: bool
    seconds: float
    objective: float


def with_findings(outcome: Outcome, answer: Answer, question: Question) -> Outcome:
    if outcome.status == Status.UNSAT:
        outcome.solutions = 0
        # Some print a core on `v` lines, so only a true solution speaks against it.
        with suppress(WrongSolution, NoSolution, Unverified):
            if answer.solution is not None:
                outcome.solution, outcome.objective = question.check(answer.solution)
                outcome.verified = True
    elif outcome.status in (Status.SAT, *LIMITS):
        try:
            _Findings(outcome, answer, question).add()
        except WrongSolution as fault:
            cause = shortened(str(fault))
            is_bare = not (answer.solution or "").strip()
            cause = "it says SATISFIABLE, but prints no solution" if is_bare else cause
            wrong = failure(f"wrong answer: {cause}")
            return replace(wrong, verified=False, check_note=cause, unshown=is_bare)
    return outcome


def remark(outcome: Outcome, text: str) -> None:
    outcome.message = "; ".join(filter(None, (outcome.message, shortened(text))))


class _Findings:
    def __init__(self, outcome: Outcome, answer: Answer, question: Question) -> None:
        self._outcome, self._answer, self._question = outcome, answer, question
        self._is_stopped = outcome.status in LIMITS
        self._shown = list(answer.shown)
        # An adapter may have put it there itself.
        if answer.solution is not None and not (
            self._shown and self._shown[-1].text is answer.solution
        ):
            self._shown.append(Shown(answer.solution, answer.seconds, answer.is_late))
        in_time = answer.objectives_in_time
        self._steps = [
            _Step(in_time is not None and place >= in_time, *step)
            for place, step in enumerate(answer.objectives)
        ]
        if answer.objective is not None:
            self._steps += [_Step(s.is_late, s.seconds, answer.objective) for s in self._shown[-1:]]

    def add(self) -> None:
        """Raises WrongSolution."""
        outcome, question = self._outcome, self._question
        # Only in a format that we do not know can there be an objective that we have not seen.
        if question.sense or (self._steps and not question.has_checker):
            outcome.objective = self._steps[-1].objective if self._steps else None
            outcome.optimal = outcome.status == Status.SAT and self._answer.verdict == OPTIMUM
        else:
            self._steps = []
        self._add_count()
        # A solver may count without printing.
        if self._shown or not (self._is_stopped or (question.goal == "all" and outcome.solutions)):
            self._add_solution()
        elif question.has_checker and outcome.objective is not None:
            self._note_unshown()
        self._add_improvements()
        if question.goal != "all":
            has_one = outcome.status == Status.SAT or outcome.solution is not None
            outcome.solutions = max(len(outcome.improvements), has_one)

    def _add_count(self) -> None:
        outcome, answer = self._outcome, self._answer
        if self._question.goal != "all":
            return
        if self._is_stopped or (answer.is_complete and answer.count is not None):
            outcome.solutions = answer.count
        else:
            remark(outcome, "the outside solver did not say that it counted all solutions")

    def _add_solution(self) -> None:
        outcome = self._outcome
        try:
            outcome.solution, objective = self._last_whole()
        except NoSolution:
            self._note_unshown()
        except Unverified as doubt:
            outcome.solution = doubt.solution if self._shown else None
            outcome.check_note = shortened(str(doubt))
            remark(outcome, f"unverified: {doubt}")
            if doubt.objective is not None:
                self._take(doubt.objective)
            # Only in a format that we do not know may a solver have no way to say it.
            if outcome.optimal and outcome.objective is None and self._question.has_checker:
                outcome.optimal = False
                remark(outcome, "it claims an optimum, but gives no objective")
        else:
            outcome.verified = True
            if objective is not None:
                self._take(objective)

    def _last_whole(self) -> Checked:
        """One that was stopped may have been stopped halfway through its last."""
        if not self._is_stopped:
            return self._question.check(self._answer.solution or "")
        for _ in self._shown[-2:]:
            with suppress(Incomplete, NoSolution):
                return self._question.check(self._shown[-1].text)
            self._shown.pop()
            self._answer.objective = None
        raise NoSolution

    def _note_unshown(self) -> None:
        outcome = self._outcome
        is_counted = self._question.goal == "all" and outcome.solutions
        if not is_counted and (outcome.objective is not None or not self._is_stopped):
            outcome.unshown = True
            remark(outcome, "it shows no solution")
            if self._answer.solution and self._answer.solution.strip():
                outcome.check_note = f"{shortened(self._answer.solution)[:60]!r} is not one"

    def _take(self, actual: float) -> None:
        """One that was stopped may have announced a better solution than it has printed."""
        outcome, sense = self._outcome, self._question.sense
        claimed = self._answer.objective if self._is_stopped else outcome.objective
        if claimed is not None and differ(claimed, actual):
            raise WrongSolution(f"its solution's objective is {actual}, not {claimed}")
        for better in (step for step in self._steps if beats(step.objective, actual, sense)):
            if outcome.optimal:
                outcome.contradiction = (
                    f"it reports {better.objective}, but says that {actual} is best"
                )
        self._drop_belied_steps()
        if self._question.goal == "optimize" and all(step.is_late for step in self._steps):
            self._steps += self._earlier_steps()
        self._steps += [_Step(shown.is_late, shown.seconds, actual) for shown in self._shown[-1:]]
        self._steps = [step for step in self._steps if not beats(step.objective, actual, sense)]
        outcome.objective = actual

    def _drop_belied_steps(self) -> None:
        """An `o` line dates a late solution, unless the one shown for it in time was worse."""
        in_time = [shown for shown in self._shown if not shown.is_late]
        if not in_time or in_time[-1] is self._shown[-1]:
            return
        last, sense = in_time[-1], self._question.sense
        try:
            shown = self._question.check(last.text).objective
        except (Unverified, NoSolution):
            return
        except WrongSolution:
            shown = None
        self._steps[: last.announced] = [
            step
            for step in self._steps[: last.announced]
            if shown is not None and not beats(step.objective, shown, sense)
        ]

    def _earlier_steps(self) -> list[_Step]:
        def latest_first() -> Iterator[_Step]:
            end = time.monotonic() + _SECONDS_FOR_EARLIER
            # Those in time come first, since only they can score.
            for shown in sorted(self._shown[-2::-1], key=lambda shown: shown.is_late):
                objective = None
                try:
                    objective = self._question.check(shown.text).objective
                except Unverified as doubt:
                    objective = doubt.objective
                except (WrongSolution, NoSolution):
                    pass
                if objective is not None:
                    yield _Step(shown.is_late, shown.seconds, objective)
                if time.monotonic() > end:
                    return

        return list(latest_first())[::-1]

    def _add_improvements(self) -> None:
        outcome, sense = self._outcome, self._question.sense
        for step in sorted(self._steps, key=lambda step: step[:2]):
            last = outcome.improvements[-1].objective if outcome.improvements else None
            if last is None or (
                beats(step.objective, last, sense) if sense else differ(step.objective, last)
            ):
                outcome.improvements.append(Improvement(step.seconds, step.objective))
                outcome.late_improvements += step.is_late
