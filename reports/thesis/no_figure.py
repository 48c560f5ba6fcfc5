"""A word in a column of numbers, which counts as more than any of them."""

import math
from typing import Self


class NoFigure(float):
    word: str

    def __new__(cls, word: str) -> Self:
        made = super().__new__(cls, math.inf)
        made.word = word
        return made

    def __format__(self, _: str) -> str:
        return self.word


UNSOLVED, UNKNOWN, FAILED = map(NoFigure, ("unsolved", "unknown", "failed"))
