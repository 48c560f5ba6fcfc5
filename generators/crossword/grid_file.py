"""Reads a grid drawn as text, one row a line."""

import re
import unicodedata
from collections import Counter
from pathlib import Path

from generators.crossword.grid import BLACK, WHITE, Grid
from generators.crossword.words import fold_case
from generators.text_files import FileError, read_text

MAX_SIDE = 100
BLACK_MARKS = "#*@■█⬛"
WHITE_MARKS = "._-?□·⬜"
_COMMENT = re.compile(r"(^|\s)(//|%).*|^\s*;(?![#*._-]).*")
# "#" is also a black square, so this kind of comment needs a space and then a word.
_HASH_COMMENT = re.compile(r"^\s*#+\s+.*[^\W_]{2}.*|\s#\s+[^\W_]{2}.*")
_SEPARATORS = re.compile(r"[\s,;|]")

Line = tuple[int, str]


def read_grid(path: Path) -> Grid:
    lines = _rows(unicodedata.normalize("NFC", read_text(path)), path)
    if not lines:
        raise FileError("there is no grid in it", path)
    _require_rectangle(lines, path)
    marks = _meaning_of_marks(lines, path)
    grid = Grid(tuple(_translate(line, marks, path) for line in lines))
    if not grid.open_squares():
        raise FileError("every square is black; write '.' for a white square", path)
    return grid


def _rows(text: str, path: Path) -> list[Line]:
    lines = list(enumerate((_COMMENT.sub("", line) for line in text.split("\n")), start=1))
    rows = {n: _SEPARATORS.sub("", _HASH_COMMENT.sub("", line)) for n, line in lines}
    widths = set(map(len, rows.values())) - {0}
    for number, line in lines:
        squares = _SEPARATORS.sub("", line)
        if squares != rows[number] and len(squares) in widths:
            cause = "this could be a row or a comment; remove its spaces, or start it with //"
            raise FileError(cause, path, number)
    return [(number, row) for number, row in rows.items() if row]


def _require_rectangle(lines: list[Line], path: Path) -> None:
    width = Counter(len(row) for _, row in lines).most_common(1)[0][0]
    for number, row in lines:
        if len(row) != width:
            cause = (
                f"{len(row)} squares where other rows have {width}; write '.' for a white square"
            )
            raise FileError(cause, path, number)
    if max(width, len(lines)) > MAX_SIDE:
        raise FileError(f"larger than the limit of {MAX_SIDE} squares a side", path)


def _meaning_of_marks(lines: list[Line], path: Path) -> dict[str, str]:
    used = set("".join(row for _, row in lines))
    marks = dict.fromkeys(BLACK_MARKS, BLACK) | dict.fromkeys(WHITE_MARKS, WHITE)
    if not used & set(BLACK_MARKS):
        # Across Lite draws black as "." beside "-"; other files draw it as "X".
        if "." in used and used & set(WHITE_MARKS[1:]):
            marks["."] = BLACK
        elif {mark.lower() for mark in used if mark.isalpha()} == {"x"}:
            number = next(n for n, row in lines if "x" in row.lower())
            cause = "X could be a black square or a letter; write '#' for a black square"
            raise FileError(cause, path, number)
    return marks


def _translate(line: Line, marks: dict[str, str], path: Path) -> str:
    number, row = line
    for column, mark in enumerate(row, start=1):
        if mark not in marks and not mark.isalpha():
            cause = f"square {column} is {mark!r}; write '#' for black, '.' for white, or a letter"
            raise FileError(cause, path, number)
    return "".join(marks.get(mark) or fold_case(mark) for mark in row)
