"""Run as a script with the name of one model, for pycsp3 to write it as XCSP3."""

import sys

import pycsp3 as p
from pycsp3 import Var, VarArray, satisfy

x = VarArray(size=4, dom=range(4))
m = VarArray(size=[2, 2], dom=range(3))
b = VarArray(size=3, dom={0, 1})
z = Var(range(5))
s = VarArray(size=2, dom={"red", "green", "blue"})
MODELS = {
    "comparison": lambda: [
        p.AllDifferent(x, excepting=0),
        p.AllDifferent(m, matrix=True),
        p.AllDifferentList([x[:2], x[2:]], excepting=(0, 0)),
        p.LexIncreasing(m, matrix=True),
        p.Increasing(x[:3], lengths=[0, -1]),
        p.AllEqual(b[0], b[1], m[0][0]),
        p.Precedence(b),
    ],
    "counting": lambda: [
        p.Cardinality(x, occurrences={0: range(2), 1: range(2), 2: range(1, 3)}),
        [p.Sum(x[i], x[i + 1]) in range(i, i + 4) for i in range(3)],
        [p.Count(x[i : i + 2], values=[1, 2]) in {0, i + 1} for i in range(2)],
        p.NValues(x, excepting=0) <= z,
        b * x[:3] != z,
        p.Knapsack(b, weights=[1, 2, 3], wcondition=p.le(4), profits=[3, 1, 2]) >= z,
    ],
    "connection": lambda: [
        p.Maximum(x[:3]) >= z,
        p.Minimum(x[0] + 1, x[1]) != m[0][0],
        p.MaximumArg(x[:3], rank=p.TypeRank.FIRST) == m[1][0],
        m[b[0]][b[1]] == x[3],
        x[m[1][1]] >= b[2],
        p.Channel(b, m[0][1]),
    ],
    "packing": lambda: [
        # In two dimensions, ACE counts some solutions more than once.
        p.NoOverlap(origins=x[2:], lengths=[2, 1]),
        p.Cumulative(origins=x[:3], lengths=[1, 2, 1], heights=[1, 1, 2]) <= z,
        p.BinPacking([*m[0], m[1][0]], sizes=[1, 2, 1]) <= 2,
    ],
    "graphs": lambda: [
        p.Circuit(x),
        p.Flow(b, balance=[1, 0, -1], arcs=[(0, 1), (1, 2), (0, 2)], weights=[1, 1, 3]) <= z,
        p.Clause(b, phases=[True, False, True]),
    ],
    "languages": lambda: [
        x in p.Automaton(start="a", final="b", transitions=[("a", 0, "a"), ("a", 1, "b"), ("b", 2, "b"), ("b", 3, "a")]),
        b in p.MDD([("r", 0, "n"), ("r", 1, "k"), ("n", 1, "j"), ("k", 0, "j"), ("j", 0, "t"), ("j", 1, "t")]),
        p.Slide(m[0][i] <= m[0][i + 1] for i in range(1)),
        [(x[i], z) in {(0, p.ANY), (2, 1), (p.ANY, 3)} for i in range(2, 4)],
        [m[1][i] in {0, 2 - i} for i in range(2)],
    ],
    "symbols": lambda: [s[0] != s[1], (s[0], s[1]) not in {("red", "blue")}, s[0] != "green"],
}  # fmt: skip
satisfy(MODELS[sys.argv[1]]())
