"""Forecasts."""

from pathlib import Path

import sqlalchemy as sa
from alembic import op

revision = "0005"
down_revision = "0004"

_REPLACED = "('results', 'estimates')"


def upgrade() -> None:
    for measure in ("visits", "seconds"):
        for name in (f"total_{measure}", f"{measure}_low", f"{measure}_high"):
            op.add_column("search", sa.Column(f"estimated_{name}", sa.Float()))
    op.add_column("search", sa.Column("estimate_is_upper_bound", sa.Boolean()))
    database = op.get_bind()
    # Dropping a view drops the triggers that users have put on it.
    on_them = f"SELECT sql FROM sqlite_master WHERE type = 'trigger' AND tbl_name IN {_REPLACED}"
    triggers = database.exec_driver_sql(on_them).scalars().all()
    views = Path(__file__).with_name("0005_views.sql").read_text().split(";")[:-1]
    for statement in (*views, *triggers):
        database.exec_driver_sql(statement)
