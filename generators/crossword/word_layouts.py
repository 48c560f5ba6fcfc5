"""Brings a word list that is laid out in some other way to one entry a line, or refuses it."""

import json
import re
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

from generators.text_files import FileError

_WORD = r"[^\W\d_]+(?:['-][^\W\d_]+)*"
_QUOTED = re.compile(r'"([^"\n]*)"|\'([^\'\n]*)\'')
_ARRAY = re.compile(r"\s*([\w :.\[\]]*=\s*)?[\[({]\s*[\"'{\[]")
_SEPARATORS = re.compile(r"[\s,;|]+")
_DEFINED = (
    re.compile(r"(.+?)(?::\s+|\s+[-=\u2013\u2014|]\s+)(?=.*[^\W\d_])"),
    # As in word games' dictionaries: AA rough lava.
    re.compile(r"([A-Z]{2,}) +(?=.*[a-z])"),
    re.compile(r"(\S+) +[(\[]"),
)


class Layout(NamedTuple):
    lines: list[str]
    definitions_dropped: int = 0


def one_entry_a_line(lines: list[str], path: Path) -> Layout:
    """The lines have no comments, and none is empty."""

    def holds_for_most(test: Callable[[str], object]) -> bool:
        return 2 * sum(bool(test(line)) for line in lines) > len(lines)

    if holds_for_most(str.isalpha):
        return Layout(lines)
    if _ARRAY.match(text := "\n".join(lines)):
        return Layout(_of_array(text, path))
    for pattern in _DEFINED:
        if holds_for_most(pattern.match):
            found = [pattern.match(line) for line in lines]
            words = [match[1] if match else line for match, line in zip(found, lines, strict=True)]
            return Layout(words, sum(map(bool, found)))
    if len(lines) == 1 and _count_of_bare_words(lines[0]) > 1 + ("," not in lines[0]):
        return Layout(list(filter(None, _SEPARATORS.split(lines[0]))))
    if holds_for_most(_has_several_words):
        cause = (
            "most lines have several words, which could be a list, a phrase or a definition; "
            "give one entry a line, with a tab before anything else, and join a phrase's words"
        )
        raise FileError(cause, path)
    return Layout(lines)


def _count_of_bare_words(line: str) -> int:
    """0 if it has much else."""
    items = [item.strip("\"'") for item in _SEPARATORS.split(line) if item]
    count = sum(bool(re.fullmatch(_WORD, item)) for item in items)
    return count if count > 0.9 * len(items) else 0


def _has_several_words(line: str) -> bool:
    """In its first column, or with nothing but words in any."""
    columns = re.split(r"[,;\t|]", line)
    is_listed = len(columns) > 2 and all(len(column.split()) <= 1 for column in columns)
    return len(columns[0].split()) > 3 or (is_listed and _count_of_bare_words(line) > 2)


def _of_array(text: str, path: Path) -> list[str]:
    """Of JSON, or of a program. An object gives its keys, or the one list that it holds."""
    try:
        data = json.loads(text)
    except (ValueError, RecursionError):
        if not re.search(r"[\"']\s*:", text):
            return [double or single for double, single in _QUOTED.findall(text)]
        data = None
    if isinstance(data, dict):
        lists = [value for value in data.values() if isinstance(value, list)]
        data = lists[0] if len(lists) == 1 else None if lists else list(data)
    if not (isinstance(data, list) and all(isinstance(entry, str) for entry in data)):
        raise FileError("this looks like JSON, but not like one list of words", path)
    return data
