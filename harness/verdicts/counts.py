"""Visits and checks are exact, so any change in them is news."""

from collections.abc import Iterator

from harness.verdicts.finding import IMPROVEMENT, NOTE, REGRESSION, Finding
from harness.verdicts.history import History


def changed_counts(history: History) -> Iterator[Finding]:
    for key in history.current.runs:
        runs, baseline = history.current.solved(key), history.latest_with(key, solved=True)
        if not runs or not baseline:
            continue
        for metric in ("visits", "checks"):
            before = getattr(baseline.solved(key)[0], metric)
            run = max(runs, key=lambda run: abs((getattr(run, metric) or 0) - (before or 0)))
            after = getattr(run, metric)
            if before is None or after is None or before == after:
                continue
            message = f"{before:,} to {after:,} {metric} ({after - before:+,})"
            severity = REGRESSION if after > before else IMPROVEMENT
            if history.is_random(key):
                severity, message = NOTE, f"{message}, but this ordering varies from run to run"
            yield run.finding(
                metric,
                severity,
                message,
                before=before,
                after=after,
                ratio=after / before if before else None,
            )
