"""In the view `estimates`, estimator_setting keeps the keys that follow a seed."""

from pathlib import Path

from alembic import op

revision = "0002"
down_revision = "0001"


def upgrade() -> None:
    op.execute("DROP VIEW estimates")
    op.get_bind().exec_driver_sql(Path(__file__).with_name("0002_estimates.sql").read_text())
