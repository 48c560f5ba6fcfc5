"""How measurements become verdicts. The thresholds are not to be moved to suit a result."""

import math
from collections.abc import Sequence
from itertools import pairwise
from statistics import median
from typing import NamedTuple

HOLDS, FAILS, MIXED, UNKNOWN = "holds", "does not hold", "mixed", "not enough data"
MARGIN = 1.1
FEWEST_CASES = 3
MATCHING_SHARE = 0.95
FEWEST_CROSSWORDS = 10
HARD_SECONDS = 1
ACCURATE, POOR = 0.15, 0.30
FEWEST_ESTIMATES = 5
FEWEST_SIZES = 5

ON_SEARCH = (
    f"A case is won by being {MARGIN} times as fast, or the only one to finish. Of the cases that "
    "either side finishes, a claim holds if it wins two thirds, and does not if it wins a third or "
    f"less; it needs {FEWEST_CASES}. Tight and loose are the rows of Tables 3.5 to 3.10 that gac7 "
    f"and gac3 won in the thesis. Hard means that the usual ordering needs {HARD_SECONDS} s or "
    f"more. To match is to solve {MATCHING_SHARE:.0%} as many letter models, with each ordering, "
    f"of at least {FEWEST_CROSSWORDS}. A speed-up is the median over the cases that both finish; "
    "where its interval comes near the margin, the verdict may differ on another machine. Checks "
    "are the claimed winner's against its rival's. They are the same on every machine, for the "
    "instances that both finish."
)
ON_ESTIMATES = (
    f"An error grows if it rises at two thirds of the steps in n, over {FEWEST_SIZES} sizes or "
    "more, and does not if it rises at a third or less; all four curves must agree. Sampling is "
    f"accurate if the median error is at most {ACCURATE:.0%}, and poor from {POOR:.0%}. That needs "
    f"{FEWEST_ESTIMATES} estimates, without `p`, of trees known to be larger than the budget."
)


class Judgement(NamedTuple):
    verdict: str
    evidence: str
    # For a claim on time.
    speed_up: str | None = None
    by_checks: str | None = None


def beats(seconds: float, rival: float) -> bool:
    return seconds * MARGIN < rival


def contest(cases: Sequence[tuple[float, float]]) -> Judgement:
    """Each case is the seconds of the claimed winner and of its rival, infinite if unsolved."""
    if not cases:
        return Judgement(UNKNOWN, "No cases.")
    decided = [case for case in cases if min(case) < math.inf]
    won = sum(beats(*case) for case in decided)
    lost = sum(beats(rival, own) for own, rival in decided)
    evidence = f"Won {won}, lost {lost}, tied {len(decided) - won - lost}"
    evidence += f"; neither finished {len(cases) - len(decided)}." * (decided != list(cases)) or "."
    verdict = _by_share(won, len(decided)) if len(decided) >= FEWEST_CASES else UNKNOWN
    return Judgement(verdict, evidence)


def matching(solved: int, by_rival: int, out_of: int) -> str:
    if out_of < FEWEST_CROSSWORDS or not solved + by_rival:
        return UNKNOWN
    return HOLDS if solved >= MATCHING_SHARE * by_rival else FAILS


def growth(errors: Sequence[float]) -> Judgement:
    rises, steps = sum(a < b for a, b in pairwise(errors)), len(errors) - 1
    verdict = _by_share(rises, steps) if len(errors) >= FEWEST_SIZES else UNKNOWN
    return Judgement(verdict, f"rises at {rises} of {steps} steps")


def accuracy(errors: Sequence[float], claims_accurate: bool) -> str:
    if len(errors) < FEWEST_ESTIMATES:
        return UNKNOWN
    if ACCURATE < median(errors) < POOR:
        return MIXED
    return HOLDS if (median(errors) <= ACCURATE) == claims_accurate else FAILS


def together(verdicts: Sequence[str], expected: int) -> str:
    if len(verdicts) < expected or UNKNOWN in verdicts:
        return UNKNOWN
    return verdicts[0] if len(set(verdicts)) == 1 else MIXED


def _by_share(part: int, whole: int) -> str:
    if 3 * part >= 2 * whole:
        return HOLDS
    return FAILS if 3 * part <= whole else MIXED
