"""Forecasts, each outside solver's command, the scores, and views that SQLite 3.26 can read."""

import re
from pathlib import Path

import sqlalchemy as sa
from alembic import op

revision = "0005"
down_revision = "0004"

_REPLACED = "('results', 'estimates', 'estimator_ranking')"


def upgrade() -> None:
    for measure in ("visits", "seconds"):
        for name in (f"total_{measure}", f"{measure}_low", f"{measure}_high"):
            op.add_column("search", sa.Column(f"estimated_{name}", sa.Float()))
    op.add_column("search", sa.Column("estimate_is_upper_bound", sa.Boolean()))
    op.add_column("run", sa.Column("command", sa.Text()))
    database = op.get_bind()
    views, scores = (
        Path(__file__).with_name(f"0005_{name}.sql").read_text() for name in ("views", "scores")
    )
    for name in re.findall(r"CREATE VIEW (\w+)", scores):
        _move_aside(database, name)
    # Dropping a view drops the triggers that users have put on it.
    on_them = f"SELECT sql FROM sqlite_master WHERE type = 'trigger' AND tbl_name IN {_REPLACED}"
    triggers = database.exec_driver_sql(on_them).scalars().all()
    for statement in (*(views + scores).split(";")[:-1], *triggers):
        database.exec_driver_sql(statement)


def _move_aside(database: sa.Connection, name: str) -> None:
    """A user's own table or view of this name becomes own_NAME."""
    query = (
        "SELECT type, sql FROM sqlite_master WHERE name = ? COLLATE NOCASE AND type != 'trigger'"
    )
    for kind, sql in database.exec_driver_sql(query, (name,)).fetchall():
        if kind == "table":
            database.exec_driver_sql(f"ALTER TABLE {name} RENAME TO own_{name}")
        else:
            database.exec_driver_sql(f"DROP {kind} {name}")
            database.exec_driver_sql(re.sub(name, f"own_{name}", sql, count=1, flags=re.IGNORECASE))
