"""Posts allDifferent, including any that is stated as a clique of inequations."""

from collections import defaultdict
from collections.abc import Sequence
from functools import partial
from itertools import chain

import numpy as np

from solver.kernel.cp.propagators.distinct import Distinct, Permutation
from solver.kernel.cp.propagators.equality import ListsDiffer
from solver.kernel.cp.propagators.hall import Hall
from solver.model.forms import Form
from solver.posting.comparing import single
from solver.posting.model import Model
from solver.posting.variables import NARROW, distinct

SMALLEST_CLIQUE = 4
# How many neighbours may be looked at in the search for cliques.
CLIQUE_EFFORT = 2_000_000


def post_distinct(model: Model, forms: Sequence[Form], excepted: Sequence[int] = ()) -> None:
    terms = list(map(model.shifted, forms))
    listings = [None if offset else model.listings.get(x) for x, offset in terms]
    if (
        not excepted
        and listings
        and all(own and listings[0] and own.values is listings[0].values for own in listings)
    ):
        terms = [(own.place, 0) for own in listings if own]
    if len(terms) < 2:
        return
    _post_by_values(model, terms, excepted)
    least = min(model.low[x] + offset for x, offset in terms)
    most = max(offset - model.low[x + 1] for x, offset in terms)
    if len(terms) > 2 and not any(least <= value <= most for value in excepted):
        _post_by_counting(model, terms)


def _post_by_values(
    model: Model, terms: Sequence[tuple[int, int]], excepted: Sequence[int]
) -> None:
    loose = [term for term in terms if model.span(term[0]) > 1]
    fixed = [term for term in terms if model.span(term[0]) == 1]
    taken = [value for x, offset in fixed if (value := model.low[x] + offset) not in excepted]
    if len(set(taken)) < len(taken):
        model.add_clause([])
    # Where every loose term can lose the values that are taken, those need never be looked at
    # again.
    can_lose = [
        model.span(x) == 2 or model.try_listing(x, max(NARROW, 2 * len(terms))) for x, _ in loose
    ]
    first = 3 + len(excepted)
    ends = (first + 2 * len(loose if all(can_lose) else terms), first + 2 * len(terms))
    c = model.post(
        model.shared(Distinct),
        (first, *ends, *excepted, *chain(*loose, *fixed)),
        (x for x, _ in loose),
    )
    for place, (x, _) in enumerate(loose):
        model.on_fixed(c, x, first + 2 * place)


def _post_by_counting(model: Model, terms: Sequence[tuple[int, int]]) -> None:
    if all(not offset and model.span(x) <= 4 * len(terms) for x, offset in terms):
        domains = {model.domain_key(x): x for x, _ in terms}
        values = distinct(np.concatenate(list(map(model.values_of, domains.values()))))
        loose = [x for x, _ in terms if model.span(x) > 1]
        if len(values) < len(terms):
            model.add_clause([])
        elif (
            len(values) == len(terms)
            and np.ptp(values) < 8 * len(terms)
            and len(loose) > 2
            and all(model.try_listing(x, 4 * len(terms)) for x in loose)
        ):
            values = np.delete(
                values, values.searchsorted([model.low[x] for x, _ in terms if model.span(x) == 1])
            )
            model.on_change(
                model.post(Permutation(model.schedule, loose, values), (), loose), loose
            )
    model.deferred.append(partial(_post_by_bounds, model, terms))


def _post_by_bounds(model: Model, terms: Sequence[tuple[int, int]]) -> None:
    """Only where something else heeds the bounds, or where nothing else prunes."""
    variables, offsets = zip(*terms, strict=True)
    if any(
        x in model.bounded
        or x + 1 in model.bounded
        or (x not in model.listed and model.span(x) > 2)
        for x in variables
    ):
        model.on_change(
            model.post(Hall(model.schedule, variables, offsets), (), variables), variables
        )


def post_lists_differ(model: Model, pairs: Sequence[tuple[int, int]]) -> None:
    flat = [x for pair in pairs if pair[0] != pair[1] for x in pair]
    c = model.post(model.shared(ListsDiffer), (1 + len(flat), *flat), flat)
    for x in dict.fromkeys(flat):
        if model.span(x) > 2:
            model.try_listing(x, 128)
        model.on_fixed(c, x)


def post_unequal_pairs(model: Model) -> None:
    """A clique is posted whole if most of its pairs are in no earlier one."""
    pairs, model.unequal_pairs = dict.fromkeys(model.unequal_pairs), []
    neighbours: dict[int, set[int]] = defaultdict(set)
    for x, y, gap in pairs:
        if not gap:
            neighbours[x].add(y)
            neighbours[y].add(x)
    covered, effort = set[tuple[int, int]](), CLIQUE_EFFORT
    for x, y, gap in pairs:
        if not gap and (x, y) in covered:
            continue
        clique = [x, y]
        if (
            not gap
            and effort > 0
            and len(common := neighbours[x] & neighbours[y]) >= SMALLEST_CLIQUE - 2
        ):
            for z in sorted(common, key=lambda z: ((min(x, z), max(x, z)) in covered, z)):
                if z in common:
                    clique.append(z)
                    effort -= len(common) + 20
                    common &= neighbours[z]
        new = (
            {(a, b) for a in clique for b in clique if a < b} - covered
            if len(clique) >= SMALLEST_CLIQUE
            else set()
        )
        if 4 * len(new) > len(clique) * (len(clique) - 1):
            covered |= new
            post_distinct(model, list(map(single, sorted(clique))))
        else:
            _post_by_values(model, ((x, gap), (y, 0)), ())
