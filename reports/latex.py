"""Tables for LaTeX's booktabs, in which every name stays text."""

import re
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
_ESCAPES = str.maketrans(_COMMANDS | {special: f"\\{special}" for special in "{}$&#_%"})


def escaped(text: str) -> str:
    one_line = re.sub(r"[\x00-\x1f\x7f]+", " ", text)
    # Two of these in a row would become a dash or a quotation mark.
    return re.sub(r"([-',])(?=\1)", r"\1{}", one_line.translate(_ESCAPES))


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
