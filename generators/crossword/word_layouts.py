"""Brings a word list that is laid out in some other way to one entry a line, or refuses it."""

import csv
import json
import re
from collections.abc import Callable
from pathlib import Path
from typing import Any, NamedTuple

from generators.text_files import FileError

_WORD = r"[^\W\d_]+(?:['-][^\W\d_]+)*"
_QUOTED = re.compile(r'"([^"\n]*)"|\'([^\'\n]*)\'')
_ARRAY = re.compile(r"\s*([\w :.\[\]]*=\s*)?[\[({]\s*[\"'{\[]")
_SEPARATORS = re.compile(r"[\s,;|]+")
_COLUMNS = re.compile(r"[,;\t|]")
_NUMBERED = re.compile(r"\d+(?:[.):,;]\s*|\s+)(?=[^\W\d_])")
_DEFINED = (
    re.compile(r"([^\t;|]+?)(?:\s*[:=\u2013\u2014]\s*|\|(?!.*\|)|\s+(?:-+|\|)\s+)(?=.*[^\W\d_])"),
    # As in word games' dictionaries: AA rough lava.
    re.compile(r"([A-Z]{2,}) +(?=.*[a-z])"),
    re.compile(r"(\S+?)(?: *[(\[]| +/| +(?:n|v|vb|vt|vi|a|adj|adv)\.)"),
)
# What a column or a key is called that holds the words, the likeliest first.
_HEADINGS = ("word", "words", "wordlist", "answer", "answers", "entry", "entries", "lemma", "term")
_FEW_KEYS, _TITLE_LINES = 8, 5


class Layout(NamedTuple):
    lines: list[str]
    # The lines that had more than their entry.
    shortened: tuple[str, ...] = ()
    heading: str | None = None


def one_entry_a_line(lines: list[str], path: Path) -> Layout:
    """The lines have no comments, and none is empty."""
    is_plain = _holds_for_most(str.isalpha, lines)
    if not is_plain and _ARRAY.match(text := "\n".join(lines)):
        return _of_array(text, path)
    if table := _of_table(lines, path):
        return table
    if is_plain:
        _require_single_entries(lines, path)
        return Layout(lines)
    if len(lines) == 1 and not _definition_pattern(lines) and (listed := _of_one_line(lines[0])):
        return Layout(listed)
    entries = lines
    if _holds_for_most(_NUMBERED.match, lines):
        entries = [
            line[found.end() :] if (found := _NUMBERED.match(line)) else line for line in lines
        ]
    if pattern := _definition_pattern(entries):
        entries = [found[1] if (found := pattern.match(entry)) else entry for entry in entries]
        if _holds_for_most(lambda entry: len(entry) == 1, entries):
            raise _several_words(lines[0], path)
    else:
        _require_single_entries(entries, path)
    pairs = zip(lines, entries, strict=True)
    return Layout(entries, tuple(line for line, entry in pairs if line != entry))


def _holds_for_most(test: Callable[[str], object], lines: list[str]) -> bool:
    return 2 * sum(bool(test(line)) for line in lines) > len(lines)


def _definition_pattern(lines: list[str]) -> re.Pattern[str] | None:
    return next((p for p in _DEFINED if _holds_for_most(p.match, lines)), None)


def _of_table(lines: list[str], path: Path) -> Layout | None:
    """A line such as "word" could be an entry, unless the file calls itself a table."""
    is_csv = bool({".csv", ".tsv"} & {suffix.lower() for suffix in path.suffixes})
    for place, line in enumerate(lines[: min(_TITLE_LINES, len(lines) - (not is_csv))]):
        has_columns = sum(map(bool, _COLUMNS.split(line))) > 1
        if (has_columns or (is_csv and not place)) and (table := _under(lines[place:], path)):
            return table._replace(heading=" / ".join(lines[: place + 1]))
        # Under a full row, it is more likely to be an entry with its definition.
        if has_columns and not (is_csv and _has_empty_cell(line)):
            break
    return None


def _has_empty_cell(line: str) -> bool:
    return "" in _COLUMNS.split(line)


def _under(lines: list[str], path: Path) -> Layout | None:
    """If the first line is a heading that names the words' column."""
    separator = _COLUMNS.search(lines[0])
    rows = csv.reader(lines, delimiter=separator[0] if separator else ",", skipinitialspace=True)
    try:
        names = [name.strip().lower() for name in next(rows)]
        known = [names.index(name) for name in _HEADINGS if name in names]
        if not known or not all(re.fullmatch(r"([^\W\d]\w*( \w+)?)?", name) for name in names):
            return None
        words = [row[known[0]].strip() for row in rows if len(row) > known[0]]
    except csv.Error as error:
        raise FileError(f"this looks like CSV, but is not: {error}", path) from None
    return Layout(words, tuple(lines[1:]) if separator else ())


def _of_one_line(line: str) -> list[str] | None:
    """Where commas part the entries, spaces are within phrases."""
    if _count_of_bare_words(line) <= 1 + ("," not in line):
        return None
    entries = [entry.strip() for entry in _COLUMNS.split(line) if entry.strip()]
    has_phrases = len(entries) > 1 and all(len(entry.split()) <= 3 for entry in entries)
    return entries if has_phrases else list(filter(None, _SEPARATORS.split(line)))


def _require_single_entries(lines: list[str], path: Path) -> None:
    others = [line for line in lines if not line.isalpha()]
    several = [line for line in others if _is_list(line, 3) or _starts_with_many_words(line)]
    # One long line under a title is most of the file too.
    listed = sum(
        len(line) for line in several if _is_list(line, 4) or _count_of_bare_words(line) > 11
    )
    if 2 * len(several) > len(lines) or 2 * listed > sum(map(len, lines)):
        raise _several_words(several[0], path)


def _several_words(example: str, path: Path) -> FileError:
    cause = (
        f"most of it is lines of several words, such as {example[:40]!r}, which could be lists, "
        "phrases or definitions; give one entry a line, with a tab before anything else, and join "
        "a phrase's words"
    )
    return FileError(cause, path)


def _count_of_bare_words(line: str) -> int:
    """0 if it has much else."""
    items = [item.strip("\"'") for item in _SEPARATORS.split(line) if item]
    count = sum(bool(re.fullmatch(_WORD, item)) for item in items)
    return count if count > 0.9 * len(items) else 0


def _is_list(line: str, least: int) -> bool:
    columns = _COLUMNS.split(line)
    is_single = len(columns) >= least and all(len(column.split()) <= 1 for column in columns)
    return is_single and _count_of_bare_words(line) >= least


def _starts_with_many_words(line: str) -> bool:
    return len(_COLUMNS.split(line)[0].split()) > 3


def _of_array(text: str, path: Path) -> Layout:
    """Of JSON, or of a program."""
    try:
        data = json.loads(text)
    except (ValueError, RecursionError):
        if not re.search(r"[\"']\s*:", text):
            return Layout([double or single for double, single in _QUOTED.findall(text)])
        data = None
    while isinstance(data, dict):
        if (inner := _within(data)) is data:
            return Layout(list(data), tuple(f"{key}: {value}" for key, value in data.items()))
        data = inner
    if not (isinstance(data, list) and all(isinstance(entry, str) for entry in data)):
        raise FileError("this looks like JSON, but not like one list of words", path)
    return Layout(data)


def _within(data: dict[str, Any]) -> Any:
    """What it has under a name for words, or its one list; itself if its keys are the words."""
    inner = {key: value for key, value in data.items() if isinstance(value, list | dict)}
    named = [key for key in data if key.lower() in _HEADINGS and len(data) <= _FEW_KEYS]
    if len(inner) == len(data) > 1 and not named:
        return data if all(isinstance(value, dict) for value in inner.values()) else None
    if named and (named[0] in inner or named[0].lower().endswith("s")):
        return inner.get(named[0])
    if not inner:
        return data
    only, *more = inner.values()
    return only if isinstance(only, list) and not more else None
