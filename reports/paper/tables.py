"""The ranking and the families, at a column's width, and a document that shows everything."""

import math
import re
from collections.abc import Sequence

from reports import standings
from reports.cells import cell
from reports.latex import escaped, tabular
from reports.measures import TIME, Measure
from reports.source import Row
from reports.standings import Cohort
from reports.studies.contest import ALL, Contest

# What fits across a column.
MOST_CHARACTERS, MOST_COLUMNS, MOST_ROWS = 54, 7, 45
_RANKING = {"solved": "Solved", "alone": "Alone", "par2": "PAR2", "behind": "Behind"}
_BY_PLACES = {"solved": "Solved", "mean_place": "Place", "median": "Median", "best_on": "Best on"}
_OPTIMISATION = {"optima": "Proved", "best": "Best", "borda": "Borda", "gap_area": "Gap"}


def write(contest: Contest, measure: Measure, faults: Sequence[str] = ()) -> dict[str, str]:
    """Each file's text, by its name."""
    cohort, ranked = contest.cohorts[0], contest.ranking(0, measure).where(ALL).rows
    note = f"On {len(cohort.searches):,} instances. "
    if measure is TIME:
        note += (
            "PAR2 is in seconds, and so is the 95% interval of how far each is behind the first."
        )
        note += contest.fairness(cohort.configurations)
    else:
        note += f"The mean place by, and the median of: {measure.axis}."
    columns = _RANKING if measure is TIME else _BY_PLACES
    note = " ".join([note, standings.verdict(ranked), *faults])
    best = contest.virtual_best(0).rows[0] if measure is TIME and ranked[1:] else None
    files = {"ranking.tex": _scores(ranked, columns, note, best)}
    if by_borda := contest.optimisation(0).where(ALL).rows:
        note = (
            f"On {by_borda[0]['out_of']:,} instances: optima proved, best values reached, Borda "
            f"score, and mean area under the gap. {standings.verdict(by_borda)}"
        )
        files["optimisation.tex"] = _scores(by_borda, _OPTIMISATION, note)
    return files | {"families.tex": _families(cohort, [row["configuration"] for row in ranked])}


def breakable(text: str) -> str:
    """A long one may break after its punctuation."""
    parts = (
        re.findall(r".{1,14}?(?:[:,=/_]|$)|.{1,14}", text, re.DOTALL) if len(text) > 14 else [text]
    )
    return r"\allowbreak{}".join(map(escaped, parts))


def wrapping(text: str, width: float) -> str:
    return rf"\parbox[t]{{{width:.2f}\linewidth}}{{\raggedright {breakable(text)}\strut}}"


def _number(column: str, row: Row, decimals: int) -> str:
    """`decimals` are for seconds."""
    if (value := row.get("behind_low" if column == "behind" else column)) is None:
        return ""
    if column == "behind":
        return " to ".join(_number(end, row, decimals) for end in ("behind_low", "behind_high"))
    if column == "median":
        return escaped(cell(column, row))
    forms = {
        "par2": f",.{decimals}f",
        "behind_low": f",.{decimals}f",
        "behind_high": f",.{decimals}f",
        "mean_place": ".2f",
        "borda": ",.1f",
        "gap_area": ".1%",
    }
    return escaped(format(value, forms.get(column, ","))).replace("-", "$-$")


def block(tables: Sequence[str], note: str) -> str:
    lines = [r"\begingroup\footnotesize\setlength{\tabcolsep}{3pt}\centering"]
    lines += [f"{table}\\par\\smallskip" for table in tables]
    return "\n".join(
        [*lines, rf"\parbox{{\linewidth}}{{\raggedright {escaped(note)}}}\par\endgroup"]
    )


def _scores(ranked: list[Row], columns: dict[str, str], note: str, best: Row | None = None) -> str:
    least = max(1e-4, min(1e3, *(row.get("par2", 1) for row in ranked)))
    decimals = max(0, 2 - math.floor(math.log10(least)))
    is_long = max(len(row["configuration"]) for row in ranked) > 14
    rows = [
        [
            str(place),
            wrapping(row["configuration"], 0.26) if is_long else breakable(row["configuration"]),
            *(_number(column, row, decimals) for column in columns),
        ]
        for place, row in enumerate(ranked, start=1)
    ]
    alignment = "@{}rl" + "r" * len(columns) + "@{}"
    headings, most = ["", "Solver", *columns.values()], MOST_ROWS // (3 if is_long else 1)
    starts = range(0, len(rows), most)
    footer = ["", "Virtual best", *(_number(c, best, decimals) for c in columns)] if best else []
    tables = [
        tabular(alignment, headings, rows[at : at + most], footer * (at == starts[-1]))
        for at in starts
    ]
    return block(tables, note)


def _families(cohort: Cohort, ranked: list[str]) -> str:
    """Too many columns or rows go on in a further table."""
    families = cohort.families()
    is_long = max(map(len, families)) > 18
    is_named = min(max(map(len, families)), 18) + sum(len(n) + 2 for n in ranked) < MOST_CHARACTERS
    is_named = is_named and max(map(len, ranked)) <= 16
    headings = [escaped(n) if is_named else f"({place})" for place, n in enumerate(ranked, start=1)]

    def row(title: str, own: Cohort, start: int) -> list[str]:
        solved = [sum(s.entries[name]["solved"] for s in own.searches) for name in ranked]
        is_tie = min(solved) == max(solved)
        counts = [
            rf"\textbf{{{n:,}}}" if n == max(solved) and not is_tie else f"{n:,}" for n in solved
        ]
        name = wrapping(title, 0.3) if is_long else escaped(title)
        return [name, f"{len(own.searches):,}", *counts[start : start + MOST_COLUMNS]]

    tables, items = [], list(families.items())
    for start in range(0, len(ranked), MOST_COLUMNS):
        top = ["Family", "Of", *headings[start : start + MOST_COLUMNS]]
        for first in range(0, len(items), MOST_ROWS):
            rows = [row(family, own, start) for family, own in items[first : first + MOST_ROWS]]
            total = row("All", cohort, start) if first + MOST_ROWS >= len(items) else []
            tables.append(tabular("@{}l" + "r" * (len(top) - 1) + "@{}", top, rows, total))
    numbered = " Solvers are numbered as in the ranking." * (not is_named)
    return block(tables, f"Instances solved, with the most in bold.{numbered}")


def preview(figures: Sequence[str], tables: Sequence[str]) -> str:
    lines = [r"\documentclass[twocolumn]{article}", r"\usepackage{booktabs,graphicx}"]
    lines += [r"\setlength{\parindent}{0pt}", r"\begin{document}"]
    lines += [rf"\includegraphics[width=\linewidth]{{{name}}}\par\bigskip" for name in figures]
    lines += [rf"\input{{{name}}}\bigskip" for name in tables]
    return "\n".join([*lines, r"\end{document}"])
