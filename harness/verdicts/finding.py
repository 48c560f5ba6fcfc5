"""One finding of a comparison."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from harness.workers.task import Setting

REGRESSION, IMPROVEMENT, NOTE = "regression", "improvement", "note"
SEVERITIES = (REGRESSION, IMPROVEMENT, NOTE)
CENSORED = "; that is a lower bound, since some runs were stopped first"
DRIFT = ", by a drift since the best nights"
UNDECIDED = "; still in doubt when the time ran out"
# Worst first. Any other kind is the name of a metric, and ranks with the visits.
KINDS = (
    *("wrong_answer", "error", "timeout", "memout", "unsupported", "proof", "objective"),
    *("visits", "checks", "time", "setup", "approach", "memory", "accuracy", "solved"),
    *("changed", "missing", "new", "build", "machine", "no_history"),
)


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

    def subject(self, short: bool = False) -> str:
        """If `short`, an outside solver goes by its label."""
        who = [self.algorithm, self.ordering, self.estimator]
        setting = Setting(self.algorithm or "", self.ordering or "", "")
        if short and setting.is_outside:
            who = [setting.solver, None if setting.seed is None else f"seed={setting.seed}"]
        return " ".join(filter(None, (self.instance, *who)))

    def about(self, instance: str | None, algorithm: str | None) -> "Finding":
        return replace(self, instance=instance, algorithm=algorithm)

    def adding(self, remark: str, severity: str | None = None) -> "Finding":
        return replace(self, message=self.message + remark, severity=severity or self.severity)

    def reworded(self, summary: str) -> "Finding":
        """A note with the same figures, and this before the colon."""
        return replace(self, message=f"{summary}:{self.message.partition(':')[2]}", severity=NOTE)

    def rank(self) -> tuple[int, int, float, str]:
        return (
            SEVERITIES.index(self.severity),
            KINDS.index(self.kind if self.kind in KINDS else "visits"),
            -(self.ratio or 0),
            self.subject(),
        )


def ranked(findings: Sequence[Finding]) -> list[Finding]:
    """Worst first. That a run is slower to an objective that it no longer reaches is no news."""
    worse = {f.subject() for f in findings if (f.kind, f.severity) == ("objective", REGRESSION)}
    news = (f for f in findings if f.kind != "approach" or f.subject() not in worse)
    return sorted(news, key=Finding.rank)
