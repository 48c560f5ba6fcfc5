"""Posts the relations that are stated on a scope, and not on terms."""

import numpy as np

from solver.model import (
    AllDifferent,
    DistinctDistances,
    Expression,
    SameKey,
    ShortTable,
    SomeDiffer,
    Sum,
    Table,
)
from solver.model.forms import Form
from solver.posting.comparing import plus, single
from solver.posting.distinct import post_distinct, post_lists_differ
from solver.posting.model import Model, post
from solver.posting.tests import opposite


@post.register
def _expression(relation: Expression, model: Model) -> None:
    model.require_node(relation.root)


@post.register(Table)
@post.register(ShortTable)
def _table(relation: Table | ShortTable, model: Model) -> None:
    model.post_table(relation, model.scope, relation.rows, relation.allowed)


@post.register
def _sum(relation: Sum, model: Model) -> None:
    total = Form(dict(zip(model.scope, relation.coefficients, strict=True)))
    if relation.low == relation.high:
        test = model.is_equal(total, relation.low)
    else:
        test = model.is_within(total, relation.low, relation.high)
    model.require(test if relation.inside else opposite(test))


@post.register
def _all_different(relation: AllDifferent, model: Model) -> None:
    post_distinct(model, model.forms(), relation.excepted)


@post.register
def _some_differ(relation: SomeDiffer, model: Model) -> None:
    post_lists_differ(model, [(model.scope[a], model.scope[b]) for a, b in relation.pairs])


@post.register
def _distances(relation: DistinctDistances, model: Model) -> None:
    def distance(a: int, b: int) -> Form:
        x, y = sorted((model.scope[a], model.scope[b]))
        if (key := ("dist", x, y)) not in model.standing_for:
            model.standing_for[key] = model.variable(
                model.magnitude(plus(single(y), single(x), -1))
            )
        return single(model.standing_for[key])

    for a, b, c, d in relation.comparisons:
        model.require(model.compares(distance(a, b), "ne", distance(c, d)))


@post.register
def _same_key(relation: SameKey, model: Model) -> None:
    x, y = model.scope
    sides = [(x, relation.left)]
    if relation.right is not None:
        sides.append((y, relation.right))
        ends = [int(end) for _, keys in sides for end in (keys.min(initial=0), keys.max(initial=0))]
        y = model.new_variable(min(ends), max(ends))
    for own, keys in sides:
        if (key := ("keys", id(keys))) not in model.built:
            model.built[key] = np.column_stack((np.arange(len(keys)), keys))
        model.post_table(key, (own, y), np.asarray(model.built[key]), allowed=True)
