"""Contradictions about an optimum: a proof that a solution beats, or two proofs that differ."""

from collections import defaultdict
from collections.abc import Iterable, Iterator

from harness.verdicts.finding import REGRESSION, Finding
from harness.verdicts.history import History
from harness.verdicts.records import Campaign, Run, solvers_among

# Whole numbers must agree exactly, and others to this share.
TOLERANCE = 1e-6


def wrong_optima(history: History) -> Iterator[Finding]:
    tonight = _with_objectives(history.current)
    earlier = _earlier(history, set(tonight))
    for content, runs in tonight.items():
        found = {run.key: _blame(run, other) for run, other in _contradictions(runs)}
        for campaign, old in earlier.get(content, ()) if not found else ():
            where = history.where(campaign, may_be_wrong=True)
            # A pull request cannot be accepted, so one that mends a wrong proof is not blamed.
            doubted = [run for run in runs if not (history.current.side and run.verified)]
            clashing = (r for r in runs if _refutes(old, r) or (r in doubted and _refutes(r, old)))
            found = {run.key: _blame(run, old, where) for run in clashing} | found
        yield from found.values()


def _with_objectives(campaign: Campaign) -> dict[str, list[Run]]:
    found = defaultdict(list)
    for runs in campaign.runs.values():
        for run in (run for run in runs if run.objective is not None and run.status != "error"):
            found[run.content_hash].append(run)
    return found


def _earlier(history: History, wanted: set[str]) -> dict[str, list[tuple[Campaign, Run]]]:
    """Latest first, back to a proof or an accepted campaign."""
    found = defaultdict[str, list[tuple[Campaign, Run]]](list)
    for campaign in history.witnesses() if wanted else ():
        for content, runs in _with_objectives(campaign).items():
            if content in wanted:
                wrong = {run.key for run, _ in _contradictions(runs)}
                believed = [run for run in runs if run.key not in wrong]
                found[content] += [(campaign, run) for run in believed]
                if campaign.is_accepted or any(run.optimal for run in believed):
                    wanted.remove(content)
        if not wanted:
            break
    return found


def _contradictions(runs: list[Run]) -> Iterable[tuple[Run, Run]]:
    """Each run to blame, with one that it contradicts.

    A solution outweighs a proof, unless it is unverified and more solvers share the proof.
    """
    for value in {run.objective for run in runs if run.optimal}:
        proofs = [run for run in runs if run.optimal and run.objective == value]
        if better := [run for run in runs if _refutes(run, proofs[0])]:
            is_verified = any(run.verified for run in better)
            if is_verified or solvers_among(better) >= solvers_among(proofs):
                yield from ((proof, better[0]) for proof in proofs)
            else:
                yield from ((run, proofs[0]) for run in better)


def _refutes(run: Run, proof: Run) -> bool:
    if not proof.optimal or run.objective is None or proof.objective is None:
        return False
    gain = (proof.objective - run.objective) * (-1 if run.sense == "maximize" else 1)
    if run.sense is None:
        gain = abs(gain) if run.optimal else 0
    return gain > TOLERANCE * max(abs(proof.objective), 1) * isinstance(gain, float)


def _blame(run: Run, other: Run, where: str = "") -> Finding:
    own, theirs = (
        f"{'the optimum' if r.optimal else 'a solution of'} {r.objective}" for r in (run, other)
    )
    message = f"finds {own}, but {other.name} found {theirs}{where}"
    figures = {"before": other.objective, "after": run.objective}
    return run.finding("wrong_answer", REGRESSION, message, **figures)
