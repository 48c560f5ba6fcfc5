"""What a solver has said, and the two standard ways of saying it: XCSP3's and FlatZinc's.

Readers get many whole lines at once, and search them with patterns, since a log may be very long.
"""

import math
import re
from dataclasses import dataclass, field

from solver import Improvement

SATISFIABLE, UNSATISFIABLE, OPTIMUM = "SATISFIABLE", "UNSATISFIABLE", "OPTIMUM FOUND"
UNKNOWN, UNSUPPORTED = "UNKNOWN", "UNSUPPORTED"
MAX_SOLUTION_CHARACTERS = 2**25
NUMBER = r"[+-]?(?:\d{1,3}(?:,\d{3})+|\d+)(?:\.\d*)?(?:[eE][+-]?\d+)?"

_XCSP3_LINE = re.compile(r"\n[ \t]*([sovd])[ \t]+([^\n]*)")
_COST = re.compile(rf"""<instantiation[^>]*\bcost=["']\s*({NUMBER})""")
_STANDARD_COUNTERS = (
    re.compile(rf"\n[ \t]*d[ \t]+([A-Za-z].*?)[ \t:=]+({NUMBER})[ \t]*(?:s[ \t]*)?(?=\(|\n)"),
    re.compile(rf"\n%%%mzn-stat:?[ \t]+(\w+)[ \t]*=[ \t]*({NUMBER})[ \t]*(?=\n)"),
)
_FLATZINC_MARK = re.compile(r"^(-{10}|={10}|=====\w+=====)[ \t]*\n", re.MULTILINE)
_FLATZINC_COMMENT = re.compile(r"^%.*\n", re.MULTILINE)
FLATZINC_OBJECTIVE = re.compile(rf"^_objective = ({NUMBER});", re.MULTILINE)


@dataclass
class Answer:
    # The CPU time that the solver had used when it printed the text now being read.
    seconds: float = 0.0
    # As on the `s` line of the XCSP3 competitions.
    verdict: str | None = None
    # The last whole solution, as it was printed.
    solution: str | None = None
    objective: float | None = None
    objectives: list[Improvement] = field(default_factory=list)
    # How many solutions it found, and whether it searched to the end.
    count: int | None = None
    is_complete: bool = False
    is_interrupted: bool = False
    counters: dict[str, float] = field(default_factory=dict)
    setup_seconds: float = 0.0
    is_out_of_memory: bool = False
    # Why it is unsupported, or anything else that the run's message should say.
    remark: str | None = None
    _pieces: list[str] = field(default_factory=list)
    _length: int = 0
    _is_solution_over: bool = False

    def improve(self, text: str) -> None:
        """Notes that a solution with this objective has been found."""
        if (value := number(text)) is not None:
            self.objectives.append(Improvement(self.seconds, value))

    def set_counter(self, name: str, text: str) -> None:
        if (value := number(text)) is not None:
            self.counters[" ".join(name.lower().split())] = value

    def add_to_solution(self, text: str) -> None:
        if self._is_solution_over or self._length > MAX_SOLUTION_CHARACTERS:
            self._pieces, self._length, self._is_solution_over = [], 0, False
        self._pieces.append(text)
        self._length += len(text)

    def end_solution(self) -> None:
        """One that was cut short is passed over."""
        if self._pieces and not self._is_solution_over:
            text, self._is_solution_over = "".join(self._pieces), True
            if "<instantiation" not in text or "</values>" in text:
                cost = _COST.search(text)
                self.solution, self.objective = text, number(cost[1]) if cost else None


def number(text: str) -> float | None:
    """ACE's 1,680 is a count. None for what is no number, or none that the store can hold."""
    if not re.fullmatch(NUMBER, text := text.strip(), re.ASCII):
        return None
    plain = text.replace(",", "")
    if re.fullmatch(r"[+-]?\d{1,19}", plain) and abs(int(plain)) < 2**63:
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
            answer.verdict = " ".join(rest.split())
        elif rest.split() == ["COMPLETE", "EXPLORATION"]:
            answer.is_complete = True
        elif found := re.fullmatch(r"(?:FOUND SOLUTIONS|N_SOLUTIONS)\s+([\d,]+)\s*", rest):
            answer.count = count if isinstance(count := number(found[1]), int) else None


def read_flatzinc(text: str, answer: Answer) -> None:
    *parts, rest = _FLATZINC_MARK.split(_FLATZINC_COMMENT.sub("", text))
    for printed, mark in zip(parts[::2], parts[1::2], strict=True):
        if mark.startswith("-"):
            answer.add_to_solution(printed)
            answer.end_solution()
            answer.verdict, answer.count = SATISFIABLE, (answer.count or 0) + 1
            if found := FLATZINC_OBJECTIVE.search(answer.solution or ""):
                answer.improve(found[1])
        elif word := mark.strip("="):
            answer.verdict = word
        else:
            answer.is_complete = True
            answer.verdict = OPTIMUM if answer.count else UNSATISFIABLE
    if rest:
        answer.add_to_solution(rest)
