"""Branches, the ancestry of commits, the two sides of a `versus`, and which metrics are derived."""

from pathlib import Path

import sqlalchemy as sa
from alembic import op

revision = "0004"
down_revision = "0003"


def upgrade() -> None:
    op.add_column("campaign", sa.Column("git_branch", sa.Text()))
    op.add_column("campaign", sa.Column("side", sa.Text()))
    op.add_column("declaration", sa.Column("derived", sa.Boolean()))
    op.create_table(
        "ancestry",
        sa.Column("git_commit", sa.Text(), nullable=False),
        sa.Column("parents", sa.Text(), nullable=False),
        sa.PrimaryKeyConstraint("git_commit", name=op.f("pk_ancestry")),
    )
    database, replaced = op.get_bind(), "('campaigns', 'metrics')"
    # Dropping a view drops the triggers that users have put on it.
    on_them = f"SELECT sql FROM sqlite_master WHERE type = 'trigger' AND tbl_name IN {replaced}"
    triggers = database.exec_driver_sql(on_them).scalars().all()
    views = Path(__file__).with_name("0004_views.sql").read_text().split(";")[:-1]
    for statement in (*views, *triggers):
        database.exec_driver_sql(statement)
