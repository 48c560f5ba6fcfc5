"""Puts the verdicts together, and keeps the database's record of them up to date."""

import logging
from collections.abc import Callable

from sqlalchemy import Connection

from harness.errors import BuildError, StoreError
from harness.identity import without_seed
from harness.store.measurements import timestamp
from harness.verdicts import judgements
from harness.verdicts.change_points import change_points
from harness.verdicts.exact import exact_findings
from harness.verdicts.finding import REGRESSION, Finding, Kind, ranked
from harness.verdicts.history import History
from harness.verdicts.judgements import Judgement, Visible
from harness.verdicts.records import Campaign, finished_campaigns
from harness.verdicts.settling import Retrial, Settling
from migrations.engine import driver_of

log = logging.getLogger(__name__)


def findings(history: History, retrial: Retrial | None = None) -> tuple[list[Finding], Visible]:
    """Worst first."""
    found, counts = exact_findings(history, retrial.again if retrial else None)
    if not history.baseline:
        return ranked(found), Visible()
    alarms = {finding.subject() for finding in found if finding.severity == REGRESSION}
    red = {run.key.configuration for run in history.current.all_runs() if run.subject in alarms}
    settling = Settling(history, counts, retrial, red)
    # `bisect` runs every commit by today's command, so it could not find what an edit of that did.
    edited = {f.algorithm for f in found if f.kind == Kind.CHANGED and f.algorithm}
    found = [f.since(None) if _unseeded(f) in edited else f for f in found + settling.findings]
    return ranked(found), Visible.of(settling.visible, counts.visible)


def _unseeded(finding: Finding) -> str:
    return without_seed(finding.algorithm or "")


def judge(
    connection: Connection,
    campaign_id: int | None = None,
    retrial_for: Callable[[Campaign], Retrial] | None = None,
) -> Judgement:
    """The latest campaign by default. One that was judged before keeps its verdicts.

    Earlier ones that were never judged go first, so that a bad one cannot become the baseline.
    """
    campaigns = finished_campaigns(driver_of(connection))
    current = _find(campaigns, campaign_id)
    so_far = campaigns[: campaigns.index(current) + 1] if current.is_night else []
    unjudged = [c for c in so_far if c.judgement is None and c.is_night]
    for campaign in unjudged:
        retrial = retrial_for(current) if retrial_for and campaign is current else None
        history = History(campaign, campaigns, unsealed=retrial.unsealed if retrial else ())
        found, visible = findings(history, retrial)
        baseline_id = history.baseline.id if history.baseline else None
        campaign.judgement = judgements.save(
            connection, campaign.id, baseline_id, found, official=visible
        )
    refresh_change_points(connection, campaigns, unjudged)
    return judgements.load(connection, current.id)


def record_failed_build(connection: Connection, campaign_id: int, error: BuildError) -> Judgement:
    message = f"{error}\n{error.last_lines}".rstrip()
    judgements.save(
        connection, campaign_id, None, [Finding(Kind.BUILD, REGRESSION, message)], Visible()
    )
    return judge(connection, campaign_id)


def refresh_change_points(
    connection: Connection, campaigns: list[Campaign], changed: list[Campaign]
) -> None:
    """Finds them afresh in each history that has one of the `changed` campaigns."""
    for series in {(campaign.suite, campaign.ran_on) for campaign in changed if campaign.is_night}:
        alike = [c for c in campaigns if (c.suite, c.ran_on) == series and c.is_night]
        judgements.save_change_points(connection, [c.id for c in alike], list(change_points(alike)))


def compare(connection: Connection, base_id: int, new_id: int) -> Judgement:
    """Changes no campaign's colour and no baseline."""
    # The verdicts of a campaign against its own baseline may rest on reruns, so they stand.
    if judge(connection, new_id).baseline_id != base_id:
        campaigns = finished_campaigns(driver_of(connection))
        base, new = _find(campaigns, base_id), _find(campaigns, new_id)
        found, _ = findings(History(new, campaigns, base))
        judgements.save(connection, new_id, base_id, found, official=None)
    return judgements.load(connection, new_id, base_id)


def accept(connection: Connection, campaign_id: int | None, note: str) -> Judgement:
    campaign = _find(finished_campaigns(driver_of(connection)), campaign_id, quietly=True)
    if not campaign.is_night:
        raise StoreError(
            f"campaign {campaign_id} {_why_no_night(campaign)}, so cannot be a baseline"
        )
    judgement = judge(connection, campaign_id)
    if judgement.is_unbuilt:
        raise StoreError(f"campaign {judgement.campaign_id} did not build, so cannot be a baseline")
    judgements.accept(connection, judgement.campaign_id, note)
    return judgement


def _why_no_night(campaign: Campaign) -> str:
    return "is part of a `versus`" if campaign.side else "has runs that it did not measure"


def _find(campaigns: list[Campaign], campaign_id: int | None, quietly: bool = False) -> Campaign:
    found = [c for c in campaigns if c.id == campaign_id or (c.is_night and not campaign_id)]
    if not (campaign_id or quietly) and campaigns and (last := campaigns[-1]).made_by:
        log.warning("campaign %d is not taken for the latest: it %s", last.id, _why_no_night(last))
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
