"""Seeded small problems with every kind of constraint, and brute force to solve them."""

import itertools
import math
import random

from solver import Expression, Predicate, Problem, Table
from solver.configuration import Configuration
from solver.kernel import BUILD
from solver.kernel.search import UNLIMITED
from solver.model import STAR, AllDifferent, DistinctDistances, SameKey, ShortTable, SomeDiffer, Sum
from solver.model.operators import OPERATORS

IS_COMPILED = BUILD["compiler"] != "uncompiled"


def seeds(count):
    """The uncompiled kernel gets a twentieth as many."""
    return range(count if IS_COMPILED else count // 20)


def values_of(problem):
    return [variable.domain.values.tolist() for variable in problem.variables]


def holds(constraint, values):
    return constraint.relation.holds([values[variable] for variable in constraint.scope])


def brute_force(problem):
    candidates = itertools.product(*values_of(problem))
    return [v for v in candidates if all(holds(c, v) for c in problem.constraints)]


def every_solution(problem, algorithm, ordering):
    setup = Configuration.parse(algorithm, ordering).set_up(problem, "all")
    search, found = setup.search(), []
    while search.run(len(found) + 1, UNLIMITED):
        setup.keep_solution()
        found.append(tuple(setup.solution()))
    return found


def mixed_problem(seed, space=1500, with_globals=True):
    """Arities 0 to 4, gaps and negative values, and now and then a domain wider than 64."""
    rng, problem = random.Random(seed), Problem()
    sizes = [rng.choice([66, 70, 130])] if rng.random() < 0.2 else []
    for _ in range(rng.randint(1, 8)):
        size = rng.choice([1, 2, 2, 3, 3, 4, 5]) if rng.random() > 0.005 else 0
        if math.prod(sizes) * size <= space:
            sizes.append(size)
    rng.shuffle(sizes)
    for index, size in enumerate(sizes):
        low = rng.choice([-2, 0])
        problem.add_variable(
            f"v{index}", rng.sample(range(low, low + size + rng.choice([0, 2])), size)
        )
    for _ in range(rng.randint(0, 9)):
        arity = rng.choices(range(5), [0.2, 2, 9, 6, 3])[0]
        scope = rng.sample(range(len(sizes)), min(arity, len(sizes)))
        relation = _relation(
            rng, [values_of(problem)[variable] for variable in scope], with_globals
        )
        problem.add_constraint(relation, scope, rng.choice("ab"))
    return problem


def _relation(rng, domains, with_globals):
    arity, density = len(domains), rng.choice([0.0, *[0.4, 0.6, 0.75, 0.9] * 8, 1.0])
    rows = [row for row in itertools.product(*domains) if rng.random() < density]
    kind = rng.choice(
        ["table"] * 4
        + ["conflicts", "predicate", "expression", "distances", "differ", "keys"]
        + ["short", "sum", "alldiff"] * with_globals
    )
    if kind in ("short", "sum", "alldiff"):
        return _global(rng, kind, domains)
    if kind == "conflicts":
        return Table(set(itertools.product(*domains)) - set(rows), allowed=False)
    if kind == "predicate":
        allowed = set(rows)
        return Predicate(lambda *row: row in allowed)
    if kind == "expression":
        return Expression(random_expression(rng, arity, 2))
    if kind == "distances" and arity > 1:
        sides = [rng.sample(range(arity), 2) for _ in range(4)]
        return DistinctDistances([sides[0] + sides[1], sides[2] + sides[3]][: rng.randint(1, 2)])
    if kind == "differ" and arity > 1:
        return SomeDiffer(rng.sample(range(arity), 2) for _ in range(rng.randint(1, 3)))
    if kind == "keys" and arity == 2 and min(domains[0], default=0) >= 0:
        left, right = ([rng.randrange(4) for _ in range(140)] for _ in range(2))
        return SameKey(left, right if min(domains[1], default=0) >= 0 else None)
    # A row outside the domains must be harmless.
    return Table(rows + [(999,) * arity] * bool(arity))


def _global(rng, kind, domains):
    if kind == "alldiff":
        return AllDifferent(rng.choice([(), (), (0,), (1, 2)]))
    if kind == "short":
        rows = [
            [rng.choice([STAR, STAR, 99, *d[:4]]) for d in domains]
            for _ in range(rng.randint(1, 8))
        ]
        return ShortTable(rows, allowed=rng.random() < 0.7)
    low = rng.randint(-4, 6)
    ends = rng.choice([(low, low), (low, low + 4), (low, None), (None, low)])
    return Sum([rng.randint(-3, 3) for _ in domains], *ends, inside=rng.random() < 0.7)


def random_expression(rng, arity, depth):
    if depth == 0 or rng.random() < 0.1:
        return (
            f"%{rng.randrange(arity)}" if arity and rng.random() < 0.75 else str(rng.randint(-2, 3))
        )
    name = rng.choice(sorted(OPERATORS))
    if name == "pow":
        base, exponent = (random_expression(rng, arity, 0) for _ in range(2))
        return f"pow(mod({base},5),mod({exponent},4))"
    count = rng.randint(OPERATORS[name].fewest, min(OPERATORS[name].most, 3))
    return f"{name}({','.join(random_expression(rng, arity, depth - 1) for _ in range(count))})"
