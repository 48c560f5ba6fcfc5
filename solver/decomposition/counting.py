from collections.abc import Sequence

from solver.decomposition.builder import Builder
from solver.decomposition.comparison import all_of, any_of
from solver.decomposition.rules import MOST_ADDED, decompose
from solver.model import Objective, kinds
from solver.model.terms import Condition, Term, call


@decompose.register
def _(total: kinds.WeightedSum, builder: Builder) -> None:
    builder.sum(total.terms, total.coefficients, total.condition)


@decompose.register
def _(count: kinds.Count, builder: Builder) -> None:
    tests = [builder.truth(call("in", term, *count.values)) for term in count.terms]
    builder.sum(tests, None, count.condition)


@decompose.register
def _(cardinality: kinds.Cardinality, builder: Builder) -> None:
    for term in cardinality.terms if cardinality.closed else ():
        builder.require(call("in", term, *cardinality.values))
    if len(cardinality.terms) * len(cardinality.values) > MOST_ADDED:
        builder.by_definition(cardinality)
        return
    for value, occurs in zip(cardinality.values, cardinality.occurs, strict=True):
        decompose(kinds.Count(cardinality.terms, [value], occurs), builder)


@decompose.register
def _(n_values: kinds.NValues, builder: Builder) -> None:
    builder.sum([_n_values(n_values.terms, n_values.excepted, builder)], None, n_values.condition)


def _n_values(terms: Sequence[Term], excepted: Sequence[int], builder: Builder) -> Term:
    """Counts the values that are taken or, if those are more, the terms that bring a new one."""
    low, high = builder.hull(terms)
    if len(terms) * min(len(terms), high - low + 1) > MOST_ADDED:
        count = builder.new_between(0, len(terms)).term()
        builder.by_definition(kinds.NValues(terms, Condition("eq", (count,)), excepted))
        return count
    if high - low < len(terms):
        values = (value for value in range(low, high + 1) if value not in excepted)
        tests = [any_of(*(f"eq({term},{value})" for term in terms)) for value in values]
    else:
        tests = [
            all_of(call("notin", term, *excepted), *(f"ne({term},{t})" for t in terms[:place]))
            for place, term in enumerate(terms)
        ]
    return builder.weighted([builder.truth(test) for test in tests], None).term()


def objective_term(objective: Objective, builder: Builder) -> Term:
    if objective.combine == "sum":
        return builder.weighted(objective.terms, objective.coefficients or None).term()
    factors = objective.coefficients or [1] * len(objective.terms)
    terms = [builder.linear(f"mul({t},{f})") for t, f in zip(objective.terms, factors, strict=True)]
    if objective.combine == "nvalues":
        return _n_values(terms, (), builder)
    if objective.combine == "product":
        return builder.linear(call("mul", 1, *terms))
    return builder.extreme(objective.combine[:3], terms)
