"""Reads what a solver prints in the format of the XCSP3 competitions."""

import re

from generators.xcsp3.writing import identifiers
from solver import InputError, Problem

MAX_SOLUTION_CHARACTERS = 2**25
_COLOUR = re.compile(r"\x1b\[[0-9;]*m")


class Answer:
    """Keeps only the verdict and the latest solution, however much is printed."""

    def __init__(self) -> None:
        self.verdict: str | None = None
        self.is_complete = False
        self.count: int | None = None
        self._pieces: list[str] = []
        self._length = 0
        self._unfinished = bytearray()

    def feed(self, data: bytes) -> None:
        """Takes the output in pieces of any size. A line counts once its end has come."""
        *ends, rest = data.split(b"\n")
        for end in ends:
            self._read((self._unfinished + end).decode(errors="replace"))
            self._unfinished.clear()
        if len(self._unfinished) < MAX_SOLUTION_CHARACTERS:
            self._unfinished += rest

    def _read(self, line: str) -> None:
        kind, rest = (*_COLOUR.sub("", line).split(maxsplit=1), "", "")[:2]
        words = rest.split(maxsplit=3)
        if kind == "s":
            self.verdict = " ".join(words)
        elif kind == "d" and words == ["COMPLETE", "EXPLORATION"]:
            self.is_complete = True
        elif kind == "d" and (found := re.fullmatch(r"FOUND SOLUTIONS\s+(\d{1,18})\s*", rest)):
            self.count = int(found[1])
        elif kind == "v":
            if "<instantiation" in rest or self._length > MAX_SOLUTION_CHARACTERS:
                self._pieces, self._length = [], 0
            self._pieces.append(rest)
            self._length += len(rest)

    def values(self, problem: Problem) -> list[int]:
        """In the order of the problem's variables. A star, for any value, becomes the smallest."""
        text, names = " ".join(self._pieces), identifiers(problem)
        if not text and names:
            raise InputError("it says SATISFIABLE, but prints no solution on a `v` line")
        listed, given = (re.search(rf"<{tag}>([^<]*)</{tag}>", text) for tag in ("list", "values"))
        words = _unrepeated((given[1] if given else text).split(), len(text) + 2 * len(names))
        order = listed[1].split() if listed else names
        if len(words) < len(order) or (listed and len(words) > len(order)):
            raise InputError(f"its solution has {len(words)} values for {len(order)} variables")
        found = dict(zip(order, words, strict=False))
        values = []
        for name, variable in zip(names, problem.variables, strict=True):
            if not re.fullmatch(r"[+-]?[0-9]{1,18}|\*", found.get(name, "")):
                raise InputError(f"its solution has no whole number for {name}")
            values.append(variable.domain.low if found[name] == "*" else int(found[name]))
        return values


def _unrepeated(words: list[str], most: int) -> list[str]:
    """0x3 is three zeros."""
    values: list[str] = []
    for word in words:
        value, _, times = word.partition("x")
        values += (
            [value] * min(int(times), most - len(values))
            if re.fullmatch(r"[0-9]{1,18}", times)
            else [word]
        )
    return values
