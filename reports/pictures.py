"""Draws a solution from the instance's `layout`: a board, a ruler, a grid or a plan."""

from collections.abc import Iterable
from typing import Any

from markupsafe import Markup

Solution = dict[str, Any]
SQUARE = 28
MOST_VALUES = 1000


def picture(layout: dict[str, Any], solution: Solution) -> Markup:
    draw = {"queens": _board, "golomb": _ruler, "crossword": _grid, "logistics": _plan}
    try:
        return draw[layout["family"]](layout, solution)
    except (KeyError, TypeError, ValueError, IndexError):
        # No family, or a user's own problem with a layout of its own.
        labels = ", ".join(
            f"{name} = {value}" for name, value in list(solution.items())[:MOST_VALUES]
        )
        return Markup('<p class="values">{}</p>').format(
            labels + ", …" * (len(solution) > MOST_VALUES)
        )


def _svg(width: int, height: int, title: str, parts: Iterable[Markup]) -> Markup:
    opening = Markup(
        '<svg class="picture" role="img" aria-label="{}" viewBox="-1 -1 {} {}" width="{}">'
    )
    return (
        opening.format(title, width + 2, height + 2, width + 2)
        + Markup().join(parts)
        + Markup("</svg>")
    )


def _square(row: int, column: int, kind: str, text: str = "") -> Markup:
    x, y = column * SQUARE, row * SQUARE
    shape = Markup('<rect class="{}" x="{}" y="{}" width="{size}" height="{size}"/>').format(
        kind, x, y, size=SQUARE
    )
    return shape + Markup('<text x="{}" y="{}">{}</text>').format(
        x + SQUARE // 2, y + 20, text
    ) * bool(text)


def _board(_: dict[str, Any], solution: Solution) -> Markup:
    size = len(solution)
    squares = [
        _square(r, c, "shaded" if (r + c) % 2 else "open")
        for r in range(size)
        for c in range(size)
        if size <= 50
    ]
    queen = Markup('<circle cx="{}" cy="{}" r="9"/>')
    queens = [
        queen.format((int(c) + 0.5) * SQUARE, (r + 0.5) * SQUARE)
        for r, c in enumerate(solution.values())
    ]
    return _svg(size * SQUARE, size * SQUARE, "The queens on the board", squares + queens)


def _ruler(_: dict[str, Any], solution: Solution) -> Markup:
    marks = list(map(int, solution.values()))
    parts = [Markup('<rect class="shaded" x="20" y="30" width="520" height="30"/>')]
    for number, mark in enumerate(marks):
        x, y = round(20 + 520 * mark / max(marks[-1], 1), 1), 84 if number % 2 else 20
        parts.append(
            Markup('<path d="M{0} 24v42"/><text x="{0}" y="{1}">{2}</text>').format(x, y, mark)
        )
    return _svg(560, 90, "The marks on the ruler", parts)


def _grid(layout: dict[str, Any], solution: Solution) -> Markup:
    letters = {}
    for name, text in solution.items():
        square, _, direction = name.partition("_")
        row, column = (int(number) - 1 for number in square[1:].split("c"))
        for offset, letter in enumerate(text):
            letters[
                row + offset * (direction == "down"), column + offset * (direction == "across")
            ] = letter
    rows = layout["grid"]
    squares = (
        _square(r, c, "black" if mark == "#" else "open", letters.get((r, c), "").upper())
        for r, row in enumerate(rows)
        for c, mark in enumerate(row)
    )
    return _svg(len(rows[0]) * SQUARE, len(rows) * SQUARE, "The filled grid", squares)


def _plan(layout: dict[str, Any], solution: Solution) -> Markup:
    task, steps = layout["task"], []
    for step in range(layout["steps"]):
        actions = []
        for thing in (*task["packages"], *task["trucks"], *task["planes"]):
            source, target = solution[f"{thing}@{step}"], solution[f"{thing}@{step + 1}"]
            if source != target:
                verb = _verb(task, thing, target)
                actions.append(Markup("<b>{}</b> {}: {} → {}").format(verb, thing, source, target))
        steps.append(Markup("<li>{}</li>").format(Markup("<br>").join(actions) or "wait"))
    return Markup('<ol class="plan">{}</ol>').format(Markup().join(steps))


def _verb(task: dict[str, Any], thing: str, target: str) -> str:
    if thing in task["trucks"]:
        return "drive"
    if thing in task["planes"]:
        return "fly"
    return "unload" if target in task["city_of"] else "load"
