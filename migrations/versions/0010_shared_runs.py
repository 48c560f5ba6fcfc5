"""Campaigns that share runs, whole logs, and what years of nights need."""

import re
from pathlib import Path

import sqlalchemy as sa
from alembic import op

revision = "0010"
down_revision = "0009"
CHANGED_VIEWS = (
    *("campaigns", "results", "answers", "standings", "scores"),
    *("metrics", "improvements", "profiles"),
)
NEW_NAMES = ("log", "logs", "dropped", "retired", "score", "total", "totals")


def upgrade() -> None:
    run = op.get_bind().exec_driver_sql
    # Otherwise a user's view that is broken already would stop a table from being renamed.
    run("PRAGMA legacy_alter_table = ON")
    for name in NEW_NAMES:
        _move_aside(name)
    run("PRAGMA legacy_alter_table = OFF")
    for table, name in (
        ("campaign", "made_by"),
        ("campaign", "notes"),
        ("measurement", "told"),
        ("run", "problem"),
    ):
        op.add_column(table, sa.Column(name, sa.Text))
    op.add_column("run", sa.Column("variant", sa.Text, nullable=False, server_default=""))
    run("CREATE INDEX ix_run_problem ON run (problem, campaign_id) WHERE problem NOT NULL")
    op.create_index("ix_measurement_instance_id", "measurement", ["instance_id"])
    op.create_table(
        "log",
        sa.Column("measurement_id", sa.Integer, sa.ForeignKey("measurement.id"), primary_key=True),
        sa.Column("gzipped", sa.LargeBinary, nullable=False),
    )
    op.create_table("dropped", sa.Column("campaign_id", sa.Integer, primary_key=True))
    op.create_table(
        "retired",
        sa.Column("campaign_id", sa.Integer, primary_key=True),
        sa.Column("by_id", sa.Integer, nullable=False),
    )
    op.create_table(
        "score",
        sa.Column(
            "campaign_id", sa.Integer, sa.ForeignKey("campaign.id"), nullable=False, index=True
        ),
        *(
            sa.Column(name, sa.Text)
            for name in ("algorithm", "ordering", "solver", "configuration")
        ),
        *(sa.Column(name, sa.Integer) for name in ("searches", "solved", "optima", "best")),
        *(sa.Column(name, sa.Float) for name in ("borda", "par2", "gap_area")),
    )
    # So that each campaign is ruled on again, and gets its scores.
    run("DELETE FROM ruled")
    op.create_table(
        "total",
        sa.Column("id", sa.Integer, primary_key=True),
        sa.Column(
            "campaign_id", sa.Integer, sa.ForeignKey("campaign.id"), nullable=False, index=True
        ),
        sa.Column("baseline_id", sa.Integer, sa.ForeignKey("campaign.id")),
        *(sa.Column(name, sa.Text, nullable=False) for name in ("configuration", "metric")),
        sa.Column("ratio", sa.Float, nullable=False),
        *(sa.Column(name, sa.Integer, nullable=False) for name in ("won", "lost", "instances")),
    )
    # Dropping a view drops the triggers that users have put on it.
    on_them = (
        f"SELECT sql FROM sqlite_master WHERE type = 'trigger' AND tbl_name IN {CHANGED_VIEWS}"
    )
    triggers = run(on_them).scalars().all()
    for name in CHANGED_VIEWS:
        run(f"DROP VIEW IF EXISTS {name}")
    for statement in (
        *Path(__file__).with_name("0010_views.sql").read_text().split(";\n\n"),
        *triggers,
    ):
        run(statement)


def _move_aside(name: str) -> None:
    """A user's own table or view of this name becomes own_NAME."""
    run = op.get_bind().exec_driver_sql
    named = "name = ? COLLATE NOCASE AND type != 'trigger'"
    for kind, sql in run(f"SELECT type, sql FROM sqlite_master WHERE {named}", (name,)).fetchall():
        run(
            f"ALTER TABLE {name} RENAME TO own_{name}" if kind == "table" else f"DROP {kind} {name}"
        )
        if kind != "table":
            run(re.sub(name, f"own_{name}", sql, count=1, flags=re.IGNORECASE))
