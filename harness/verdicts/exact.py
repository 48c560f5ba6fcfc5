"""Gathers the findings that need no estimate of noise."""

from collections.abc import Iterator

from harness.identity import Key
from harness.verdicts.accuracy import changed_accuracy
from harness.verdicts.answers import changed_answers, lost_solutions, ruled_against
from harness.verdicts.by_total import by_total
from harness.verdicts.counts import Counts, changed_counts, count_notes
from harness.verdicts.finding import REGRESSION, Finding, Kind
from harness.verdicts.history import History
from harness.verdicts.membership import changed_membership, nothing_compared
from harness.verdicts.objectives import changed_objectives
from harness.verdicts.records import Campaign, Rerun
from harness.verdicts.statuses import changed_statuses

# A slow machine alone can bring these about.
_BY_THE_CLOCK = (Kind.TIMEOUT, Kind.PROOF, Kind.OBJECTIVE)


def exact_findings(history: History, rerun: Rerun | None = None) -> tuple[list[Finding], Counts]:
    statuses, counts = list(changed_statuses(history, rerun)), changed_counts(history, rerun)
    alarms = {f.subject() for f in statuses if f.severity == REGRESSION}
    reported = {run.key for run in history.current.all_runs() if run.subject in alarms}
    found = [*ruled_against(history.current), *changed_answers(history), *statuses]
    found += [*(by_total(history, counts) if history.gate.by_total else counts.findings)]
    found += [*count_notes(history), *lost_solutions(history, rerun)]
    found += [*changed_membership(history), *changed_accuracy(history)]
    found = list(_blamed(history, [*found, *changed_objectives(history, rerun, reported)]))
    is_red = any(finding.severity == REGRESSION for finding in found)
    return [*found, *nothing_compared(history, is_red)], counts


def _blamed(history: History, findings: list[Finding]) -> Iterator[Finding]:
    """Says since which night each regression is new, unless its build is still that night's."""
    keys = {run.subject: run.key for run in history.current.all_runs()}
    for finding in findings:
        key = keys.get(finding.subject())
        latest = history.latest_with(key) if key else history.baseline
        if finding.severity != REGRESSION or not latest:
            yield finding
        # Under another commit, the same program may have been sent astray by a file that it reads.
        elif key and finding.kind in _BY_THE_CLOCK and _is_innocent(history, key, latest):
            yield finding.excused()
        else:
            ended = history.latest_with(key, solved=True) if key else None
            since = finding.since_id or (ended or latest).id
            older = next(campaign for campaign in history.baselines if campaign.id == since)
            yield finding.since(None if key and history.is_unchanged(key, older) else since)


def _is_innocent(history: History, key: Key, latest: Campaign) -> bool:
    return history.is_unchanged(key) and history.has_code_of(latest)
