"""One finding of a comparison."""

from dataclasses import dataclass

REGRESSION, IMPROVEMENT, NOTE = "regression", "improvement", "note"
SEVERITIES = (REGRESSION, IMPROVEMENT, NOTE)
# Worst first. Any other kind is the name of a gated metric, and ranks with the visits.
KINDS = (
    *("wrong_answer", "error", "timeout", "memout", "unsupported", "visits", "checks", "time"),
    *("memory", "accuracy", "solved", "changed", "missing", "new", "machine", "no_history"),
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

    def subject(self) -> str:
        return " ".join(
            filter(None, (self.instance, self.algorithm, self.ordering, self.estimator))
        )

    def rank(self) -> tuple[int, int, float, str]:
        return (
            SEVERITIES.index(self.severity),
            KINDS.index(self.kind if self.kind in KINDS else "visits"),
            -(self.ratio or 0),
            self.subject(),
        )
