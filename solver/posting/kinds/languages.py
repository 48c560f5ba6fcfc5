"""Posts the constraints that list or recognise the tuples that they allow."""

from collections.abc import Sequence

import numpy as np

from solver.kernel.cp.atoms import FALSE, TRUE
from solver.kernel.cp.propagators.layers import Layers
from solver.model import STAR, kinds
from solver.model.integers import IntArray
from solver.model.kinds.languages import Automaton
from solver.posting.model import Model, post_whole
from solver.posting.tables import Poster
from solver.posting.tests import any_of, opposite
from solver.posting.variables import distinct


@post_whole.register
def _tuples(relation: kinds.Tuples, model: Model) -> None:
    rows = np.array(relation.rows, np.int64)
    model.post_table(
        relation.rows, model.distinct_variables(list(relation.terms)), rows, relation.allowed
    )


@post_whole.register
def _instantiation(relation: kinds.Instantiation, model: Model) -> None:
    for term, value in zip(relation.terms, relation.values, strict=True):
        if value.coefficients or value.constant != STAR:
            model.require(model.compares(term, "le", value))
            model.require(model.compares(term, "ge", value))


@post_whole.register
def _clause(relation: kinds.Clause, model: Model) -> None:
    model.require(any_of(opposite(model.is_equal(literal)) for literal in relation.literals))


@post_whole.register
def _automaton(relation: Automaton, model: Model) -> None:
    scope, ends = list(map(model.variable, relation.terms)), relation.ends()
    if not scope:
        model.require(FALSE if ends[0].isdisjoint(ends[1]) else TRUE)
        return
    key = (relation.transitions, *map(frozenset, ends))
    model.post_prepared(
        key, scope, lambda: _layers_poster(model, scope, _useful_arcs(model, scope, relation))
    )


def _useful_arcs(model: Model, scope: Sequence[int], relation: Automaton) -> list[IntArray]:
    """By layer, the transitions that lie on a path from a start to a final state."""
    transitions = np.unique(np.array(relation.transitions, np.int64).reshape(-1, 3), axis=0)
    firsts = transitions[:, 0]
    starts, finals = (np.array(sorted(states), np.int64) for states in relation.ends())
    layers, states = [], starts
    for x in scope:
        begins, ends = firsts.searchsorted(states), firsts.searchsorted(states, "right")
        counts = ends - begins
        arcs = transitions[np.repeat(ends - counts.cumsum(), counts) + np.arange(counts.sum())]
        layers.append(arcs := arcs[model.allows(x, arcs[:, 1])])
        states = distinct(arcs[:, 2])
    for place in reversed(range(len(layers))):
        layers[place] = arcs = layers[place][np.isin(layers[place][:, 2], finals)]
        finals = arcs[:, 0]
    return layers


def _layers_poster(model: Model, scope: Sequence[int], layers: list[IntArray]) -> Poster:
    if not len(layers[0]):
        return lambda _: model.add_clause([])
    columns, ranges, numbered, first_node = [], [], [], 2
    sources = np.zeros(len(layers[0]), np.int64)
    for place, (x, arcs) in enumerate(zip(scope, layers, strict=True)):
        columns.append(column := model.column(x, arcs[:, 1]))
        values = arcs[:, 1] if column is None else column.searchsorted(arcs[:, 1])
        ranges.append((int(values.min()), int(values.max())))
        states, targets = np.unique(arcs[:, 2], return_inverse=True)
        is_last = place + 1 == len(layers)
        own = np.column_stack(
            (sources, values, np.ones_like(targets) if is_last else first_node + targets)
        )
        numbered.append(own[np.argsort(values, kind="stable")])
        if not is_last:
            sources = first_node + states.searchsorted(layers[place + 1][:, 0])
        first_node += len(states)
    graph = Layers(model.schedule, np.concatenate(numbered), np.cumsum([0, *map(len, numbered)]))

    def post(own: Sequence[int]) -> None:
        listed = [model.stand_in(x, c, *r) for x, c, r in zip(own, columns, ranges, strict=True)]
        model.on_change(
            model.post(graph, (model.store.reserve(graph.cell_count), *listed), listed), listed
        )

    return post
