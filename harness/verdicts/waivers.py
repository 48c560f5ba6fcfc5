"""Accepts what a commit with the trailer `Bench-Accept` made slower or larger."""

from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple, Protocol

from harness import git
from harness.identity import Key
from harness.verdicts.finding import NOTE, REGRESSION, Caveat, Finding, Kind, ranked
from harness.verdicts.history import History
from solver import InputError

_COSTS = (
    *(Kind.TIMEOUT, Kind.MEMOUT, Kind.PROOF, Kind.OBJECTIVE, Kind.VISITS, Kind.CHECKS),
    *(Kind.INSTRUCTIONS, Kind.TIME, Kind.SETUP, Kind.APPROACH, Kind.MEMORY),
)
_FAULTS = set(Kind).difference(_COSTS)
Span = tuple[str, str]


class Attribution(Protocol):
    def regressions_within(
        self, span: Span, keys: list[Key], like: Sequence[Finding]
    ) -> list[Finding]:
        """Raises InputError if those two commits cannot be run."""


class Waived(NamedTuple):
    findings: list[Finding]
    # The trailers' reasons, with their commits.
    note: str | None = None


def waived(history: History, findings: list[Finding], attribution: Attribution | None) -> Waived:
    """What the other commits since the baseline cost is measured apart, where they can be built."""
    current, baseline = history.current, history.baseline
    if not (baseline and baseline.commit and current.commit and baseline.commit != current.commit):
        return Waived(findings)
    repository = current.repository
    commits = git.commits_between(repository, baseline.commit, current.commit) if repository else []
    if not (repository and (reasons := {c.commit: c.accepts for c in commits if c.accepts})):
        return Waived(findings)
    note = "; ".join(f"{reason} ({commit:.10})" for commit, reason in reversed(reasons.items()))
    costs = [f for f in findings if f.severity == REGRESSION and f.kind not in _FAULTS]
    spans = list(_unaccepted(repository, (baseline.commit, current.commit), set(reasons)))
    blamed, is_unsure = (
        dict[Finding, Span](),
        bool(current.uncommitted or (spans and not attribution)),
    )
    for span in spans if attribution else ():
        if attribution and (open_costs := [cost for cost in costs if cost not in blamed]):
            try:
                found = attribution.regressions_within(span, _keys(history, open_costs), open_costs)
            except InputError:
                is_unsure = True
            else:
                blamed |= {c: span for c in open_costs if any(_is_like(c, f) for f in found)}

    def outcome(finding: Finding) -> Finding:
        if finding in blamed:
            return finding.adding(
                "; no Bench-Accept covers {:.10}..{:.10}, which is worse too".format(
                    *blamed[finding]
                )
            )
        accepted = finding.qualified(Caveat.ACCEPTED, NOTE).adding(f": {note}").since(None)
        return accepted.adding(
            "; other changes came with it, and could not be run apart" * is_unsure
        )

    return Waived(ranked([outcome(f) if f in costs else f for f in findings]), note)


def _unaccepted(repository: Path, span: Span, accepted: set[str]) -> Iterator[Span]:
    """The stretches of commits with no trailer. A merge with one covers all that it brings."""
    line = git.parents_listed(repository, "--first-parent", span[1], f"^{span[0]}")
    start: str | None = None
    for commit, parents in reversed(line.items()):
        branches = [(parents[0], tip) for tip in parents[1:] if commit not in accepted]
        has_trailer = commit in accepted or any(
            accepted & git.parents_listed(repository, tip, f"^{trunk}").keys()
            for trunk, tip in branches
        )
        if not has_trailer:
            start = start or next(iter(parents), commit)
            continue
        if start:
            yield start, parents[0]
        start = None
        for branch in branches:
            yield from _unaccepted(repository, branch, accepted)
    if start:
        yield start, span[1]


def _keys(history: History, costs: Sequence[Finding]) -> list[Key]:
    """A gate that goes by the total needs all of a configuration's instances."""
    subjects, wholes = (
        {f.subject() for f in costs},
        {f.configuration for f in costs if not f.instance},
    )
    return [
        key
        for key, runs in history.measured.items()
        if not key.setting.estimator
        and (
            runs[0].subject in subjects
            or key.configuration in wholes
            or any(
                f.instance == runs[0].instance and f.configuration == key.configuration
                for f in costs
            )
        )
    ]


def _is_like(cost: Finding, other: Finding) -> bool:
    is_same_place = cost.instance == other.instance or None in (cost.instance, other.instance)
    return is_same_place and (cost.kind, cost.configuration) == (other.kind, other.configuration)
