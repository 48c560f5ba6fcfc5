"""One finding of a comparison."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from enum import StrEnum, auto

from harness.identity import Setting

REGRESSION, IMPROVEMENT, NOTE = "regression", "improvement", "note"
SEVERITIES = (REGRESSION, IMPROVEMENT, NOTE)
CENSORED = "; that is a lower bound, since some runs were stopped first"


class Kind(StrEnum):
    """Worst first. A kind may also be the name of a metric, which ranks with the visits."""

    WRONG_ANSWER = auto()
    DISPUTED = auto()
    ERROR = auto()
    UNSHOWN = auto()
    TIMEOUT = auto()
    MEMOUT = auto()
    UNSUPPORTED = auto()
    PROOF = auto()
    OBJECTIVE = auto()
    VISITS = auto()
    CHECKS = auto()
    INSTRUCTIONS = auto()
    TIME = auto()
    SETUP = auto()
    APPROACH = auto()
    MEMORY = auto()
    ACCURACY = auto()
    SOLVED = auto()
    CHANGED = auto()
    MISSING = auto()
    NEW = auto()
    KNOWN = auto()
    COUNTING = auto()
    BUILD = auto()
    MACHINE = auto()
    NO_HISTORY = auto()


class Caveat(StrEnum):
    DRIFT = auto()
    UNDECIDED = auto()
    UNSTEADY = auto()
    SAME_BUILD = auto()
    TOLERATED = auto()
    ACCEPTED = auto()
    POOLED = auto()


_CAVEATS: dict[str, str] = {
    Caveat.UNSTEADY: ", but it varies from run to run: it is not steady, so is judged as time is",
    Caveat.SAME_BUILD: ", but its build has not changed",
    Caveat.TOLERATED: ", within the gate's tolerance",
    Caveat.POOLED: "",
    Caveat.ACCEPTED: "; accepted",
    Caveat.DRIFT: ", by a drift since the best nights",
    Caveat.UNDECIDED: "; still in doubt when the time ran out",
}
_RANKS: dict[str, int] = {kind: place for place, kind in enumerate(Kind)}


@dataclass(frozen=True)
class Finding:
    """`ratio` is after over before, and `low` and `high` are its interval."""

    kind: str
    severity: str
    message: str
    instance: str | None = None
    algorithm: str | None = None
    ordering: str | None = None
    estimator: str | None = None
    before: float | None = None
    after: float | None = None
    ratio: float | None = None
    low: float | None = None
    high: float | None = None
    caveat: str | None = None
    # The campaign that was still free of a regression, if a change of code may be to blame.
    since_id: int | None = None

    def subject(self, short: bool = False) -> str:
        """If `short`, an outside solver goes by its label."""
        who = [self.algorithm, self.ordering, self.estimator]
        setting = Setting(self.algorithm or "", self.ordering or "", "")
        if short and setting.is_outside:
            who = [setting.solver, None if setting.seed is None else f"seed={setting.seed}"]
        return " ".join(filter(None, (self.instance, *who)))

    @property
    def configuration(self) -> tuple[str, str]:
        """As that of its key."""
        setting = Setting(self.algorithm or "", self.ordering or "", "")
        return setting.unseeded, setting.unseeded_ordering

    def about(self, instance: str | None, algorithm: str, ordering: str) -> "Finding":
        return replace(self, instance=instance, algorithm=algorithm, ordering=ordering)

    def adding(self, remark: str, severity: str | None = None) -> "Finding":
        return replace(self, message=self.message + remark, severity=severity or self.severity)

    def qualified(self, caveat: str | None, severity: str | None = None) -> "Finding":
        return replace(self.adding(_CAVEATS[caveat], severity), caveat=caveat) if caveat else self

    def since(self, campaign_id: int | None) -> "Finding":
        return replace(self, since_id=campaign_id if self.severity == REGRESSION else None)

    def excused(self) -> "Finding":
        return self.qualified(Caveat.SAME_BUILD, NOTE).since(None)

    def reworded(self, summary: str) -> "Finding":
        """A note with the same figures, and this before the colon."""
        return replace(self, message=f"{summary}:{self.message.partition(':')[2]}", severity=NOTE)

    def rank(self) -> tuple[int, int, float, str]:
        return (
            SEVERITIES.index(self.severity),
            _RANKS.get(self.kind, _RANKS[Kind.VISITS]),
            -(self.ratio or 0),
            self.subject(),
        )


def ranked(findings: Sequence[Finding]) -> list[Finding]:
    """Worst first. That a run is slower to an objective that it no longer reaches is no news."""
    worse = {f.subject() for f in findings if (f.kind, f.severity) == (Kind.OBJECTIVE, REGRESSION)}
    news = (f for f in findings if f.kind != Kind.APPROACH or f.subject() not in worse)
    return sorted(news, key=Finding.rank)
