"""Random data that several themes share."""

import math
from itertools import pairwise


def integers(count, low, high, rng):
    return [rng.randint(low, high) for _ in range(count)]


def matrix(rows, columns, low, high, rng):
    return [integers(columns, low, high, rng) for _ in range(rows)]


def shuffled(items, rng):
    items = list(items)
    rng.shuffle(items)
    return items


def split(total, parts, rng):
    """Positive integers that add up to `total`."""
    cuts = sorted(rng.sample(range(1, total), parts - 1))
    return [end - start for start, end in pairwise([0, *cuts, total])]


def distances(count, side, rng):
    """Between distinct points of a square, rounded up to keep the triangle inequality."""
    points = [divmod(cell, side) for cell in rng.sample(range(side * side), count)]
    return [[math.ceil(math.dist(a, b)) for b in points] for a in points]


def precedences(count, rng):
    """Arcs of an acyclic graph, each from a lower number to a nearby higher one."""
    return [
        (before, after)
        for after in range(3, count)
        for before in rng.sample(range(max(0, after - 15), after), rng.randint(1, 2))
    ]
