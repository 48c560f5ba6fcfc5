"""Users' files, solvers' builds and seeds, objectives, and metrics."""

import re
from pathlib import Path
from typing import Any

import sqlalchemy as sa
from alembic import op

revision = "0003"
down_revision = "0002"
_LABEL = re.compile(r'command:label=(?:"((?:[^"]|"")*)"|([^,]*))')
_REPLACED = ("instances", "results", "disagreements", "change_points")


def upgrade() -> None:
    database = op.get_bind()
    # A table cannot be rebuilt under a view. Users' own views and triggers come back too.
    listed = "SELECT type, name, sql FROM sqlite_master WHERE {} ORDER BY rowid"
    under_views = "type = 'view' OR (type = 'trigger' AND tbl_name NOT IN ({}))"
    tables = "SELECT name FROM sqlite_master WHERE type = 'table' AND name != 'instance'"
    kept = database.exec_driver_sql(listed.format(under_views.format(tables))).fetchall()
    for kind, name, _ in reversed(kept):
        quoted = name.replace('"', '""')
        database.exec_driver_sql(f'DROP {kind} "{quoted}"')
    _change_tables()
    _add_tables()
    _name_solvers(database)
    for view in Path(__file__).with_name("0003_views.sql").read_text().split(";")[:-1]:
        database.exec_driver_sql(view)
    for _, name, sql in kept:
        if name not in (*_REPLACED, "metrics", "improvements"):
            database.exec_driver_sql(sql)


def _change_tables() -> None:
    with op.batch_alter_table("instance") as instance:
        instance.drop_constraint(op.f("fk_instance_content_hash"), type_="foreignkey")
        instance.drop_constraint(op.f("uq_instance_spec"), type_="unique")
        instance.add_column(sa.Column("file_hash", sa.Text(), nullable=False, server_default=""))
        instance.add_column(sa.Column("files", sa.JSON()))
        instance.add_column(sa.Column("sense", sa.Text()))
        instance.add_column(sa.Column("unsupported", sa.Text()))
        instance.create_unique_constraint(
            op.f("uq_instance_spec"), ["spec", "content_hash", "file_hash"]
        )
    op.add_column("setting", sa.Column("solver", sa.Text()))
    op.add_column("setting", sa.Column("unseeded", sa.Text()))
    op.add_column("setting", sa.Column("seed", sa.Integer()))
    op.add_column("run", sa.Column("solver_build", sa.Text()))
    op.add_column("run", sa.Column("method", sa.Text()))
    op.add_column("search", sa.Column("objective", sa.Numeric()))
    op.add_column("search", sa.Column("optimal", sa.Boolean()))


def _add_tables() -> None:
    _add_table("metric", "run", name=sa.Text(), value=sa.Numeric(), gated=sa.Boolean())
    _add_table("improvement", "run", place=sa.Integer(), seconds=sa.Float(), objective=sa.Numeric())
    _add_table(
        "declaration",
        "campaign",
        name=sa.Text(),
        unit=sa.Text(),
        better=sa.Text(),
        exact=sa.Boolean(),
    )


def _add_table(table: str, owner: str, **columns: Any) -> None:
    """Its key is its owner's id and its first column."""
    link = f"{owner}_id"
    op.create_table(
        table,
        sa.Column(link, sa.Integer(), nullable=False),
        *(sa.Column(name, kind, nullable=False) for name, kind in columns.items()),
        sa.ForeignKeyConstraint([link], [f"{owner}.id"], name=op.f(f"fk_{table}_{link}")),
        sa.PrimaryKeyConstraint(link, next(iter(columns)), name=op.f(f"pk_{table}")),
    )


def _name_solvers(database: sa.Connection) -> None:
    """By its label, unless a campaign has two solvers of that label; then by its whole spec."""
    names = {}
    for (spec,) in database.exec_driver_sql("SELECT algorithm FROM setting").fetchall():
        label = _LABEL.match(spec)
        names[spec] = (label[2] or label[1].replace('""', '"')) if label else spec
    met = """SELECT DISTINCT campaign_id, algorithm FROM run JOIN setting s ON s.id = setting_id
             WHERE ordering = 'own'"""
    first, shared = dict[tuple[int, str], str](), set()
    for campaign, spec in database.exec_driver_sql(met).fetchall():
        if (other := first.setdefault((campaign, names[spec]), spec)) != spec:
            shared |= {spec, other}
    for spec, name in names.items():
        update = "UPDATE setting SET unseeded = algorithm, solver = ? WHERE algorithm = ?"
        database.exec_driver_sql(update, (spec if spec in shared else name, spec))
