"""A cluster's history goes by its workers, a spec by its last content, and a wrong seed counts."""

from pathlib import Path

import sqlalchemy as sa
from alembic import op

revision = "0006"
down_revision = "0005"


def upgrade() -> None:
    op.add_column("instance", sa.Column("recency", sa.Integer()))
    database, replaced = op.get_bind(), "('campaigns', 'change_points', 'answers')"
    # Dropping a view drops the triggers that users have put on it.
    on_them = f"SELECT sql FROM sqlite_master WHERE type = 'trigger' AND tbl_name IN {replaced}"
    triggers = database.exec_driver_sql(on_them).scalars().all()
    views = Path(__file__).with_name("0006_views.sql").read_text().split(";")[:-1]
    for statement in (*views, *triggers):
        database.exec_driver_sql(statement)
