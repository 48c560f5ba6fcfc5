"""What a solver has said, and the two standard ways of saying it: XCSP3's and FlatZinc's.

Readers get many whole lines at once, and search them with patterns, since a log may be very long.
"""

import math
import re
from collections import deque
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from generators.formats.base import MAX_DIGITS
from solver import Improvement

SATISFIABLE, UNSATISFIABLE, OPTIMUM = "SATISFIABLE", "UNSATISFIABLE", "OPTIMUM FOUND"
UNKNOWN, UNSUPPORTED = "UNKNOWN", "UNSUPPORTED"
# As in the SAT, MaxSAT and pseudo-Boolean competitions. Any other but 0 is a crash.
EXIT_CODES = {10: SATISFIABLE, 20: UNSATISFIABLE, 30: OPTIMUM}
MAX_SOLUTION_CHARACTERS = 2**27
MOST_SOLUTIONS_KEPT = 200
NUMBER = r"[+-]?(?:\d{1,3}(?:,\d{3})+|\d+)(?:\.\d*)?(?:[eE][+-]?\d+)?"

_XCSP3_LINE = re.compile(r"\n[ \t]*([sovd])[ \t]+([^\n]*)")
_COST = re.compile(rf"""<instantiation[^>]*\bcost=["']\s*({NUMBER})""")
_STANDARD_COUNTERS = (
    re.compile(rf"\n[ \t]*d[ \t]+([A-Za-z].*?)[ \t:=]+({NUMBER})[ \t]*(?:s[ \t]*)?(?=\(|\n)"),
    re.compile(rf"\n%%%mzn-stat:?[ \t]+(\w+)[ \t]*=[ \t]*({NUMBER})[ \t]*(?=\n)"),
)
_FLATZINC_MARK = re.compile(r"^(-{10}|={10}|=====\w+=====)[ \t]*\n", re.MULTILINE)
_FLATZINC_COMMENT = re.compile(r"^%.*\n", re.MULTILINE)
_FLATZINC_OBJECTIVE = re.compile(rf"^_objective = ({NUMBER}|true|false);", re.MULTILINE)


class Shown(NamedTuple):
    """A whole solution, and when it arrived."""

    text: str
    seconds: float
    is_late: bool
    # How many objectives had been announced before it.
    announced: int = 0


@dataclass
class Answer:
    # The CPU time that the solver had used when it printed the text now being read.
    seconds: float = 0.0
    # Whether it had been told to stop by then.
    is_late: bool = False
    # As on the `s` line of the XCSP3 competitions: the last, and all that there were.
    verdict: str | None = None
    verdicts: set[str] = field(default_factory=set)
    # Once it has ended, unless that was by a signal.
    exit_code: int | None = None
    # The last whole solution, as it was printed.
    solution: str | None = None
    objective: float | None = None
    objectives: list[Improvement] = field(default_factory=list)
    # How many of those it had announced when it was told to stop.
    objectives_in_time: int | None = None
    # The latest few solutions, oldest first.
    shown: deque[Shown] = field(default_factory=deque)
    # How many solutions it found, and whether it searched to the end.
    count: int | None = None
    is_complete: bool = False
    is_interrupted: bool = False
    counters: dict[str, float] = field(default_factory=dict)
    setup_seconds: float = 0.0
    is_out_of_memory: bool = False
    # Why it is unsupported, or anything else that the run's message should say.
    remark: str | None = None
    # For an adapter to keep what it needs between one `read` and the next.
    notes: dict[str, Any] = field(default_factory=dict)
    _arrival: tuple[float, bool, int] = (0.0, False, 0)
    _kept_length: int = 0
    _pieces: list[str] = field(default_factory=list)
    _length: int = 0
    _is_solution_over: bool = False

    def say(self, verdict: str) -> None:
        self.verdict = " ".join(verdict[:100].split())
        if self.verdict in EXIT_CODES.values():
            self.verdicts.add(self.verdict)

    def improve(self, text: str) -> None:
        """Notes that a solution with this objective has been found."""
        if (value := number(text)) is not None:
            self.objectives.append(Improvement(self.seconds, value))

    def set_counter(self, name: str, text: str) -> None:
        if (value := number(text)) is not None:
            stored = value if abs(value) < 2**63 else float(max(min(value, 1e308), -1e308))
            self.counters[" ".join(name[:200].lower().split())] = stored

    def add_to_solution(self, text: str) -> None:
        if self._is_solution_over or self._length > MAX_SOLUTION_CHARACTERS:
            self._pieces, self._length, self._is_solution_over = [], 0, False
        self._pieces.append(text)
        self._length += len(text)
        self._arrival = self.seconds, self.is_late, len(self.objectives)

    def end_solution(self) -> None:
        """One that was cut short is passed over."""
        if self._pieces and not self._is_solution_over:
            text, self._is_solution_over = "".join(self._pieces), True
            if "<instantiation" not in text or "</values>" in text:
                cost = _COST.search(text)
                self.solution, self.objective = text, number(cost[1]) if cost else None
                self._keep(Shown(text, *self._arrival))

    def _keep(self, shown: Shown) -> None:
        self.shown.append(shown)
        self._kept_length += len(shown.text)
        while len(self.shown) > 2 and (
            len(self.shown) > MOST_SOLUTIONS_KEPT or self._kept_length > MAX_SOLUTION_CHARACTERS
        ):
            self._kept_length -= len(self.shown.popleft().text)


def number(text: str) -> float | None:
    """ACE's 1,680 is a count. Whole numbers are exact. None for what is no number."""
    if len(text := text.strip()) > MAX_DIGITS + 100 or not re.fullmatch(NUMBER, text, re.ASCII):
        return None
    plain = text.replace(",", "")
    if re.fullmatch(r"[+-]?\d+", plain):
        return int(plain)
    return value if math.isfinite(value := float(plain)) else None


def read_standard_counters(text: str, answer: Answer) -> None:
    for pattern in _STANDARD_COUNTERS:
        for name, value in pattern.findall(f"\n{text}"):
            answer.set_counter(name, value)


def read_xcsp3(text: str, answer: Answer) -> None:
    for kind, rest in _XCSP3_LINE.findall(f"\n{text}"):
        if kind == "v":
            if "<instantiation" in rest:
                answer.end_solution()
            answer.add_to_solution(f"{rest} ")
        elif kind == "o":
            answer.end_solution()
            answer.improve((*rest.split(), "")[0])
        elif kind == "s":
            answer.end_solution()
            answer.say(rest)
        elif rest.split() == ["COMPLETE", "EXPLORATION"]:
            answer.is_complete = True
        elif found := re.fullmatch(r"(?:FOUND SOLUTIONS|N_SOLUTIONS)\s+([\d,]+)\s*", rest):
            count = number(found[1])
            answer.count = count if isinstance(count, int) and count < 2**63 else None


def read_flatzinc(text: str, answer: Answer) -> None:
    *parts, rest = _FLATZINC_MARK.split(_FLATZINC_COMMENT.sub("", text))
    for printed, mark in zip(parts[::2], parts[1::2], strict=True):
        if mark.startswith("-"):
            # With its rule, so that a solution with nothing to print is still one.
            answer.add_to_solution(printed or "\n")
            answer.end_solution()
            answer.say(SATISFIABLE)
            answer.count = (answer.count or 0) + 1
            if found := _FLATZINC_OBJECTIVE.search(answer.solution or ""):
                answer.improve({"true": "1", "false": "0"}.get(found[1], found[1]))
        elif word := mark.strip("="):
            answer.say(word)
        else:
            answer.is_complete = True
            answer.say(OPTIMUM if answer.count else UNSATISFIABLE)
    if rest:
        answer.add_to_solution(rest)
