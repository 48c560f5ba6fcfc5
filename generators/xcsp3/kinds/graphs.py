from generators.xcsp3.parts import Parts, equal_to
from generators.xcsp3.registry import Pen, Stated, reads, tagged, write
from solver import Unsupported
from solver.model import kinds
from solver.model.kinds.graphs import ANYTHING


@reads("circuit", "list:startindex size", "startindex")
def _circuit(parts: Parts) -> Stated:
    members, size = (
        parts.one("list"),
        equal_to(parts.term("size")) if parts.has("size") else ANYTHING,
    )
    start = members.number("startindex", parts.element.number("startindex", 0))
    return kinds.Circuit(parts.placed(members), size, start)


@write.register
def _(circuit: kinds.Circuit, pen: Pen) -> str:
    members = tagged("list", pen.words(circuit.successors), startIndex=circuit.start)
    if circuit.size == ANYTHING:
        return tagged("circuit", members)
    if circuit.size.operator not in ("eq", "within"):
        raise Unsupported("in XCSP3, a circuit's size is a number or a variable")
    return tagged("circuit", members, tagged("size", pen.condition(circuit.size)[4:-1]))


@reads("flow", "list balance arcs weights condition")
def _flow(parts: Parts) -> Stated:
    arcs, balance = (
        parts.number_rows(parts.one("arcs").tag),
        parts.numbers(parts.one("balance").tag),
    )
    nodes = [node for arc in arcs for node in arc]
    # The format does not say where its nodes start, and files count from 0 or from 1.
    first = 0 if all(0 <= node < len(balance) for node in nodes) else min(nodes)
    test = parts.condition() if parts.has("weights") or parts.has("condition") else ANYTHING
    renumbered = [[node - first for node in arc] for arc in arcs]
    return kinds.Flow(parts.terms(), renumbered, balance, parts.numbers("weights"), test)


@write.register
def _(flow: kinds.Flow, pen: Pen) -> str:
    lists = tagged("list", pen.words(flow.terms)), tagged("balance", pen.words(flow.balance))
    cost = (
        tagged("weights", pen.words(flow.weights)),
        tagged("condition", pen.condition(flow.condition)),
    )
    arcs = tagged("arcs", pen.tuples(flow.arcs))
    return tagged("flow", *lists, arcs, *cost if flow.condition != ANYTHING else ())
