"""Adds the view `disagreements`. In `estimates`, estimator_setting keeps the keys after a seed."""

from pathlib import Path

from alembic import op

revision = "0002"
down_revision = "0001"


def upgrade() -> None:
    op.execute("DROP VIEW estimates")
    for view in Path(__file__).with_suffix(".sql").read_text().split(";")[:-1]:
        op.get_bind().exec_driver_sql(view)
