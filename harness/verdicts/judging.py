"""Puts the verdicts together, and keeps the database's record of them up to date."""

import logging
from collections import defaultdict
from collections.abc import Callable, Sequence

from sqlalchemy import Connection

from harness.errors import StoreError
from harness.identity import Key
from harness.store.campaigns import timestamp
from harness.verdicts import judgements
from harness.verdicts.accuracy import changed_accuracy
from harness.verdicts.answers import changed_answers, lost_solutions, ruled_against
from harness.verdicts.change_points import change_points
from harness.verdicts.counts import changed_countings, changed_counts, lost_counters
from harness.verdicts.finding import REGRESSION, Caveat, Finding, ranked
from harness.verdicts.history import WINDOW, History
from harness.verdicts.judgements import Judgement
from harness.verdicts.measures import Varying
from harness.verdicts.membership import changed_membership
from harness.verdicts.objectives import changed_objectives
from harness.verdicts.records import Campaign, Rerun, Run, finished_campaigns
from harness.verdicts.shifts import shifted_measures
from harness.verdicts.statuses import changed_statuses
from migrations.engine import driver_of

log = logging.getLogger(__name__)


def findings(history: History, rerun: Rerun | None = None) -> list[Finding]:
    """Worst first."""
    rerun = rerun and _sharing(rerun)
    found, varying = exact_findings(history, rerun)
    if history.baseline:
        found += shifted_measures(history, varying, rerun)
    return ranked(found)


def exact_findings(history: History, rerun: Rerun | None = None) -> tuple[list[Finding], Varying]:
    """All but those about the noisy measures, among which the varying counters belong."""
    statuses, (counts, varying) = (
        list(changed_statuses(history, rerun)),
        changed_counts(history, rerun),
    )
    alarms = {f.subject() for f in statuses if f.severity == REGRESSION}
    reported = {
        r.key for r in history.current.all_runs() if r.finding("", "", "").subject() in alarms
    }
    found = [*ruled_against(history.current), *changed_answers(history), *statuses, *counts]
    found += [*lost_solutions(history, rerun), *changed_countings(history)]
    found += [*changed_membership(history), *lost_counters(history), *changed_accuracy(history)]
    return [*found, *changed_objectives(history, rerun, reported)], varying


def _sharing(rerun: Rerun) -> Rerun:
    """Several rules may suspect one run, and the same fresh runs serve them all."""
    made = defaultdict[Key, list[Run]](list)

    def shared(keys: Sequence[Key], times: int) -> dict[Key, list[Run]]:
        for count in sorted({len(made[key]) for key in keys} - {times}, reverse=True):
            lacking = [key for key in keys if len(made[key]) == count < times]
            for key, runs in (rerun(lacking, times - count) if lacking else {}).items():
                made[key] += runs
        return {key: made[key] for key in keys}

    return shared


def judge(
    connection: Connection,
    campaign_id: int | None = None,
    rerunner: Callable[[Campaign], Rerun] | None = None,
) -> Judgement:
    """The latest campaign by default. One that was judged before keeps its verdicts.

    Earlier ones that were never judged go first, so that a bad one cannot become the baseline.
    """
    campaigns = finished_campaigns(driver_of(connection))
    current = _find(campaigns, campaign_id)
    so_far = [] if current.side else campaigns[: campaigns.index(current) + 1]
    unjudged = [c for c in so_far if c.judgement is None and not c.side]
    for campaign in unjudged:
        history = History(campaign, campaigns)
        found = findings(history, rerunner(current) if rerunner and campaign is current else None)
        baseline_id = history.baseline.id if history.baseline else None
        campaign.judgement = judgements.save(
            connection, campaign.id, baseline_id, found, official=True
        )
    refresh_change_points(connection, campaigns, unjudged)
    return judgements.load(connection, current.id)


def commit_before_shift(connection: Connection, judgement: Judgement) -> str | None:
    """A noisy measure is judged against a median of nights, so last night may have most of it."""
    worse = [finding for finding in judgement.findings if finding.severity == REGRESSION]
    if not worse or any(finding.low is None for finding in worse):
        return None
    campaigns = finished_campaigns(driver_of(connection))
    nights = History(_find(campaigns, judgement.campaign_id), campaigns).comparable()
    recent = nights if all(f.caveat == Caveat.DRIFT for f in worse) else nights[-WINDOW:]
    return recent[(len(recent[:WINDOW]) - 1) // 2].commit if recent else None


def refresh_change_points(
    connection: Connection, campaigns: list[Campaign], changed: list[Campaign]
) -> None:
    """Finds them afresh in each history that has one of the `changed` campaigns."""
    for series in {(campaign.suite, campaign.ran_on) for campaign in changed if not campaign.side}:
        alike = [campaign for campaign in campaigns if (campaign.suite, campaign.ran_on) == series]
        judgements.save_change_points(connection, [c.id for c in alike], list(change_points(alike)))


def compare(connection: Connection, base_id: int, new_id: int) -> Judgement:
    """Changes no campaign's colour and no baseline."""
    # The verdicts of a campaign against its own baseline may rest on reruns, so they stand.
    if judge(connection, new_id).baseline_id != base_id:
        campaigns = finished_campaigns(driver_of(connection))
        base, new = _find(campaigns, base_id), _find(campaigns, new_id)
        judgements.save(
            connection, new_id, base_id, findings(History(new, campaigns, base)), official=False
        )
    return judgements.load(connection, new_id, base_id)


def accept(connection: Connection, campaign_id: int | None, note: str) -> Judgement:
    if _find(finished_campaigns(driver_of(connection)), campaign_id, quietly=True).side:
        raise StoreError(f"campaign {campaign_id} is part of a `versus`, so cannot be a baseline")
    judgement = judge(connection, campaign_id)
    judgements.accept(connection, judgement.campaign_id, note)
    return judgement


def _find(campaigns: list[Campaign], campaign_id: int | None, quietly: bool = False) -> Campaign:
    found = [c for c in campaigns if c.id == campaign_id or not (campaign_id or c.side)]
    now = timestamp()
    while len(found) > 1 and (last := found[-1]).started_at > now:
        if not quietly:
            cause = f"its date, {last.started_at}, is in the future"
            log.warning("campaign %d is not taken for the latest: %s", last.id, cause)
        found.pop()
    if not found:
        which = "" if campaign_id is None else f" with the id {campaign_id}"
        raise StoreError(f"there is no finished campaign{which}; see the view `campaigns`")
    return found[-1]
