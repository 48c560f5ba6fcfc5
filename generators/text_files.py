"""Finds and decodes users' text files. Every reader goes through here."""

import bz2
import codecs
import difflib
import gzip
import lzma
import os
import re
import zlib
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

from solver import InputError, Unsupported

MAX_FILE_BYTES = 200 * 2**20
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_COMPRESSED: dict[bytes, Callable[[Any], Any]] = {
    b"\x1f\x8b": gzip.open,
    b"\xfd7zXZ\0": lzma.open,
    b"\x5d\0\0": lzma.open,
    # With the mark of a first block or of none, since a word list may start with BZh.
    **{b"BZh%d%s" % (n, mark): bz2.open for n in range(1, 10) for mark in (b"1AY&", b"\x17rE8")},
}
# By how they start: each one's name, and what we read instead.
_GRID = "draw the grid as text, with '#' for a black square and '.' for a white one"
_OTHER_FORMATS = (
    (re.compile(rb"ACROSS&DOWN\0"), "an Across Lite puzzle (.puz)", _GRID),
    (re.compile(rb'"version"\s*:\s*"https?:\\?/\\?/(www\.)?ipuz\.org'), "an ipuz puzzle", _GRID),
    (re.compile(rb"(?ms)^(Title|Author): .*^[AD]\d+\. [^\n]* ~ "), "an xd puzzle", _GRID),
    (
        re.compile(rb"\A\d+\s*\n(c[^\n]*\n)*p (edge|col) "),
        "a binary DIMACS graph (.col.b)",
        "convert it to the text form, .col",
    ),
)
_VARIABLE = re.compile(r"\$(?:(\w+)|\{(\w+)\})")
_LINE_END = re.compile(r"\r*\n|\r")


class FileError(InputError):
    """A file cannot be read or is malformed."""

    def __init__(self, message: str, path: Path | None = None, line: int | None = None) -> None:
        place = "" if path is None else f"{path}: " if line is None else f"{path}, line {line}: "
        super().__init__(place + message)


class UnsupportedFile(FileError, Unsupported):
    """A file is not damaged as far as we can tell, but is beyond us."""


def line_at(text: str, offset: int) -> int:
    return text.count("\n", 0, offset) + 1


def locate(path: str, folder: Path) -> Path:
    """Expands `~` and environment variables; what is then relative is relative to `folder`."""
    if os.path.exists(folder / path):  # noqa: PTH110
        return folder / path
    expanded = Path(os.path.expanduser(expand_variables(path)))  # noqa: PTH111
    # A variable's own relative path is relative to where it was set.
    return expanded.absolute() if _VARIABLE.match(path) else folder / expanded


def expand_variables(text: str, strict: bool = True) -> str:
    def look_up(match: re.Match[str]) -> str:
        name = match[1] or match[2]
        if strict and not os.environ.get(name):
            raise FileError(f"the environment variable {name} is not set")
        return os.environ.get(name, match[0])

    return _VARIABLE.sub(look_up, text)


def read_chunks(path: Path, unpack: bool = True) -> Iterator[bytes]:
    """Unpacks a compressed file, whatever its name."""
    try:
        with path.open("rb") as file:
            start = file.peek(8) if unpack else b""
            opener = next((o for magic, o in _COMPRESSED.items() if start.startswith(magic)), None)
            stream = opener(file) if opener else file
            while chunk := stream.read(1 << 20):
                yield chunk
    except FileNotFoundError:
        raise FileError(f"no such file{_suggest_neighbour(path)}", path) from None
    except (OSError, EOFError, lzma.LZMAError, zlib.error) as error:
        cause = getattr(error, "strerror", None) or f"cannot be unpacked: {error}"
        raise FileError(cause.lower(), path) from None


def read_bytes(path: Path, limit: int | None = None, unpack: bool = True) -> bytes:
    """Stops as soon as it passes the limit."""
    data, limit = bytearray(), limit or MAX_FILE_BYTES
    for chunk in read_chunks(path, unpack):
        data += chunk
        if len(data) > limit:
            unpacked = " when unpacked" * (0 < path.stat().st_size <= limit)
            raise UnsupportedFile(f"larger{unpacked} than the limit of {limit >> 20} MB", path)
    return bytes(data)


def read_text(path: Path) -> str:
    return decode(read_bytes(path), path)


def decode(data: bytes, path: Path) -> str:
    """Unicode if it is marked or valid as such, otherwise Western European. Lines end in LF."""
    for pattern, name, advice in _OTHER_FORMATS:
        if pattern.search(data, 0, 1 << 14):
            raise FileError(f"this is {name}, which we do not read; {advice}", path)
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), None)
    try:
        text = data.decode(encoding) if encoding else _decode_unmarked(data)
    except UnicodeDecodeError as error:
        raise FileError(f"not valid {error.encoding} at byte {error.start}", path) from None
    if "\0" in text:
        raise FileError("not a text file", path)
    # Joined files carry marks in the middle, and DOS ended files with Ctrl-Z.
    text = _LINE_END.sub("\n", text) if "\r" in text else text
    return text.replace("\ufeff", "").removesuffix("\x1a")


def _decode_unmarked(data: bytes) -> str:
    even, odd = data[0:4096:2].count(0), data[1:4096:2].count(0)
    if even or odd:
        return data.decode("utf-16-be" if even > odd else "utf-16-le")
    for encoding in ("utf-8", "cp1252"):
        try:
            return data.decode(encoding)
        except UnicodeDecodeError:
            continue
    return data.decode("latin-1")


def _suggest_neighbour(path: Path) -> str:
    try:
        names = sorted(entry.name for entry in path.parent.iterdir())
    except OSError:
        return ""
    close = difflib.get_close_matches(path.name[:100], names[:10_000], n=1, cutoff=0.7)
    return f"; did you mean {close[0]!r}?" if close else ""
