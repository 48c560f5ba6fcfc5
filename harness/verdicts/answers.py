"""Wrong answers, which need no baseline: failed verification, and disagreement."""

from collections import defaultdict
from collections.abc import Callable, Iterator

from harness.outcome import LIMITS
from harness.verdicts.finding import REGRESSION, Finding
from harness.verdicts.history import History
from harness.verdicts.records import Campaign, Run, solvers_among

Claim = Callable[[Run], int | None]


def _satisfiable(run: Run) -> int | None:
    # A run that found a solution has proved something, even if it then reached a limit.
    is_stopped = run.status in LIMITS and (run.has_solution or run.objective is not None)
    return 1 if run.verified or is_stopped else {"sat": 1, "unsat": 0}.get(run.status)


def _count(run: Run) -> int | None:
    return run.solutions if run.status == "sat" and run.key.setting.goal == "all" else None


_CLAIMS: tuple[tuple[Claim, Callable[[int], str]], ...] = (
    (_satisfiable, lambda is_sat: "a solution" if is_sat else "no solution"),
    (_count, lambda count: f"{count:,} solutions"),
)


def wrong_answers(history: History) -> Iterator[Finding]:
    for runs in history.current.runs.values():
        for run in [run for run in runs if run.verified == 0][:1]:
            yield run.finding("wrong_answer", REGRESSION, run.message or "failed verification")
    for claim, describe in _CLAIMS:
        claims = _claims(history.current, claim)
        earlier = _earlier_claims(history, claim, set(claims))
        for content, runs in claims.items():
            yield from _disagreements(runs, earlier.get(content), claim, describe, history)


def _claims(campaign: Campaign, claim: Claim) -> dict[str, list[Run]]:
    found = defaultdict(list)
    for run in (run for runs in campaign.runs.values() for run in runs if claim(run) is not None):
        found[run.content_hash].append(run)
    return found


def _earlier_claims(
    history: History, claim: Claim, wanted: set[str]
) -> dict[str, tuple[Campaign, Run]]:
    found: dict[str, tuple[Campaign, Run]] = {}
    for campaign in history.witnesses():
        if wanted <= found.keys():
            break
        for content, runs in _claims(campaign, claim).items():
            found.setdefault(content, (campaign, _witness(runs, claim)))
    return found


def _witness(runs: list[Run], claim: Claim) -> Run:
    """The run to believe among one night's: one with a verified solution, or else one of the
    majority, where a solution wins a tie.
    """
    votes = {
        value: solvers_among(run for run in runs if claim(run) == value)
        for value in set(map(claim, runs))
    }
    if claim is _satisfiable:
        return max(runs, key=lambda run: (bool(run.verified), votes[claim(run)], claim(run)))
    return max(runs, key=lambda run: votes[claim(run)])


def _disagreements(
    runs: list[Run],
    earlier: tuple[Campaign, Run] | None,
    claim: Claim,
    describe: Callable[[int], str],
    history: History,
) -> Iterator[Finding]:
    """An earlier night outweighs tonight's witness, unless tonight's solution refutes an unsat."""
    witness, where = _witness(runs, claim), ""
    # A pull request cannot be accepted, so one that mends a wrong unsat must not be blamed for it.
    is_mended = history.current.side and claim is _satisfiable and witness.verified
    if earlier and not is_mended and (claim is _count or len(set(map(claim, runs))) == 1):
        witness, where = earlier[1], history.where(earlier[0], may_be_wrong=not claim(earlier[1]))
    expected = claim(witness) or 0
    for run in {run.key: run for run in runs if claim(run) != expected}.values():
        other, found = witness.name, claim(run) or 0
        message = f"finds {describe(found)}, but {other} found {describe(expected)}{where}"
        yield run.finding("wrong_answer", REGRESSION, message, before=expected, after=found)
