"""Tables for LaTeX's booktabs, in which every name stays text."""

import re
import unicodedata
from collections.abc import Iterable, Sequence

_COMMANDS = {
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    "`": r"\textasciigrave{}",
    # At the start of a row, these would be options of the line break before it.
    "[": "{[}",
    "*": "{*}",
}
_PLAIN_LATIN = re.compile("[a-zA-Z][\u0300-\u0304\u0306-\u0308\u030a-\u030c\u0327]|[ßæÆøØœŒłŁ]")
_ESCAPES = str.maketrans(_COMMANDS | {special: f"\\{special}" for special in "{}$&#_%"})


def escaped(text: str) -> str:
    one_line = re.sub(r"[\x00-\x1f\x7f]+", " ", text)
    # Two of these in a row would become a dash or a quotation mark.
    return re.sub(r"([-',])(?=\1)", r"\1{}", "".join(map(_character, one_line)))


def _character(character: str) -> str:
    """XeTeX and LuaTeX take any. pdfTeX would stop, so it gets the code point."""
    if character.isascii() or _PLAIN_LATIN.fullmatch(unicodedata.normalize("NFD", character)):
        return character.translate(_ESCAPES)
    if "\u03b1" <= character <= "\u03c9" and character not in "\u03bf\u03c2":
        return rf"$\{unicodedata.name(character).split()[-1].lower().replace('lamda', 'lambda')}$"
    return rf"\ifdefined\Umathcode {character}\else U+{ord(character):04X}\fi{{}}"


def tabular(
    alignment: str,
    headings: Sequence[str],
    rows: Iterable[Sequence[str]],
    footer: Sequence[str] = (),
) -> str:
    """The cells are LaTeX already."""

    def line(cells: Sequence[str]) -> str:
        return " & ".join(cells) + r" \\"

    lines = [rf"\begin{{tabular}}{{{alignment}}}", r"\toprule", line(headings), r"\midrule"]
    lines += [*map(line, rows), *([r"\midrule", line(footer)] if footer else ())]
    return "\n".join([*lines, r"\bottomrule", r"\end{tabular}"])
