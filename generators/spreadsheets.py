"""Reads a table as spreadsheets and people save them."""

import csv
import io
import re
from collections.abc import Collection
from decimal import Decimal
from pathlib import Path
from typing import NamedTuple

from generators.formats.base import MAX_DIGITS
from generators.text_files import FileError, read_text

_DELIMITERS = "\t;,|"
_NOTHING = ("", "?", "-", "na", "n/a", "#n/a", "null", "none", "nan", "unknown")
_FLAGS = {
    **dict.fromkeys(("1", "1.0", "1,0", "true", "yes", "y", "t", "x", "wahr", "vrai"), True),
    **dict.fromkeys(("0", "0.0", "0,0", "false", "no", "n", "f", "falsch", "faux"), False),
}
_SPACED = re.compile(r"(?<=\d)[\s'\u2019_](?=\d{3}(?!\d))")
_SURELY_DECIMAL = re.compile(r"-?(?:0|\d{4,})([.,])\d+|-?\d+([.,])(?:\d\d?|\d{4,})")


class TableRow(NamedTuple):
    """Its cells are by their headings, in lower case."""

    path: Path
    line: int
    cells: dict[str, str]
    delimiter: str
    # Where 1.234 or 1,234 could be read in two ways, if that is known.
    decimal_mark: str = ""

    def error(self, cause: str) -> FileError:
        return FileError(cause, self.path, self.line)

    def text(self, column: str) -> str | None:
        text = self.cells.get(column, "")
        return None if text.lower() in _NOTHING else text

    def flag(self, column: str) -> bool | None:
        if (text := self.text(column)) is not None and text.lower() not in _FLAGS:
            raise self.error(f"{column} must be true or false, not {text[:40]!r}")
        return None if text is None else _FLAGS[text.lower()]

    def number(self, column: str, is_whole: bool = False) -> float | None:
        """A whole number is exact, however it is written."""
        if (text := self.text(column)) is None:
            return None
        plain = self._with_a_point(_SPACED.sub("", text.replace("\u2212", "-")), is_whole)
        form = re.fullmatch(r"[+-]?(\d+\.?\d*|\.\d+)(?:[eE]([+-]?\d{1,3}))?", plain, re.ASCII)
        if not form or len(plain) > MAX_DIGITS:
            raise self.error(f"{column} must be a number, not {text[:40]!r}")
        if int(form[2] or 0) > 10 and "." in form[1] and len(form[1]) <= int(form[2]):
            raise self.error(f"a spreadsheet has rounded {text}; save the column {column} as text")
        value = Decimal(plain)
        if value == value.to_integral_value():
            return int(value)
        if is_whole:
            raise self.error(f"{column} must be a whole number, not {text[:40]!r}")
        return float(value)

    def _with_a_point(self, text: str, is_whole: bool) -> str:
        grouped = re.fullmatch(r"[+-]?[1-9]\d{0,2}([.,])\d{3}(\1\d{3})*((?!\1)[.,]\d+)?", text)
        if not grouped:
            return text.replace(",", ".")
        mark, is_sure = grouped[1], is_whole or grouped[2] or grouped[3]
        if self.decimal_mark and not is_sure:
            return text.replace(mark, "." if mark == self.decimal_mark else "")
        # Only a file with commas between its cells is surely one with decimal points.
        if not is_sure and self.delimiter != "," and (mark, self.delimiter) != (".", "\t"):
            both = f"{text.replace(mark, '')} or {text.replace(mark, '.')}0"
            raise self.error(f"{text} may have thousands or decimals; write {both}")
        is_decimal = not is_sure and mark == "."
        return text if is_decimal else text.replace(mark, "").replace(",", ".")


def read_table(path: Path, keys: Collection[str]) -> tuple[list[str], list[TableRow]]:
    """Its headings and rows. The headings are the first row of several cells with one of `keys`."""
    text = read_text(path)
    starts = ((d, _heading(_records(text, d, path, 50), keys)) for d in _DELIMITERS)
    found = [(-len(start[1]), start[0], d, start[1]) for d, start in starts if start]
    if not found:
        raise FileError(f"no row of headings has {' or '.join(map(repr, keys))} and more", path)
    _, first_line, delimiter, headings = min(found)
    for name in (name for name in headings if name and headings.count(name) > 1):
        raise FileError(f"there are two columns named {name!r}", path, first_line)
    rows = []
    for line, cells in _records(text, delimiter, path):
        is_remark = cells[0].startswith("#") or list(map(_heading_of, cells)) == headings
        if line > first_line and any(cells) and not is_remark:
            if any(cells[len(headings) :]):
                advice = f"put a value that has {delimiter!r} in double quotes"
                raise FileError(f"there are more cells than headings; {advice}", path, line)
            rows.append(TableRow(path, line, dict(zip(headings, cells, strict=False)), delimiter))
    return headings, rows


def with_one_decimal_mark(rows: list[TableRow], columns: Collection[str]) -> list[TableRow]:
    """For measurements, which are seldom whole thousands. The numbers of these columns decide."""
    cells = (row.cells.get(column, "") for row in rows for column in columns)
    shown = {found[1] or found[2] for cell in cells if (found := _SURELY_DECIMAL.fullmatch(cell))}
    usual = {",": ".", ";": ","}.get(rows[0].delimiter, ".")
    written = {
        mark
        for row in rows
        for column in columns
        for mark in ".,"
        if mark in row.cells.get(column, "")
    }
    marks = shown or (written if len(written) == 1 and rows[0].delimiter != "," else {usual})
    return [row._replace(decimal_mark=min(marks)) for row in rows] if len(marks) == 1 else rows


def _records(
    text: str, delimiter: str, path: Path, most: int | None = None
) -> list[tuple[int, list[str]]]:
    reader = csv.reader(
        io.StringIO(text), delimiter=delimiter, skipinitialspace=True, strict=not most
    )
    records = list[tuple[int, list[str]]]()
    try:
        for cells in filter(None, reader):
            records.append((reader.line_num, [cell.strip() for cell in cells]))
            if len(records) == most:
                break
    except csv.Error as error:
        if not most:
            raise FileError(f"its quotes are wrong: {error}", path, reader.line_num) from None
    return records


def _heading(
    records: list[tuple[int, list[str]]], keys: Collection[str]
) -> tuple[int, list[str]] | None:
    for line, cells in records:
        headings = list(map(_heading_of, cells))
        if set(keys) & set(headings) and sum(map(bool, headings)) > 1:
            return line, headings
    return None


def _heading_of(cell: str) -> str:
    return " ".join(cell.lower().lstrip("#").split())
