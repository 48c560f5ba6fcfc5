"""Problems whose solutions are all counted, or that have none."""

from itertools import combinations, pairwise, product

from pycsp3 import (
    AllDifferent,
    Cardinality,
    Increasing,
    LexIncreasing,
    Sum,
    VarArray,
    abs,
    satisfy,
)

from .data import integers, matrix


def random_edges(nodes, density_percent, rng):
    return [pair for pair in combinations(range(nodes), 2) if 100 * rng.random() < density_percent]


def queens(order, _rng):
    row = VarArray(size=order, dom=range(order))
    satisfy(AllDifferent(row[i] + slope * i for i in range(order)) for slope in (-1, 0, 1))


def langford_pairs(order, _rng):
    place = VarArray(size=[order, 2], dom=range(2 * order))
    satisfy(AllDifferent(place), [place[i][1] == place[i][0] + i + 2 for i in range(order)])


def costas(order, _rng):
    row = VarArray(size=order, dom=range(order))
    satisfy(
        AllDifferent(row),
        [
            AllDifferent(row[i] - row[i + gap] for i in range(order - gap))
            for gap in range(1, order - 1)
        ],
    )


def graceful_path(nodes, _rng):
    label = VarArray(size=nodes, dom=range(nodes))
    gap = VarArray(size=nodes - 1, dom=range(1, nodes))
    satisfy(
        AllDifferent(label),
        AllDifferent(gap),
        [gap[i] == abs(label[i] - label[i + 1]) for i in range(nodes - 1)],
    )


def independent_sets(nodes, rng):
    chosen = VarArray(size=nodes, dom={0, 1})
    satisfy(chosen[a] + chosen[b] <= 1 for a, b in random_edges(nodes, 25, rng))


def contingency_tables(total, rng):
    hidden = [[rng.randint(0, total) // 6 for _ in range(4)] for _ in range(4)]
    cell = VarArray(size=[4, 4], dom=range(total + 1))
    satisfy(
        [Sum(cell[r]) == sum(hidden[r]) for r in range(4)],
        [Sum(cell[:, c]) == sum(row[c] for row in hidden) for c in range(4)],
    )


def loose_tables(variables, rng):
    x = VarArray(size=variables, dom=range(6))
    for a, b in rng.sample(list(combinations(range(variables), 2)), 4 * variables):
        satisfy((x[a], x[b]) in [row for row in product(range(6), repeat=2) if rng.random() < 0.7])


def rosters(days, rng):
    shift = VarArray(size=[4, days], dom=range(3))
    barred = matrix(4, days, 0, 3, rng)
    satisfy(
        [Cardinality(shift[:, d], occurrences={0: 2, 1: 1, 2: 1}) for d in range(days)],
        [(a != 2) | (b != 1) for row in shift for a, b in pairwise(row)],
        [shift[n][d] != barred[n][d] for n in range(4) for d in range(days) if barred[n][d] < 3],
    )


def short_ruler(marks, length, _rng):
    mark = VarArray(size=marks, dom=range(length + 1))
    satisfy(
        mark[0] == 0,
        Increasing(mark, strict=True),
        AllDifferent(mark[b] - mark[a] for a, b in combinations(range(marks), 2)),
    )


def random_clauses(variables, rng):
    x = VarArray(size=variables, dom={0, 1})
    for _ in range(int(4.6 * variables)):
        (a, b, c), signs = rng.sample(range(variables), 3), integers(3, 0, 1, rng)
        satisfy((x[a] == signs[0]) | (x[b] == signs[1]) | (x[c] == signs[2]))


def tight_tables(variables, rng):
    x = VarArray(size=variables, dom=range(15))
    for a, b in rng.sample(list(combinations(range(variables), 2)), 8 * variables):
        satisfy(
            (x[a], x[b]) in [row for row in product(range(15), repeat=2) if rng.random() < 0.69]
        )


def too_few_colours(nodes, rng):
    colour = VarArray(size=nodes, dom=range(5))
    satisfy(colour[a] != colour[b] for a, b in random_edges(nodes, 1550 / nodes, rng))


def pigeon_holes(holes, _rng):
    inside = VarArray(size=[holes + 1, holes], dom={0, 1})
    satisfy([Sum(row) == 1 for row in inside], [Sum(inside[:, h]) <= 1 for h in range(holes)])


def uneven_split(items, rng):
    chosen = VarArray(size=items, dom={0, 1})
    satisfy(chosen * row == sum(row) // 2 for row in matrix(5, items, 1, 99, rng))


def constant_weight_code(words, length, _rng):
    bit = VarArray(size=[words, length], dom={0, 1})
    satisfy(
        [Sum(word) == 3 for word in bit],
        [bit[a] * bit[b] <= 1 for a, b in combinations(range(words), 2)],
        LexIncreasing(bit, strict=True),
    )


def parities(variables, rng):
    x = VarArray(size=variables, dom={0, 1})
    for _ in range(variables + 4):
        scope, parity = sorted(rng.sample(range(variables), 4)), rng.randint(0, 1)
        rows = [row for row in product((0, 1), repeat=4) if sum(row) % 2 == parity]
        satisfy([x[i] for i in scope] in rows)
