"""Puts the verdicts together, and keeps the database's record of them up to date."""

from collections.abc import Callable

from sqlalchemy import Connection

from harness.errors import StoreError
from harness.verdicts import judgements
from harness.verdicts.accuracy import changed_accuracy
from harness.verdicts.answers import wrong_answers
from harness.verdicts.change_points import change_points
from harness.verdicts.counts import changed_counts
from harness.verdicts.finding import Finding
from harness.verdicts.history import Campaign, History, Rerun, finished_campaigns
from harness.verdicts.judgements import Judgement
from harness.verdicts.membership import changed_membership
from harness.verdicts.optima import wrong_optima
from harness.verdicts.resources import changed_resources
from harness.verdicts.statuses import changed_statuses
from migrations.engine import driver_of


def findings(history: History, rerun: Rerun | None = None) -> list[Finding]:
    """Worst first."""
    found = [
        *wrong_answers(history),
        *wrong_optima(history),
        *changed_statuses(history, rerun),
        *changed_membership(history),
    ]
    if history.baseline:
        found += [
            *changed_counts(history, rerun),
            *changed_resources(history, rerun),
            *changed_accuracy(history),
        ]
    return sorted(found, key=Finding.rank)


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
    unjudged = [c for c in campaigns[: campaigns.index(current) + 1] if c.judgement is None]
    for campaign in unjudged:
        history = History(campaign, campaigns)
        found = findings(history, rerunner(current) if rerunner and campaign is current else None)
        baseline_id = history.baseline.id if history.baseline else None
        campaign.judgement = judgements.save(
            connection, campaign.id, baseline_id, found, official=True
        )
    refresh_change_points(connection, campaigns, unjudged)
    return judgements.load(connection, current.id)


def refresh_change_points(
    connection: Connection, campaigns: list[Campaign], changed: list[Campaign]
) -> None:
    """Finds them afresh in each history that has one of the `changed` campaigns."""
    for series in {(campaign.suite, campaign.machine) for campaign in changed}:
        alike = [campaign for campaign in campaigns if (campaign.suite, campaign.machine) == series]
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
    judgement = judge(connection, campaign_id)
    judgements.accept(connection, judgement.campaign_id, note)
    return judgement


def _find(campaigns: list[Campaign], campaign_id: int | None) -> Campaign:
    found = [campaign for campaign in campaigns if campaign_id in (None, campaign.id)]
    if not found:
        which = "" if campaign_id is None else f" with the id {campaign_id}"
        raise StoreError(f"there is no finished campaign{which}; see the view `campaigns`")
    return found[-1]
