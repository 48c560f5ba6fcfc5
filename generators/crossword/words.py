"""Word lists: one entry a line, reduced to the letters that go in a grid."""

import gzip
import json
import logging
import re
import string
import unicodedata
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import lru_cache
from importlib.resources import files
from pathlib import Path

from generators.crossword.word_layouts import Layout, one_entry_a_line
from generators.text_files import FileError, read_text
from solver.specs.spelling import counted

log = logging.getLogger(__name__)

# A list with this many accented entries is taken to be in a language whose alphabet has them.
OWN_ALPHABET_SHARE, OWN_ALPHABET_ENTRIES = 0.05, 20
# Beyond this share, it is the layout that we have not understood.
MOST_DROPPED = 0.7
_COMMENT = re.compile(r"^\s*[;%].*|(^|\s)(#|//).*")
# After the word: another column, a number, or Hunspell's flags. A phrase's comma has a space.
_SCORE = re.compile(r"\s*([;\t].*|,\S.*|/\w+|[,\s]\s*[+-]?\d+(\.\d+)?)\s*$")
# Unicode does not take these apart into a letter and a mark.
_STROKED = str.maketrans("øłđħ", "oldh")
_PUNCTUATION = re.compile(r"""[\s\-\u2010-\u2015'\u2018\u2019"\u201c\u201d.,:!?/()\u00ad\u200b]""")


@dataclass(frozen=True)
class WordList:
    """Words of each length, sorted, in the letters of `alphabet`."""

    by_length: dict[int, list[str]]
    alphabet: tuple[str, ...]
    folds_accents: bool

    @classmethod
    def of(cls, words: Iterable[str], folds_accents: bool) -> "WordList":
        by_length: dict[int, list[str]] = {}
        letters: set[str] = set()
        for word in sorted(set(words)):
            by_length.setdefault(len(word), []).append(word)
            letters.update(word)
        if letters & set(string.ascii_lowercase):
            letters.update(string.ascii_lowercase)
        return cls(by_length, tuple(sorted(letters)), folds_accents)

    def __len__(self) -> int:
        return sum(map(len, self.by_length.values()))


@lru_cache(maxsize=1)
def default_words() -> WordList:
    """pyspellchecker's English list (MIT), without its possessives and accented words."""
    packed = (files("spellchecker") / "resources" / "en.json.gz").read_bytes()
    entries = json.loads(gzip.decompress(packed))
    return WordList.of((e.lower() for e in entries if e.isascii() and e.isalpha()), True)


def read_words(path: Path, accents: str = "auto") -> WordList:
    return _parse(read_text(path), path, accents)


@lru_cache(maxsize=2)
def _parse(text: str, path: Path, accents: str) -> WordList:
    entries, layout = _entries(text, path)
    kept, joined, dropped = [], [], []
    for entry in entries:
        if not _is_letters(word := _PUNCTUATION.sub("", entry)):
            dropped.append(entry)
            continue
        kept.append(word)
        if word != entry:
            joined.append(entry)
    if len(dropped) > MOST_DROPPED * len(entries):
        cause = f"entries such as {dropped[0][:40]!r} have digits or signs"
        raise FileError(f"there are {'few' if kept else 'no'} words in it: {cause}", path)
    if not kept:
        raise FileError("there are no words in it", path)
    accented = sum(fold_accents(word) != word for word in kept)
    is_own_alphabet = accented >= max(OWN_ALPHABET_ENTRIES, OWN_ALPHABET_SHARE * len(kept))
    folds = accents == "fold" or (accents == "auto" and not is_own_alphabet)
    words = WordList.of(map(fold_accents, kept) if folds else kept, folds)
    changes: dict[str, int | Sequence[str]] = {
        "phrases joined": joined,
        "folded to plain letters (accents=keep keeps them)": accented if folds else 0,
        "kept with their accents (accents=fold removes them)": 0 if folds else accented,
        "scores, definitions or further columns dropped": layout.shortened,
        "duplicates dropped": len(kept) - len(words),
        "dropped for digits or signs": dropped,
    }
    said = [f"the heading {layout.heading[:40]!r} dropped"] if layout.heading else []
    said += [_describe(what, cases) for what, cases in changes.items() if cases]
    if said:
        log.info("%s: %s; %s", path, counted(len(words), "word"), ", ".join(said))
    return words


def _describe(what: str, cases: int | Sequence[str]) -> str:
    """An example shows at once whether the list was read as it was meant."""
    if isinstance(cases, int):
        return f"{cases:,} {what}"
    return f"{len(cases):,} {what} (such as {cases[0][:40]!r})"


def _entries(text: str, path: Path) -> tuple[list[str], Layout]:
    lines = []
    for number, line in enumerate(unicodedata.normalize("NFC", text).split("\n"), start=1):
        if not line.isalpha():
            if control := re.search(r"[\x00-\x08\x0e-\x19\x1b-\x1f\x7f-\x9f\ufffd]", line):
                cause = f"{control[0]!r} is not text; save the list as UTF-8"
                raise FileError(cause, path, number)
            line = _COMMENT.sub("", line).strip()
        if line:
            lines.append(line)
    layout = one_entry_a_line(lines, path)
    words = [line if line.isalpha() else _SCORE.sub("", line) for line in layout.lines]
    scored = tuple(line for word, line in zip(words, layout.lines, strict=True) if word != line)
    layout = layout._replace(shortened=max(layout.shortened, scored, key=len))
    return [fold_case(word) for word in words if word], layout


def fold_case(text: str) -> str:
    """One letter for each, as a square needs: `lower` makes two of the Turkish dotted I.

    Greek writes sigma differently at the end of a word, but a grid has only one.
    """
    return text.replace("\u0130", "i").lower().replace("\u03c2", "\u03c3")


def _is_letters(word: str) -> bool:
    """Scripts such as Devanagari write vowels as marks."""
    return word.isalpha() or (word != "" and all(unicodedata.category(c)[0] in "LM" for c in word))


def fold_accents(word: str) -> str:
    """Only Latin letters lose their marks: in other scripts, marked letters are letters."""
    if word.isascii():
        return word
    bases = (unicodedata.normalize("NFD", letter)[0] for letter in word.translate(_STROKED))
    return "".join(b if b.isascii() else letter for letter, b in zip(word, bases, strict=True))
