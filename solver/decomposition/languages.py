from solver.decomposition.builder import Builder
from solver.decomposition.comparison import all_of, any_of
from solver.decomposition.rules import MOST_ADDED, decompose
from solver.model import STAR, Domain, ShortTable, Table, kinds
from solver.model.kinds.languages import Automaton
from solver.model.terms import Term


@decompose.register
def _(tuples: kinds.Tuples, builder: Builder) -> None:
    if not tuples.rows or not tuples.terms:
        builder.require(int(bool(tuples.rows) == tuples.allowed))
        return
    columns = list(zip(*tuples.rows, strict=True))
    variables = [
        builder.variable(term, column if tuples.allowed and STAR not in column else None)
        for term, column in zip(tuples.terms, columns, strict=True)
    ]
    if None in variables:
        pairs = (zip(tuples.terms, row, strict=True) for row in tuples.rows)
        listed = any_of(*(all_of(*(f"eq({t},{c})" for t, c in row if c != STAR)) for row in pairs))
        builder.require(listed if tuples.allowed else f"not({listed})")
        return
    kind = ShortTable if any(STAR in column for column in columns) else Table
    scope = builder.distinct_variables(v for v in variables if v is not None)
    builder.add(kind(tuples.rows, tuples.allowed), scope)


@decompose.register
def _(instantiation: kinds.Instantiation, builder: Builder) -> None:
    for term, value in zip(instantiation.terms, instantiation.values, strict=True):
        if value != STAR:
            builder.require(f"eq({term},{value})")


@decompose.register
def _(clause: kinds.Clause, builder: Builder) -> None:
    builder.require_any(clause.literals)


@decompose.register
def _(automaton: Automaton, builder: Builder) -> None:
    """A variable for the set of states after each term, which unlike one state is unique."""
    (starts, finals), labels = automaton.ends(), dict[int, set[int]]()
    for state, value, _ in automaton.transitions:
        labels.setdefault(state, set()).add(value)
    numbers, layers, layer = {frozenset(starts): 0}, [], [frozenset(starts)]
    for _term in automaton.terms:
        moves = [
            (states, value, automaton.after(states, value))
            for states in layer
            for value in set().union(*(labels.get(state, ()) for state in states))
        ]
        layer = list(dict.fromkeys(after for _, _, after in moves))
        for states in layer:
            numbers.setdefault(states, len(numbers))
        layers.append([(numbers[before], value, numbers[after]) for before, value, after in moves])
        if len(numbers) > MOST_ADDED + len(labels):
            builder.by_definition(automaton)
            return
    reached: Term = 0
    for term, rows in zip(automaton.terms, layers, strict=True):
        following = f"%{builder.new_variable(Domain({row[2] for row in rows}))}"
        decompose(kinds.Tuples([reached, term, following], rows), builder)
        reached = following
    decompose(kinds.Tuples([reached], [(numbers[s],) for s in layer if s & finals]), builder)
