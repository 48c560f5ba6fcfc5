"""Posts a whole problem, constraint by constraint.

The problem's variable i is the kernel's i + 1. Those that are added come after them.
"""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from solver.errors import ModelError
from solver.kernel.cp.engine import Engine
from solver.kernel.meter import Meter
from solver.model import Constraint, Domain, Expression, Problem, kinds
from solver.model.expression import Call
from solver.model.integers import IntArray
from solver.posting import plain  # noqa: F401
from solver.posting.assembly import assemble
from solver.posting.comparing import single
from solver.posting.distinct import post_unequal_pairs
from solver.posting.model import Model, post
from solver.posting.objective import Cost, post_objective
from solver.posting.tests import opposite


class Posted(NamedTuple):
    model: Model
    engine: Engine
    cost: Cost | None


def post_problem(
    problem: Problem, optimize: bool, lists_all: bool = False, meter: Meter | None = None
) -> Posted:
    """With `lists_all`, every variable that is not wide can have holes."""
    model, constraints = Model(), problem.constraints
    _post_variables(problem, model)
    for number in sorted(range(len(constraints)), key=lambda number: _urgency(constraints[number])):
        relation, scope, _ = constraints[number]
        model.scope = [2 * variable + 2 for variable in scope]
        try:
            post(relation, model)
        except ModelError as error:
            raise type(error)(f"constraint {number}: {error}") from None
        if model.is_impossible:
            break
        if meter and meter.on_pulse and not number % 64:
            meter.on_pulse()
    cost = None
    if optimize and problem.objective:
        model.scope = [2 * variable + 2 for variable in problem.objective_scope]
        try:
            cost = post_objective(problem.objective, model)
        except ModelError as error:
            raise type(error)(f"the objective: {error}") from None
    _finish(model, lists_all)
    engine = assemble(model)
    engine.state.meter = meter or engine.state.meter
    return Posted(model, engine, cost)


def _post_variables(problem: Problem, model: Model) -> None:
    for _, domain in problem.variables:
        model.new_variable(domain.low, domain.high if len(domain) else -1)
    values: dict[Domain, IntArray] = {}
    for place, (_, domain) in enumerate(problem.variables):
        x = 2 * place + 2
        if domain.is_wide:
            for (_, below), (above, _) in pairwise(domain.ranges):
                model.require(opposite(model.is_within(single(x), below + 1, above - 1)))
        elif 0 < len(domain) < model.span(x):
            if domain not in values:
                values[domain] = domain.values.astype(np.int64)
            model.give_values(x, values[domain])


def _urgency(constraint: Constraint) -> int:
    """Bounds and orders go first, since the rest is posted by what is known of them."""
    relation = constraint.relation
    if len(constraint.scope) < 2 or isinstance(relation, kinds.Instantiation):
        return 0
    if (
        isinstance(relation, Expression)
        and len(constraint.scope) == 2
        and isinstance(relation.root, Call)
    ):
        return 1 if relation.root.operator in ("lt", "le", "gt", "ge") else 2
    return 1 if isinstance(relation, kinds.Ordered) else 2


def _finish(model: Model, lists_all: bool) -> None:
    for items, needed in model.bins_needed.items():
        if items in model.bins_used:
            model.require(opposite(model.is_at_most(model.bins_used[items], needed - 1)))
    post_unequal_pairs(model)
    for step in model.deferred:
        step()
    model.finish_tables()
    for x in range(2, len(model.low) if lists_all else 0, 2):
        model.try_listing(x, 2**16)
