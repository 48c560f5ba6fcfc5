"""From what an outside solver said, and how it ended, to a status and a checked answer."""

import os
from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

from generators.xcsp3.solutions import Checked, Incomplete
from harness.adapters import Answer, Call
from harness.adapters.protocols import OPTIMUM, SATISFIABLE, UNKNOWN, UNSATISFIABLE, UNSUPPORTED
from harness.outcome import LIMITS, UNVERIFIED, Outcome, failure
from harness.workers.instance_files import Unverified
from harness.workers.watchdog import Breach, describe_exit
from solver import Improvement, InputError

# A solver's clock is not quite ours, and some stop a little early to be safe.
_NEARLY = 0.95


class Exit(NamedTuple):
    breach: Breach | None
    status: int
    cpu_seconds: float
    wall_seconds: float
    cpu_limit: float
    # The least time limit that its command told it, or infinity.
    limit_given: float


def conclude(answer: Answer, call: Call, end: Exit, check: Callable[[str], Checked]) -> Outcome:
    outcome = _status(answer, call, end)
    outcome.counters = answer.counters
    if outcome.status == "unsat":
        outcome.solutions = 0
    elif outcome.status in ("sat", *LIMITS):
        _add_objective(outcome, answer, call)
        _add_count(outcome, answer, call)
        outcome = _with_solution(outcome, answer, call, check)
    if answer.remark and outcome.status != "unsupported":
        _say(outcome, answer.remark)
    return outcome


def _status(answer: Answer, call: Call, end: Exit) -> Outcome:
    if end.breach:
        return Outcome(*end.breach)
    if not _is_final(answer, call) or os.WIFSIGNALED(end.status):
        if answer.is_out_of_memory:
            return Outcome("memout", "said that it ran out of memory")
        if answer.verdict == UNSUPPORTED:
            return Outcome("unsupported", answer.remark or "the outside solver said UNSUPPORTED")
        if _has_used_its_time(answer, call, end):
            return Outcome("timeout", "gave up at its time limit")
    if os.WIFSIGNALED(end.status):
        return failure(f"the outside solver {describe_exit(end.status)}")
    if answer.verdict in (SATISFIABLE, OPTIMUM, UNSATISFIABLE):
        return Outcome("unsat" if answer.verdict == UNSATISFIABLE else "sat")
    said = f"said {answer.verdict!r}" if answer.verdict else "printed no `s` line"
    return failure(f"the outside solver {said}, and {describe_exit(end.status)}")


def _is_final(answer: Answer, call: Call) -> bool:
    """Whether it did all that it was asked."""
    if answer.verdict not in (SATISFIABLE, OPTIMUM):
        return answer.verdict == UNSATISFIABLE
    if call.goal == "optimize":
        return answer.verdict == OPTIMUM
    return call.goal == "first" or answer.is_complete


def _has_used_its_time(answer: Answer, call: Call, end: Exit) -> bool:
    """One that is told a limit, or that says it gave up, may count it on either clock."""
    limit = end.limit_given
    if answer.verdict == UNKNOWN or answer.is_interrupted:
        limit = min(call.cpu_seconds, call.wall_seconds)
    spent = max(end.cpu_seconds, end.wall_seconds)
    return spent >= _NEARLY * limit or end.cpu_seconds >= _NEARLY * end.cpu_limit


def _add_objective(outcome: Outcome, answer: Answer, call: Call) -> None:
    # Only in a format that we do not know can there be an objective that we have not seen.
    is_reported = call.format == "file" and (answer.objectives or answer.objective is not None)
    if not (call.sense or call.goal == "optimize" or is_reported):
        return
    found = list(answer.objectives)
    if answer.objective is not None:
        found.append(Improvement(answer.seconds, answer.objective))
    for step in found:
        if not outcome.improvements or _beats(step, outcome.improvements[-1], call):
            outcome.improvements.append(step)
    outcome.objective = found[-1].objective if found else None
    outcome.optimal = outcome.status == "sat" and answer.verdict == OPTIMUM


def _beats(new: Improvement, old: Improvement, call: Call) -> bool:
    if call.sense is None or new.objective == old.objective:
        return new.objective != old.objective
    return (new.objective < old.objective) == (call.sense == "minimize")


def _add_count(outcome: Outcome, answer: Answer, call: Call) -> None:
    if call.goal != "all":
        has_one = outcome.status == "sat" or answer.solution is not None
        outcome.solutions = max(len(outcome.improvements), has_one)
    elif outcome.status in LIMITS or (answer.is_complete and answer.count is not None):
        outcome.solutions = answer.count
    else:
        _say(outcome, "the outside solver did not say that it counted all solutions")


def _with_solution(
    outcome: Outcome, answer: Answer, call: Call, check: Callable[[str], Checked]
) -> Outcome:
    is_excused = outcome.status in LIMITS or (call.goal == "all" and outcome.solutions)
    if answer.solution is None and is_excused:
        return outcome
    try:
        outcome.solution, objective = check(answer.solution or "")
        if objective is not None:
            _confirm_objective(objective, outcome, answer, call)
        outcome.verified = True
    except Unverified as doubt:
        outcome.solution = None if answer.solution is None else doubt.solution
        _say(outcome, f"{UNVERIFIED}{doubt}")
        # Only in a format that we do not know may a solver have no way to say it.
        if outcome.optimal and outcome.objective is None and call.format != "file":
            outcome.optimal = False
            _say(outcome, "it claims an optimum, but gives no objective")
    except InputError as fault:
        if isinstance(fault, Incomplete) and outcome.status in LIMITS:
            return outcome
        cause = fault if answer.solution else "it says SATISFIABLE, but prints no solution"
        return replace(failure(f"wrong answer: {cause}"), verified=False, counters=answer.counters)
    return outcome


def _confirm_objective(actual: float, outcome: Outcome, answer: Answer, call: Call) -> None:
    """One that was stopped may have announced a better solution than the last that it printed."""
    claimed = answer.objective if outcome.status in LIMITS else outcome.objective
    if claimed not in (None, actual):
        raise InputError(f"its solution's objective is {actual}, not {claimed}")
    outcome.objective, last = actual, Improvement(answer.seconds, actual)
    if not outcome.improvements or _beats(last, outcome.improvements[-1], call):
        outcome.improvements.append(last)


def _say(outcome: Outcome, remark: str) -> None:
    outcome.message = "; ".join(filter(None, (outcome.message, remark)))
