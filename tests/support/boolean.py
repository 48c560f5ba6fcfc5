"""Seeded CNF, WCNF and OPB files, with their meaning worked out apart from our readers."""

import math
import operator
from itertools import product
from typing import NamedTuple

RELATIONS = {
    ">=": operator.ge,
    "=": operator.eq,
    "<=": operator.le,
    "<": operator.lt,
    ">": operator.gt,
}


class Made(NamedTuple):
    ending: str
    text: str
    names: list
    # Gives an assignment's objective, 0 where there is none, or None if it is no solution.
    value: object
    best: object = None

    def solutions(self):
        tuples = product((0, 1), repeat=len(self.names))
        return {t: value for t in tuples if (value := self.value(t)) is not None}

    def printed(self, values):
        return " ".join("-" * (not v) + name for name, v in zip(self.names, values, strict=True))


def _clause(rng, size):
    return [rng.choice((-1, 1)) * rng.randint(1, size) for _ in range(rng.choice([1, 2, 2, 3]))]


def _holds(clause, values):
    return any(values[abs(literal) - 1] == (literal > 0) for literal in clause)


def _untidy(rng, lines):
    """As files are really found."""
    if rng.random() < 0.3:
        return "".join(f"{line}\n" for line in lines)
    end, text = rng.choice(["\n", "\r\n"]), ""
    for line in lines:
        line = line if line[0] == "p" else rng.choice([" ", "\t", "  ", end]).join(line.split())
        text += (
            rng.choice(["", "", f"c 1 -1 0{end}", end, " "])
            + line
            + rng.choice(["", " c h 0"])
            + end
        )
    return text


def cnf(rng):
    size = rng.randint(1, 5)
    clauses = [_clause(rng, size) for _ in range(rng.randint(1, 3 * size))]
    header = f"p cnf {size} {len(clauses) + rng.choice([0, 0, -1, 5])}"
    text = _untidy(rng, [header, *(" ".join(map(str, [*c, 0])) for c in clauses)])
    text += rng.choice(["", "%\n0\n\n"])
    names = [str(n + 1) for n in range(size)]
    return Made("cnf", text, names, lambda t: 0 if all(_holds(c, t) for c in clauses) else None)


def wcnf(rng, scale=1):
    size, top = rng.randint(1, 5), rng.choice([None, 100 * scale])
    clauses = [(None, [size, -size])] + [
        (
            rng.choice([None, 0, 1, 2 * scale, 7 * scale + 1]),
            _clause(rng, size) * (rng.random() < 0.95),
        )
        for _ in range(rng.randint(1, 3 * size))
    ]
    lines = [" ".join(map(str, [(top or "h") if w is None else w, *c, 0])) for w, c in clauses]

    def value(values):
        broken = [weight for weight, clause in clauses if not _holds(clause, values)]
        return None if None in broken else sum(broken)

    text = _untidy(rng, [f"p wcnf {size} {len(clauses)} {top}"] * bool(top) + lines)
    return Made("wcnf", text, [str(n + 1) for n in range(size)], value, min)


def opb(rng, scale=1):
    size, pattern = rng.randint(1, 4), rng.choice(["x{}", "x{}", "y_{}[a]"])
    names = [pattern.format(n + 1) for n in range(size)]

    def terms():
        lengths = (rng.choice([1, 1, 1, 2]) for _ in range(rng.randint(1, 3)))
        return [(rng.randint(-3, 3) * scale, _clause(rng, size)[:length]) for length in lengths]

    def written(own):
        words = ([f"{c:+}", *("~" * (n < 0) + names[abs(n) - 1] for n in ns)] for c, ns in own)
        return " ".join(map(" ".join, words))

    def total(own, values):
        return sum(c * math.prod(_holds([n], values) for n in ns) for c, ns in own)

    rows = [
        (terms(), rng.choice([*RELATIONS]), rng.randint(-1, 2) * scale)
        for _ in range(rng.randint(0, 2))
    ]
    rows.append(([(1, [n + 1]) for n in range(size)], ">=", 0))
    aim, best = terms(), rng.choice([None, min, max])
    lines = [f"* #variable= {size} #constraint= 9"] + [
        f"{best and best.__name__}: {written(aim)} ;"
    ] * bool(best)
    lines += [
        f"{written(own)}{rng.choice([' ', chr(10)])}{op} {bound};  * x1" for own, op, bound in rows
    ]

    def value(values):
        fits = all(RELATIONS[op](total(own, values), bound) for own, op, bound in rows)
        return (total(aim, values) if best else 0) if fits else None

    return Made("opb", "\n".join(lines), names, value, best)
