"""Counts of instructions, the runs that settle a verdict, and what a night could have seen."""

import re
from pathlib import Path

import sqlalchemy as sa
from alembic import op

revision = "0009"
down_revision = "0008"
CHANGED_VIEWS = ("campaigns", "verdicts", "change_points")
NEW_NAMES = ("rerun", "reruns", "profile", "profiles")


def upgrade() -> None:
    run = op.get_bind().exec_driver_sql
    # Otherwise a user's view that is broken already would stop a table from being renamed.
    run("PRAGMA legacy_alter_table = ON")
    for name in NEW_NAMES:
        _move_aside(name)
    run("PRAGMA legacy_alter_table = OFF")
    for name in ("visible_in_time", "visible_in_instructions"):
        op.add_column("campaign", sa.Column(name, sa.Float))
    run(
        "ALTER TABLE verdict ADD COLUMN since_id INTEGER "
        "CONSTRAINT fk_verdict_since_id REFERENCES campaign (id)"
    )
    op.create_table(
        "profile",
        sa.Column("measurement_id", sa.Integer, sa.ForeignKey("measurement.id"), primary_key=True),
        sa.Column("counted_with", sa.Text),
        sa.Column("note", sa.Text),
        sa.Column("functions", sa.JSON),
    )
    op.create_table(
        "rerun",
        sa.Column("campaign_id", sa.Integer, sa.ForeignKey("campaign.id"), primary_key=True),
        sa.Column("place", sa.Integer, primary_key=True),
        sa.Column("instance_id", sa.Integer, sa.ForeignKey("instance.id"), nullable=False),
        sa.Column("setting_id", sa.Integer, sa.ForeignKey("setting.id"), nullable=False),
        sa.Column("side", sa.Text),
        sa.Column("repetition", sa.Integer, nullable=False),
        sa.Column("git_commit", sa.Text),
        sa.Column("solver_build", sa.Text),
        sa.Column("status", sa.Text, nullable=False),
        sa.Column("cpu_seconds", sa.Float, nullable=False),
        sa.Column("setup_seconds", sa.Float, nullable=False),
        sa.Column("wall_seconds", sa.Float, nullable=False),
        sa.Column("peak_memory_mb", sa.Float),
        sa.Column("reference_seconds", sa.Float),
        sa.Column("objective", sa.Numeric),
        sa.Column("optimal", sa.Boolean),
        sa.Column("message", sa.Text),
        sa.Column("metrics", sa.JSON, nullable=False),
        sa.Column("improvements", sa.JSON),
    )
    # Dropping a view drops the triggers that users have put on it.
    on_them = (
        f"SELECT sql FROM sqlite_master WHERE type = 'trigger' AND tbl_name IN {CHANGED_VIEWS}"
    )
    triggers = run(on_them).scalars().all()
    for name in CHANGED_VIEWS:
        run(f"DROP VIEW IF EXISTS {name}")
    for statement in (
        *Path(__file__).with_name("0009_views.sql").read_text().split(";\n\n"),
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
