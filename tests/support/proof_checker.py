"""Checks a proof as text by unit propagation alone: proof_checker.py CNF PROOF."""

import sys
from pathlib import Path


def clauses_in(path):
    lines = (line.split() for line in Path(path).read_text().splitlines())
    return [set(map(int, words[:-1])) for words in lines if words and words[0] not in "cpd"]


def follows(clause, clauses):
    false = set(clause)
    while True:
        left = [own - false for own in clauses if not any(-literal in false for literal in own)]
        if not all(left) or not (units := [own for own in left if len(own) == 1]):
            return not all(left)
        false.add(-min(units[0]))


known = clauses_in(sys.argv[1])
for lemma in [*clauses_in(sys.argv[2]), set()]:
    if not follows(lemma, known):
        sys.exit(print("s NOT VERIFIED") or 1)
    known.append(lemma)
print("s VERIFIED")
