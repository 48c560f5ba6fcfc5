"""Gated metrics are exact, so any change in them is news."""

from collections.abc import Iterator, Sequence

from harness.verdicts.finding import IMPROVEMENT, NOTE, REGRESSION, Finding
from harness.verdicts.history import SOLVED, History, Key, Rerun, Run

# An outside solver whose counter has changed runs this often again, to show that it repeats.
RERUNS = 2


def changed_counts(history: History, rerun: Rerun | None) -> Iterator[Finding]:
    changes: dict[Key, tuple[list[Run], list[Run]]] = {}
    for key in history.current.runs:
        runs, baseline = history.current.solved(key), history.latest_with(key, solved=True)
        if runs and baseline and any(_changed(baseline.solved(key)[0], run) for run in runs):
            changes[key] = baseline.solved(key), runs
    doubted = [key for key in changes if key.setting.is_outside]
    again = rerun(doubted, RERUNS) if rerun and doubted else {}
    for key, (earlier, runs) in changes.items():
        repeated = runs + [run for run in again.get(key, ()) if run.status in SOLVED]
        for name in dict.fromkeys(name for run in runs for name in _changed(earlier[0], run)):
            is_random = history.is_random(key) or (
                key.setting.is_outside and (_varies(name, earlier) or _varies(name, repeated))
            )
            yield _describe(name, earlier[0].gated[name].value, runs, is_random)


def _changed(before: Run, after: Run) -> list[str]:
    shared = (name for name in after.gated if name in before.gated)
    return [name for name in shared if before.gated[name].value != after.gated[name].value]


def _varies(name: str, runs: Sequence[Run]) -> bool:
    return len({run.gated[name].value for run in runs if name in run.gated}) > 1


def _describe(name: str, before: float, runs: list[Run], is_random: bool) -> Finding:
    having = (run for run in runs if name in run.gated)
    run = max(having, key=lambda run: abs(run.gated[name].value - before))
    after, better = run.gated[name]
    message = f"{before:,} to {after:,} {name} ({after - before:+,})"
    severity = IMPROVEMENT if (after < before) == (better == "less") else REGRESSION
    if is_random:
        what = "solver" if run.key.setting.is_outside else "ordering"
        severity, message = NOTE, f"{message}, but this {what} varies from run to run"
    ratio = after / before if before else None
    return run.finding(name, severity, message, before=before, after=after, ratio=ratio)
