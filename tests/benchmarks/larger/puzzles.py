"""Satisfaction problems."""

from itertools import combinations, product

from pycsp3 import (
    AllDifferent,
    Automaton,
    Cardinality,
    LexIncreasing,
    Sum,
    VarArray,
    diagonal_down,
    diagonal_up,
    satisfy,
)

from .data import integers, matrix, shuffled


def latin_square(order, rng):
    """Scrambles the cyclic square by swapping two rows along a cycle, and transposing."""
    square = [[(r + c) % order for c in range(order)] for r in range(order)]
    for _ in range(order**2):
        upper, lower = rng.sample(square, 2)
        cycle = [rng.randrange(order)]
        while (column := upper.index(lower[cycle[-1]])) != cycle[0]:
            cycle.append(column)
        for column in cycle:
            upper[column], lower[column] = lower[column], upper[column]
        square = [list(column) for column in zip(*square, strict=True)]
    return square


def quasigroup_with_holes(order, holes_per_row, rng):
    # The order must be composite: the cyclic square of a prime order has no short cycles.
    square, pattern = latin_square(order, rng), latin_square(order, rng)
    cell = VarArray(size=[order, order], dom=range(order))
    satisfy(
        AllDifferent(cell, matrix=True),
        # The same number of holes in every row and column is the hardest pattern.
        [
            cell[r][c] == square[r][c]
            for r, c in product(range(order), repeat=2)
            if pattern[r][c] >= holes_per_row
        ],
    )


def social_golfers(groups, size, weeks, _rng):
    golfers = groups * size
    group = VarArray(size=[weeks, golfers], dom=range(groups))
    satisfy(
        [
            Sum(group[w][a] == group[w][b] for w in range(weeks)) <= 1
            for a, b in combinations(range(golfers), 2)
        ],
        [Cardinality(week, occurrences=dict.fromkeys(range(groups), size)) for week in group],
        [group[0][g] == g // size for g in range(golfers)],
        [group[w][g] == g for w in range(1, weeks) for g in range(size)],
        LexIncreasing(group),
    )


def random_tables(variables, values, constraints, rng):
    """Ternary tables around a planted solution, as tight as leaves about one other solution."""
    allowed_share = values ** (-variables / constraints)
    planted = integers(variables, 0, values - 1, rng)
    x = VarArray(size=variables, dom=range(values))
    for _ in range(constraints):
        scope = sorted(rng.sample(range(variables), 3))
        kept = tuple(planted[i] for i in scope)
        rows = [
            row
            for row in product(range(values), repeat=3)
            if row == kept or rng.random() < allowed_share
        ]
        satisfy([x[i] for i in scope] in rows)


def line_automaton(line):
    """Accepts the lines that have the same runs of ones as `line`."""
    letters = "0".join(run for run in "".join(map(str, line)).split("0") if run)
    transitions = [(f"q{i}", int(letter), f"q{i + 1}") for i, letter in enumerate(letters)]
    transitions += [
        (f"q{i}", 0, f"q{i}") for i, before in enumerate("0" + letters) if before == "0"
    ]
    last = f"q{len(letters)}"
    transitions += [(last, 0, "end"), ("end", 0, "end")]
    return Automaton(start="q0", final=[last, "end"], transitions=transitions)


def nonogram(side, rng):
    picture = [[int(rng.random() < 0.42) for _ in range(side)] for _ in range(side)]
    cell = VarArray(size=[side, side], dom={0, 1})
    satisfy(
        [cell[r] in line_automaton(picture[r]) for r in range(side)],
        [cell[:, c] in line_automaton([row[c] for row in picture]) for c in range(side)],
    )


def market_split(equations, items, rng):
    planted = shuffled((i % 2 for i in range(items)), rng)
    chosen = VarArray(size=items, dom={0, 1})
    satisfy(
        chosen * row == sum(weight for weight, taken in zip(row, planted, strict=True) if taken)
        for row in matrix(equations, items, 1, 99, rng)
    )


def magic_square(order, _rng):
    total = order * (order**2 + 1) // 2
    cell = VarArray(size=[order, order], dom=range(1, order**2 + 1))
    satisfy(
        AllDifferent(cell),
        [Sum(cell[r]) == total for r in range(order)],
        [Sum(cell[:, c]) == total for c in range(order)],
        [Sum(diagonal) == total for diagonal in (diagonal_down(cell), diagonal_up(cell))],
        [cell[0][0] < cell[0][-1], cell[0][-1] < cell[-1][0], cell[0][0] < cell[-1][-1]],
    )


SIZES = {
    quasigroup_with_holes: [(30, 11), (42, 13)],
    social_golfers: [(5, 3, 6), (8, 4, 9)],
    random_tables: [(28, 8, 80), (60, 10, 200)],
    nonogram: [(28,), (50,)],
    market_split: [(4, 28), (6, 50)],
    magic_square: [(9,), (24,)],
}
