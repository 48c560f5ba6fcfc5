"""Stores verdicts, change points and acceptances."""

from collections.abc import Sequence
from dataclasses import asdict, fields
from typing import Any, NamedTuple

from sqlalchemy import Connection, delete, insert, select, text, update

from harness.store import schema
from harness.store.campaigns import timestamp
from harness.store.numbers import nearest
from harness.verdicts.change_points import ChangePoint
from harness.verdicts.finding import REGRESSION, Finding

_CHANGE_POINTS = text("""
    SELECT p.* FROM change_points p JOIN campaigns c ON c.suite = p.suite AND c.ran_on = p.machine
    JOIN campaigns own ON own.campaign_id = p.campaign_id
    WHERE c.campaign_id = :id AND coalesce(own.git_branch = c.git_branch, 1)
    ORDER BY p.campaign_id DESC, metric, algorithm, ordering""")


class Judgement(NamedTuple):
    campaign_id: int
    suite: str
    baseline_id: int | None
    accepted_note: str | None
    findings: list[Finding]
    # Of the suite's whole history on this machine and branch, newest first.
    change_points: list[dict[str, Any]]
    commit: str | None = None
    baseline_commit: str | None = None
    is_versus: bool = False
    # The command that finds the commit to blame.
    bisect: str | None = None

    @property
    def colour(self) -> str:
        return _colour(self.findings)


def _colour(findings: Sequence[Finding]) -> str:
    return "red" if any(finding.severity == REGRESSION for finding in findings) else "green"


def save(
    connection: Connection,
    campaign_id: int,
    baseline_id: int | None,
    findings: list[Finding],
    official: bool,
) -> str:
    """An official judgement also sets the campaign's colour, which is returned."""
    pair, table = {"campaign_id": campaign_id, "baseline_id": baseline_id}, schema.campaign
    with connection.begin():
        connection.execute(delete(schema.verdict).filter_by(**pair))
        if findings:
            rows = [
                pair
                | asdict(finding)
                | {"place": place}
                | {"before": nearest(finding.before), "after": nearest(finding.after)}
                for place, finding in enumerate(findings, 1)
            ]
            connection.execute(insert(schema.verdict), rows)
        if official:
            baseline = connection.execute(select(table.c.uuid).filter_by(id=baseline_id)).scalar()
            this = update(table).filter_by(id=campaign_id)
            connection.execute(this.values(judgement=_colour(findings), baseline_uuid=baseline))
    return _colour(findings)


def save_change_points(
    connection: Connection, campaign_ids: list[int], points: list[ChangePoint]
) -> None:
    with connection.begin():
        table = schema.change_point
        connection.execute(delete(table).where(table.c.campaign_id.in_(campaign_ids)))
        if points:
            connection.execute(insert(table), [point._asdict() for point in points])


def load(connection: Connection, campaign_id: int, baseline_id: int | None = None) -> Judgement:
    """Against the campaign's own baseline, unless another is given."""
    this, table = {"id": campaign_id}, schema.verdict
    with connection.begin():
        campaign = connection.execute(
            text("SELECT * FROM campaigns WHERE campaign_id = :id"), this
        ).one()
        baseline_id = baseline_id or campaign.baseline_id
        query = select(*(table.c[field.name] for field in fields(Finding))).order_by(table.c.place)
        rows = connection.execute(query.filter_by(campaign_id=campaign_id, baseline_id=baseline_id))
        findings = [Finding(*row) for row in rows]
        points = [dict(row) for row in connection.execute(_CHANGE_POINTS, this).mappings()]
        commit_of = select(schema.campaign.c.git_commit).filter_by(id=baseline_id)
        baseline_commit = connection.execute(commit_of).scalar()
    facts = campaign_id, campaign.suite, baseline_id, campaign.accepted_note
    is_versus = bool(campaign.side and campaign.git_commit and baseline_commit)
    return Judgement(*facts, findings, points, campaign.git_commit, baseline_commit, is_versus)


def accept(connection: Connection, campaign_id: int, note: str) -> None:
    with connection.begin():
        this = update(schema.campaign).filter_by(id=campaign_id)
        connection.execute(this.values(accepted_at=timestamp(), accepted_note=note))
