"""A gated counter that repeats is exact, so any change in it is news."""

from collections.abc import Iterable, Sequence

from harness.identity import Key
from harness.metrics import OWN_COUNTS
from harness.outcome import FINISHED
from harness.verdicts.finding import IMPROVEMENT, NOTE, REGRESSION, Finding, Kind
from harness.verdicts.history import History
from harness.verdicts.measures import Varying
from harness.verdicts.records import Campaign, Rerun, Run

# A run whose counter has changed is made this often again, to show that the counter repeats.
RERUNS = 2


def changed_counts(history: History, rerun: Rerun | None) -> tuple[list[Finding], Varying]:
    """Also gives the counters that changed but vary, which are to be judged like time."""
    changes: dict[Key, dict[str, Run]] = {}
    for key in history.current.runs:
        runs, earlier = history.current.solved(key), _last_reported(history, key)
        if changed := {n: run for n, run in earlier.items() if _differ(n, [run, *runs])}:
            changes[key] = changed
    doubted = [key for key, names in changes.items() if may_vary(key, names)]
    again = rerun(doubted, RERUNS) if rerun and doubted else {}
    findings, varying = [], dict[str, list[Key]]()
    for key, changed in changes.items():
        runs = history.current.solved(key)
        repeated = runs + [run for run in again.get(key, ()) if run.status in FINISHED]
        for name, before in changed.items():
            finding = _describe(name, before.gated[name].value, runs)
            if may_vary(key, [name]) and (
                _differ(name, repeated)
                or history.is_random(key)
                or varies(key, name, history.recent_with(key))
            ):
                varying.setdefault(name, []).append(key)
                finding = finding.adding(", but it varies from run to run", NOTE)
            findings.append(finding)
    return findings, varying


def _last_reported(history: History, key: Key) -> dict[str, Run]:
    """For each of tonight's counters, the latest baseline's run that has it."""
    tonight = history.current.solved(key)
    wanted = {name for run in tonight for name in run.gated}
    found: dict[str, Run] = {}
    for campaign in reversed(history.baselines):
        if not wanted:
            break
        for run in filter(tonight[0].counts_like, campaign.solved(key)):
            found |= dict.fromkeys([name for name in run.gated if name in wanted], run)
            wanted -= run.gated.keys()
    return found


def may_vary(key: Key, names: Iterable[str]) -> bool:
    is_users = key.setting.is_outside or key.setting.runs_users_code or key.is_imported
    return is_users or any(name not in OWN_COUNTS for name in names)


def varies(key: Key, name: str, campaigns: Iterable[Campaign]) -> bool:
    """Reruns are not stored, so what they showed is known from that night's note."""
    for campaign in campaigns:
        runs = campaign.solved(key)
        if runs and (_differ(name, runs) or campaign.has_note(name, runs[0])):
            return True
    return False


def differing(before: Run, runs: Sequence[Run]) -> list[str]:
    runs = list(filter(before.counts_like, runs))
    having = (name for name in before.gated if any(name in run.gated for run in runs))
    return [name for name in having if _differ(name, [before, *runs])]


def _differ(name: str, runs: Sequence[Run]) -> bool:
    return len({run.gated[name].value for run in runs if name in run.gated}) > 1


def _describe(name: str, before: float, runs: list[Run]) -> Finding:
    having = (run for run in runs if name in run.gated)
    run = max(having, key=lambda run: abs(run.gated[name].value - before))
    after, better, *_ = run.gated[name]
    message = f"{before:,} to {after:,} {name} ({after - before:+,})"
    severity = IMPROVEMENT if (after < before) == (better == "less") else REGRESSION
    ratio = after / before if before else None
    return run.finding(name, severity, message, before=before, after=after, ratio=ratio)


def changed_countings(history: History) -> Iterable[Finding]:
    changed = set()
    for key, runs in history.current.runs.items():
        baseline = history.latest_with(key)
        if baseline and not runs[0].counts_like(baseline.runs[key][0]) and runs[0].counting:
            changed.add(key.configuration)
    message = (
        "it counts in a new way, so its counters and times start afresh; its answers are judged"
    )
    for algorithm, ordering in sorted(changed):
        yield Finding(Kind.COUNTING, NOTE, message, None, algorithm, ordering)


def lost_counters(history: History) -> Iterable[Finding]:
    """A gate that no longer sees its counter would otherwise stay green for ever."""
    lost: dict[tuple[tuple[str, str], str], Run] = {}
    for key in history.current.runs:
        runs, baseline = history.current.solved(key), history.latest_with(key, solved=True)
        for name in baseline.solved(key)[0].gated if baseline and runs else ():
            if not any(name in run.gated for run in runs):
                lost[key.configuration, name] = runs[0]
    for (configuration, name), run in lost.items():
        finding = run.finding(Kind.MISSING, NOTE, f"{name} is no longer reported, so is not judged")
        yield finding.about(None, *configuration)
