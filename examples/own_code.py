"""A generator, two orderings and an estimator, for own_code.toml."""

import random

from solver import AllDifferent, Cursor, Node, Problem


def latin_square(n: int) -> Problem:
    problem = Problem()
    cells = [[problem.add_variable(f"r{r}c{c}", range(n)) for c in range(n)] for r in range(n)]
    for line in (*cells, *zip(*cells, strict=True)):
        problem.add_constraint(AllDifferent(), line)
    return problem


def largest_domain(node: Node) -> str:
    return max(node.unassigned, key=node.size)


def downwards(node: Node, variable: str) -> list[int | str]:
    return node.domain(variable)[::-1]


def random_probes(cursor: Cursor, probes: int = 100) -> float:
    chance, total = random.Random(0), 0
    for _ in range(probes):
        weight = 1
        while variable := cursor.pick():
            weight *= cursor.size(variable)
            total += weight
            if not cursor.descend(variable, chance.choice(cursor.domain(variable))):
                break
        cursor.to_root()
    return total / probes
