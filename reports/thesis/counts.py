"""The tables of counts: model sizes (2.1), crosswords solved (3.1) and checks on queens (4.1)."""

from collections import Counter

from reports.page import Panel
from reports.source import SIZES, Row, grouped
from reports.thesis import published
from reports.thesis.no_figure import UNSOLVED
from reports.thesis.runs import Runs, name_of, parameters, word_list

MODELS = ("letter", "dual", "hidden")
BEST_PUBLISHED = max(map(max, published.TABLE_3_1.values()))


def model_sizes(runs: Runs) -> Panel:
    source = runs.searches("thesis-2.1")
    ours = {(parameters(row)["model"], word_list(row)): row for row in source.rows}
    rows = []
    for key in dict.fromkeys([*published.TABLE_2_1, *ours]):
        row: Row = {"model": key[0], "word_list": key[1]}
        theirs = dict(zip(SIZES, published.TABLE_2_1.get(key, ()), strict=False))
        for size, letter in zip(SIZES, "ndrm", strict=True):
            row |= {f"thesis_{letter}": theirs.get(size)}
            row |= {f"our_{letter}": ours.get(key, {}).get(size)}
        rows.append(row)
    note = (
        "Variables (n), largest domain (d), largest arity (r) and constraints (m). "
        "The thesis's UK list was version 1.5, and the public one is 1.7."
    )
    return runs.panel("Table 2.1: sizes of the crossword models", "thesis-2.1", source, note, rows)


def by_cell(searches: list[Row]) -> dict[tuple[str, str, str], list[Row]]:
    """The runs of Table 3.1, by algorithm, ordering and model."""
    return grouped(
        (row for row in searches if row["suite"] == "thesis-3.1"),
        lambda row: (name_of(row["algorithm"]), row["ordering"], parameters(row)["model"]),
    )


def crosswords_solved(runs: Runs) -> Panel:
    source = runs.searches("thesis-3.1")
    cells, rows = by_cell(source.rows), []
    for (algorithm, ordering), figures in published.TABLE_3_1.items():
        row: Row = {"algorithm": algorithm, "ordering": ordering}
        for model, figure in zip(MODELS, figures, strict=True):
            ran = cells.get((algorithm, ordering, model), [])
            solved = sum(run["solved"] for run in ran)
            row[f"thesis_{model}"] = f"{figure} of 100"
            row[f"our_{model}"] = f"{solved} of {len(ran)}" if ran else None
        rows.append(row)
    note = (
        "Filled, or proved to have no fill. In the letter model, `gac3` does not use the stored "
        "tuples. The thesis's limit was 10 hours."
    )
    return runs.panel("Table 3.1: crosswords solved", "thesis-3.1", source, note, rows)


def fills(searches: list[Row]) -> Row:
    statuses = Counter(row["status"] for row in searches)
    return {
        "filled": statuses["sat"],
        "proved_to_have_no_fill": statuses["unsat"],
        "unsolved": len(searches) - statuses["sat"] - statuses["unsat"],
        "out_of": len(searches),
    }


def best_configuration(runs: Runs) -> Panel:
    source = runs.searches("thesis-crosswords")
    lists = grouped(source.rows, word_list) | ({"all": source.rows} if source.rows else {})
    rows = [{"word_list": name} | fills(ran) for name, ran in lists.items()]
    note = (
        "`ct:cbj=true` with `dom/wdeg`. "
        f"The thesis's best solved {BEST_PUBLISHED} of 100, at 10 hours each."
    )
    title = "All the crosswords, with our best configuration"
    return runs.panel(title, "thesis-crosswords", source, note, rows)


def queens_checks(runs: Runs) -> Panel:
    source = runs.searches("thesis-4.1")
    ours = {
        (parameters(row)["n"], row["algorithm"]): (row["checks"] if row["solved"] else UNSOLVED)
        for row in source.rows
    }
    rows = []
    for n, figures in published.TABLE_4_1.items():
        row: Row = {"queens": n}
        for algorithm, figure in zip(("bt", "fc"), figures, strict=True):
            row[f"thesis_{algorithm}"] = None if figure == published.DASH else int(figure)
            row[f"our_{algorithm}"] = ours.get((n, algorithm))
        rows.append(row)
    note = "The measured columns, which the thesis prints to two digits."
    title = "Table 4.1: checks to the first solution of queens"
    return runs.panel(title, "thesis-4.1", source, note, rows)
