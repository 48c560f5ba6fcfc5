"""Packing and cutting, in one dimension and two."""

from pycsp3 import (
    BinPacking,
    Cumulative,
    Decreasing,
    Exist,
    Knapsack,
    LexDecreasing,
    NoOverlap,
    NValues,
    Precedence,
    Sum,
    Var,
    VarArray,
    cp_array,
    maximize,
    minimize,
    satisfy,
)

from .data import integers, matrix, split


def first_fit(sizes, capacity):
    bins = []
    for size in sizes:
        fitting = next((held for held in bins if sum(held) + size <= capacity), None)
        if fitting is None:
            bins.append([size])
        else:
            fitting.append(size)
    return bins


def bin_packing(items, rng):
    capacity = 150
    sizes = sorted(integers(items, 25, 80, rng), reverse=True)
    bins = len(first_fit(sizes, capacity)) + 1
    place = VarArray(size=items, dom=lambda i: range(min(i + 1, bins)))
    satisfy(
        BinPacking(place, sizes=sizes) <= capacity,
        [place[i] <= place[i + 1] for i in range(items - 1) if sizes[i] == sizes[i + 1]],
    )
    minimize(NValues(place))


def bin_packing_sums(items, rng):
    capacity = 100
    sizes = sorted(integers(items, 20, 55, rng), reverse=True)
    bins = len(first_fit(sizes, capacity)) + 1
    holds = VarArray(size=[bins, items], dom={0, 1})
    load = VarArray(size=bins, dom=range(capacity + 1))
    satisfy(
        [Sum(holds[:, i]) == 1 for i in range(items)],
        [holds[b] * sizes == load[b] for b in range(bins)],
        Sum(load) == sum(sizes),
        LexDecreasing(holds),
    )
    minimize(Sum(load[b] > 0 for b in range(bins)))


def steel_mill_slab(orders, rng):
    capacities = [0, *sorted(rng.sample(range(18, 44), 2)), 44]
    weights = sorted(integers(orders, 2, 30, rng), reverse=True)
    colours = integers(orders, 0, orders * 2 // 3, rng)
    groups = [[i for i in range(orders) if colours[i] == c] for c in sorted(set(colours))]
    waste = cp_array([min(c for c in capacities if c >= load) - load for load in range(45)])
    slabs = orders * 2 // 3
    slab = VarArray(size=orders, dom=range(slabs))
    load = VarArray(size=slabs, dom=range(45))
    satisfy(
        BinPacking(slab, sizes=weights, loads=load),
        [Sum(Exist(slab[i] == s for i in group) for group in groups) <= 2 for s in range(slabs)],
        Sum(load) == sum(weights),
        Precedence(slab),
    )
    minimize(Sum(waste[load[s]] for s in range(slabs)))


def strip_packing(rectangles, width, rng):
    widths = integers(rectangles, 2, width // 2, rng)
    heights = integers(rectangles, 2, width // 2, rng)
    area = sum(w * h for w, h in zip(widths, heights, strict=True))
    # Any two rectangles fit side by side.
    tallest = sum(sorted(heights, reverse=True)[::2])
    x = VarArray(size=rectangles, dom=lambda i: range(width - widths[i] + 1))
    y = VarArray(size=rectangles, dom=lambda i: range(tallest - heights[i] + 1))
    height = Var(dom=range(-(-area // width), tallest + 1))
    satisfy(
        NoOverlap(origins=zip(x, y, strict=True), lengths=zip(widths, heights, strict=True)),
        [y[i] + heights[i] <= height for i in range(rectangles)],
        Cumulative(origins=y, lengths=heights, heights=widths) <= width,
        Cumulative(origins=x, lengths=widths, heights=heights) <= height,
        x[0] <= (width - widths[0]) // 2,
    )
    minimize(height)


def dissect(side, pieces, rng):
    """Cuts the largest piece into a pinwheel of five, so that few cuts run straight across."""
    shapes = [(side, side)]
    while len(shapes) < pieces:
        largest = max((s for s in shapes if min(s) >= 3), key=lambda s: s[0] * s[1])
        shapes.remove(largest)
        (a, b, c), (d, e, f) = (split(length, 3, rng) for length in largest)
        shapes += [(a + b, d), (c, d + e), (b + c, f), (a, e + f), (b, e)]
    return sorted(shapes, key=lambda s: s[0] * s[1], reverse=True)


def perfect_packing(pieces, side, rng):
    shapes = dissect(side, pieces, rng)
    widths, heights = [w for w, _ in shapes], [h for _, h in shapes]
    x = VarArray(size=len(shapes), dom=lambda i: range(side - widths[i] + 1))
    y = VarArray(size=len(shapes), dom=lambda i: range(side - heights[i] + 1))
    satisfy(
        NoOverlap(origins=zip(x, y, strict=True), lengths=shapes),
        Cumulative(origins=x, lengths=widths, heights=heights) <= side,
        Cumulative(origins=y, lengths=heights, heights=widths) <= side,
        [x[0] <= (side - widths[0]) // 2, y[0] <= (side - heights[0]) // 2],
    )


def multi_knapsack(items, dimensions, rng):
    weights = matrix(dimensions, items, 1, 100, rng)
    # Profits that follow the weights leave no obvious choices.
    profits = [
        sum(column) // dimensions + rng.randint(1, 50) for column in zip(*weights, strict=True)
    ]
    taken = VarArray(size=items, dom={0, 1})
    profit = Var(dom=range(sum(profits) + 1))
    satisfy(
        Knapsack(taken, weights=weights[0], wlimit=sum(weights[0]) // 2, profits=profits) >= profit,
        [taken * row <= sum(row) // 2 for row in weights[1:]],
        taken * profits == profit,
    )
    maximize(profit)


def cutting_stock(kinds, rng):
    length = 120
    sizes = sorted(rng.sample(range(18, 66), kinds), reverse=True)
    demands = integers(kinds, 2, 7, rng)
    pieces = [size for size, demand in zip(sizes, demands, strict=True) for _ in range(demand)]
    rolls = len(first_fit(pieces, length)) + 1
    used = VarArray(size=rolls, dom={0, 1})
    cut = VarArray(
        size=[rolls, kinds], dom=lambda _, k: range(min(demands[k], length // sizes[k]) + 1)
    )
    satisfy(
        [Sum(cut[:, k]) == demands[k] for k in range(kinds)],
        [cut[r] * sizes <= used[r] * length for r in range(rolls)],
        Decreasing(used),
        LexDecreasing(cut),
    )
    minimize(Sum(used))


SIZES = {
    bin_packing: [(28,), (150,)],
    bin_packing_sums: [(24,), (80,)],
    steel_mill_slab: [(20,), (80,)],
    strip_packing: [(12, 20), (40, 40)],
    perfect_packing: [(17, 40), (41, 100)],
    multi_knapsack: [(30, 5), (100, 10)],
    cutting_stock: [(8,), (30,)],
}
