"""The ranking of estimators gains bias, width and a rank at equal cost, and counts copies once."""

from pathlib import Path

from alembic import op

revision = "0008"
down_revision = "0007"


def upgrade() -> None:
    run = op.get_bind().exec_driver_sql
    # Dropping a view drops the triggers that users have put on it.
    on_it = (
        "SELECT sql FROM sqlite_master WHERE type = 'trigger' AND tbl_name = 'estimator_ranking'"
    )
    triggers = run(on_it).scalars().all()
    run("DROP VIEW IF EXISTS estimator_ranking")
    for statement in (Path(__file__).with_name("0008_views.sql").read_text(), *triggers):
        run(statement)
