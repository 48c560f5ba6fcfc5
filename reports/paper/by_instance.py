"""The table with a row for each instance, and the paired test between configurations."""

import math
import re
from collections import Counter
from collections.abc import Sequence
from itertools import combinations
from pathlib import PurePosixPath

from reports.families import short_name
from reports.latex import escaped, tabular
from reports.measures import Measure
from reports.paper.tables import MOST_ROWS, block, breakable, wrapping
from reports.source import Row, grouped
from reports.standings import sign_test
from reports.studies.contest import Contest

MOST_COLUMNS = 4
# Beyond this, each is tested only against the first.
MOST_IN_PAIRS = 6
_MARKS = {
    "timeout": ("TO", "the time limit"),
    "memout": ("MO", "the memory limit"),
    "unsupported": ("n/a", "unsupported"),
    "error": ("ERR", "an error"),
    "refuted": ("WRONG", "a wrong answer"),
    "disputed": ("DISP", "a disputed answer"),
}
_UNSOLVED = ("--", "unsolved")
Line = dict[str, Row]


def write(contest: Contest, measure: Measure, ranked: list[str]) -> dict[str, str]:
    """Each file's text, by its name."""
    costs = grouped(contest.costs(measure).rows, lambda row: (row["instance"], row["goal"]))
    lines = {
        (s.problem, s.goal): {
            row["configuration"]: row for row in costs.get((s.problem, s.goal), ())
        }
        for s in contest.cohorts[0].searches
    }
    files = {"instances.tex": _instances(lines, measure, ranked)}
    return files | (
        {"paired.tex": _paired([*lines.values()], measure, ranked)} if ranked[1:] else {}
    )


def _cost(row: Row | None, measure: Measure) -> float | None:
    """Less is better, and None is not known."""
    if row and not row["solved"]:
        return math.inf
    if not row or row["value"] is None:
        return None
    return float(-row["value"] if measure.more_is_better else row["value"])


def _short_names(searches: Sequence[tuple[str, str]]) -> list[str]:
    """A file by its bare name, and each in the shortest form that tells it from the others."""

    def forms(problem: str, goal: str) -> list[str]:
        short = short_name(problem)
        bare = re.sub(r"(\.[A-Za-z]\w*)+$", "", PurePosixPath(short).name)
        spec = re.sub(r"(?<==)[^,=]*/", "", problem).replace(":", " ", 1)
        return [bare if short != problem else spec, short, problem, f"{short} ({goal})"]

    choices = [forms(*search) for search in searches]
    counts = [Counter(column) for column in zip(*choices, strict=True)]
    return [
        next((name for name, count in zip(own, counts, strict=True) if count[name] == 1), own[-1])
        for own in choices
    ]


def _rounded(value: float, measure: Measure) -> str:
    if measure.unit == "s" and value < 0.01:
        return "$<$0.01"
    if not measure.unit and value == int(value) and abs(value) < 1e9:
        return f"{value:,.0f}".replace("-", "$-$")
    decimals = 2 if abs(value) < 9.995 else 1 if abs(value) < 99.95 else 0
    return format(value, f",.{decimals}f" if abs(value) < 1e9 else ".2e").replace("-", "$-$")


def _instances(lines: dict[tuple[str, str], Line], measure: Measure, ranked: list[str]) -> str:
    marks = dict[str, str]()

    def cells(line: Line) -> list[str]:
        costs = [_cost(line.get(name), measure) for name in ranked]
        least = min((c for c in costs if c is not None), default=math.inf)
        best = (
            _rounded(-least if measure.more_is_better else least, measure)
            if least < math.inf
            else ""
        )
        said = []
        for name, cost in zip(ranked, costs, strict=True):
            if cost == math.inf:
                mark, meaning = _MARKS.get(line[name]["ending"], _UNSOLVED)
                marks[mark] = meaning
                said.append(mark)
            else:
                text = "" if cost is None else _rounded(line[name]["value"], measure)
                said.append(rf"\textbf{{{text}}}" if text and text == best and ranked[1:] else text)
        return said + [best or _UNSOLVED[0]] * (len(ranked) > 1)

    names, rows = _short_names(list(lines)), list(map(cells, lines.values()))
    is_named, is_long = max(map(len, ranked)) <= 9, max(map(len, names)) > 18
    headings = [escaped(n) if is_named else f"({place})" for place, n in enumerate(ranked, start=1)]
    headings += ["VBS"] * (len(ranked) > 1)
    firsts = [wrapping(name, 0.38) if is_long else escaped(name) for name in names]
    most, tables = MOST_ROWS // (3 if is_long else 1), []
    width = MOST_COLUMNS + (len(headings) == MOST_COLUMNS + 1)
    for start in range(0, len(headings), width):
        top = ["Instance", *headings[start : start + width]]
        body = [
            [first, *row[start : start + width]] for first, row in zip(firsts, rows, strict=True)
        ]
        alignment = "@{}l" + "r" * (len(top) - 1) + "@{}"
        tables += [
            tabular(alignment, top, body[at : at + most]) for at in range(0, len(body), most)
        ]
    note = f"{measure.axis}." + " The best is in bold, and VBS is the virtual best." * (
        len(ranked) > 1
    )
    note += "".join(
        f" {mark.replace('--', 'A dash')}: {meaning}." for mark, meaning in marks.items()
    )
    return block(tables, note + " Solvers are numbered as in the ranking." * (not is_named))


def holm(chances: Sequence[float]) -> list[float]:
    """Each p-value, corrected for there being several."""
    corrected, floor = [0.0] * len(chances), 0.0
    for smaller, place in enumerate(sorted(range(len(chances)), key=chances.__getitem__)):
        floor = corrected[place] = min(1.0, max(floor, (len(chances) - smaller) * chances[place]))
    return corrected


def _paired(lines: list[Line], measure: Measure, ranked: list[str]) -> str:
    pairs = [
        p for p in combinations(ranked, 2) if len(ranked) <= MOST_IN_PAIRS or p[0] == ranked[0]
    ]
    games = []
    for pair in pairs:
        costs = [[_cost(line.get(name), measure) for name in pair] for line in lines]
        known = [(a, b) for a, b in costs if a is not None and b is not None]
        games.append((sum(a < b for a, b in known), sum(a > b for a, b in known), len(known)))
    chances = holm([sign_test(won, lost) for won, lost, _ in games])
    is_long = max(map(len, ranked)) > 14
    rows = [
        [
            *(wrapping(name, 0.26) if is_long else breakable(name) for name in pair),
            *(f"{count:,}" for count in (won, lost, known - won - lost)),
            "$<$0.001" if chance < 0.001 else f"{chance:.3f}",
        ]
        for pair, (won, lost, known), chance in zip(pairs, games, chances, strict=True)
    ]
    headings, most = (
        ["Solver", "Against", "Won", "Lost", "Tied", "$p$"],
        MOST_ROWS // (3 if is_long else 1),
    )
    tables = [
        tabular("@{}llrrrr@{}", headings, rows[at : at + most]) for at in range(0, len(rows), most)
    ]
    note = f"Instances won by {measure.name}, where solved beats unsolved. "
    note += "The p-value is of a two-sided sign test" + ", with Holm's correction" * (
        len(pairs) > 1
    )
    return block(tables, f"{note}.")
