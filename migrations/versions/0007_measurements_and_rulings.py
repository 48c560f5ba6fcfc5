"""Campaigns select measurements, and the judge's rulings and the scores are stored.

The new keys and the rulings are left empty: `env.py` has today's code fill them in.
"""

import hashlib
import re
from pathlib import Path
from typing import Any

import sqlalchemy as sa
from alembic import op

revision = "0007"
down_revision = "0006"

_VIEWS = Path(__file__).with_name("0007_views.sql").read_text()
_NEW_NAMES = (
    "measurement",
    "known_answer",
    "known_answers",
    "witness",
    "ruling",
    "standing",
    "ruled",
)
_STEPS_OF_THE_OLD_JUDGE = ("_claims", "_disputes", "_rulings", "_trials", "_medians")
_REBUILT = ("search", "estimate", "metric", "improvement", "run")
_PLACE = "campaign_id, instance_id, setting_id, repetition"
_FORECASTS = [
    f"estimated_{name}"
    for measure in ("visits", "seconds")
    for name in (f"total_{measure}", f"{measure}_low", f"{measure}_high")
]

_MEASUREMENTS = """
    INSERT INTO measurement (
        id, uuid, instance_id, setting_id, cpu_seconds_limit, wall_seconds_limit, memory_mb_limit,
        total_seconds, reading, {0})
    SELECT r.id,
           -- The same in every copy of this database, so that they can still be merged.
           cspbench_digest(c.uuid, i.spec, i.content_hash, i.file_hash, t.algorithm, t.ordering,
                           t.goal, t.estimator, r.repetition, r.status, r.cpu_seconds),
           r.instance_id, r.setting_id,
           c.cpu_seconds_limit, c.wall_seconds_limit, c.memory_mb_limit,
           -- With no method, an outside solver's set-up was the harness's own work.
           r.cpu_seconds + CASE WHEN t.ordering = 'own' AND r.method IS NULL THEN 0
                                ELSE r.setup_seconds END,
           CASE WHEN i.generator = 'file' THEN 'file'
                WHEN i.generator != 'minizinc' THEN 'xcsp3'
                -- Its arguments may have given the model other data.
                WHEN t.algorithm GLOB 'minizinc*args=*' AND (t.algorithm GLOB '*[= ]-[Dd]*'
                    OR t.algorithm GLOB '*-data*' OR t.algorithm GLOB '*.[dm]zn*'
                    OR t.algorithm GLOB '*.json*') THEN 'minizinc ' || t.algorithm
                ELSE 'minizinc' END,
           {1}
    FROM old_run r JOIN campaign c ON c.id = r.campaign_id
    JOIN instance i ON i.id = r.instance_id JOIN setting t ON t.id = r.setting_id"""
# What only a message said until now.
_FACTS = """
    UPDATE search SET (unshown, check_note) = (
        SELECT CASE WHEN search.verified = 0 THEN coalesce(m.message LIKE '%prints no solution%', 0)
                    ELSE t.ordering = 'own' AND m.reading != 'file' AND search.verified IS NULL
                        AND coalesce(search.solution, '') IN ('', '{"printed": ""}')
                        AND (m.status = 'sat' AND (t.goal != 'all' OR search.solutions IS NULL)
                             OR m.status IN ('timeout', 'memout') AND search.objective NOT NULL)
                    END,
               CASE WHEN search.verified = 0
                        THEN substr(replace(m.message, 'wrong answer: ', ''), 1, 300)
                    WHEN instr(m.message, 'unverified: ')
                        THEN substr(m.message, instr(m.message, 'unverified: ') + 12, 300) END
        FROM measurement m JOIN setting t ON t.id = m.setting_id WHERE m.id = search.measurement_id)
    WHERE verified IS NOT 1"""
_CAVEATS = """
    UPDATE verdict SET caveat = CASE
        WHEN message LIKE '%by a drift since the best nights' THEN 'drift'
        WHEN message LIKE '%still in doubt when the time ran out' THEN 'undecided' END"""


def upgrade() -> None:
    database = op.get_bind()
    run = database.exec_driver_sql
    # Otherwise a user's view that is broken already would stop every table from being renamed.
    run("PRAGMA legacy_alter_table = ON")
    for name in _NEW_NAMES:
        _move_aside(database, name)
    ours = [*re.findall(r"CREATE VIEW (\w+)", _VIEWS), *_STEPS_OF_THE_OLD_JUDGE]
    # Dropping a view or a table drops the triggers that users have put on it.
    listed = "SELECT name, tbl_name, sql FROM sqlite_master WHERE type = 'trigger' AND tbl_name IN "
    triggers = run(f"{listed}{(*ours, *_REBUILT)}").fetchall()
    for name in ours:
        run(f"DROP VIEW IF EXISTS {name}")
    for name in _REBUILT:
        run(f"CREATE TEMP TABLE old_{name} AS SELECT * FROM main.{name}")
        run(f"DROP TABLE main.{name}")
    _add_keys()
    _add_measurements()
    _add_rulings()
    _copy_runs(database)
    for statement in _VIEWS.split(";")[:-1]:
        run(statement)
    for trigger in triggers:
        _restore(database, *trigger)
    run("PRAGMA legacy_alter_table = OFF")


def _restore(database: sa.Connection, trigger: str, table: str, sql: str) -> None:
    """One on a private table's old columns would stop every campaign, so only the backup has it."""
    run = database.exec_driver_sql
    try:
        run(sql)
        if table in _REBUILT:
            run(f"EXPLAIN INSERT INTO {table} DEFAULT VALUES").close()
            run(f"EXPLAIN DELETE FROM {table}").close()
    except sa.exc.OperationalError:
        quoted = trigger.replace('"', '""')
        run(f'DROP TRIGGER IF EXISTS "{quoted}"')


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


def _add_keys() -> None:
    op.add_column("instance", sa.Column("problem", sa.Text))
    op.add_column("instance", sa.Column("length", sa.Integer))
    for name in ("unseeded_ordering", "unseeded_estimator", "configuration"):
        op.add_column("setting", sa.Column(name, sa.Text))
    op.add_column("setting", sa.Column("is_outside", sa.Boolean))
    op.add_column("verdict", sa.Column("caveat", sa.Text))
    for name in ("content_hash", "file_hash", "problem"):
        op.create_index(op.f(f"ix_instance_{name}"), "instance", [name])


def _columns(kind: Any, *names: str, required: bool = False) -> list[sa.Column[Any]]:
    return [sa.Column(name, kind, nullable=not required) for name in names]


def _link(owner: str, **options: Any) -> sa.Column[Any]:
    return sa.Column(
        f"{owner}_id", sa.Integer, sa.ForeignKey(f"{owner}.id"), nullable=False, **options
    )


def _key(name: str, kind: Any = sa.Text) -> sa.Column[Any]:
    return sa.Column(name, kind, primary_key=True)


def _add_measurements() -> None:
    op.create_table(
        "measurement",
        _key("id", sa.Integer),
        sa.Column("uuid", sa.Text, nullable=False, unique=True),
        sa.Column("key", sa.Text, index=True),
        _link("instance"),
        _link("setting"),
        *_columns(sa.Float, "cpu_seconds_limit", "wall_seconds_limit", "memory_mb_limit"),
        *_columns(sa.Text, "status", required=True),
        *_columns(
            sa.Float, "cpu_seconds", "setup_seconds", "total_seconds", "wall_seconds", required=True
        ),
        *_columns(sa.Float, "peak_memory_mb", "reference_seconds"),
        *_columns(sa.Text, "machine", "finished_at", required=True),
        *_columns(sa.Text, "solver_build", "method"),
        *_columns(sa.Integer, "counting"),
        *_columns(sa.Text, "reading", "message"),
        *_columns(sa.JSON, "plugins"),
        *_columns(sa.Text, "command", "output"),
    )
    op.create_table(
        "run",
        _key("id", sa.Integer),
        _link("campaign"),
        _link("instance", index=True),
        _link("setting"),
        *_columns(sa.Integer, "repetition", required=True),
        _link("measurement", index=True),
        sa.UniqueConstraint("campaign_id", "instance_id", "setting_id", "repetition"),
    )
    op.create_table(
        "search",
        _link("measurement", primary_key=True),
        *_columns(sa.Integer, "solutions", "visits", "checks"),
        *_columns(sa.Boolean, "verified"),
        *_columns(sa.Integer, "sampled_visits"),
        *_columns(sa.Boolean, "whole_tree"),
        *_columns(sa.Numeric, "objective"),
        *_columns(sa.Boolean, "optimal"),
        *_columns(sa.Float, *_FORECASTS),
        *_columns(sa.Boolean, "estimate_is_upper_bound"),
        *_columns(sa.Text, "exact_objective"),
        *_columns(sa.Boolean, "unshown", "had_answered", required=True),
        *_columns(sa.Integer, "late_improvements", required=True),
        *_columns(sa.Text, "check_note", "contradiction", "proof"),
        *_columns(sa.JSON, "levels", "solution"),
    )
    op.create_table(
        "estimate",
        _link("measurement", primary_key=True),
        *_columns(sa.Float, "estimated_visits", "low", "high", "at_least", "estimated_checks"),
        *_columns(sa.Float, "estimated_solutions", "estimated_seconds"),
        *_columns(sa.Integer, "sampled_visits"),
        *_columns(sa.JSON, "levels"),
        *_columns(sa.Boolean, "exact", "upper_bound", "fixed_tree"),
        *_columns(sa.Float, "log10_visits"),
    )
    op.create_table(
        "metric",
        _link("measurement", primary_key=True),
        _key("name"),
        *_columns(sa.Numeric, "value", required=True),
        *_columns(sa.Boolean, "gated", required=True),
    )
    op.create_table(
        "improvement",
        _link("measurement", primary_key=True),
        _key("place", sa.Integer),
        *_columns(sa.Float, "seconds", required=True),
        *_columns(sa.Numeric, "objective", required=True),
        *_columns(sa.Text, "exact_objective"),
    )


def _add_rulings() -> None:
    op.create_table(
        "known_answer",
        _link("campaign", primary_key=True),
        *map(_key, ("spec", "source")),
        *_columns(sa.Boolean, "has_solution", required=True),
        *_columns(sa.Numeric, "objective"),
        *_columns(sa.Text, "exact_objective"),
        *_columns(sa.Boolean, "optimal", required=True),
        *_columns(sa.Integer, "solutions"),
        *_columns(sa.Text, "contradicted_by"),
    )
    op.create_table(
        "witness", *map(_key, ("hash", "reading", "sense")), _link("measurement", index=True)
    )
    op.create_table(
        "ruling",
        _link("run", primary_key=True),
        *_columns(sa.Text, "problem", "ending", required=True),
        *_columns(sa.Text, "evidence", "reason", "claim"),
        *_columns(sa.Numeric, "scored_objective"),
    )
    op.create_table(
        "standing",
        _link("run", primary_key=True),
        *_columns(sa.Integer, "trials", required=True),
        *_columns(sa.Text, "ending", required=True),
        *_columns(sa.Boolean, "solved", required=True),
        *_columns(sa.Float, "seconds", "par2", required=True),
        *_columns(sa.Numeric, "objective", "best_known"),
        *_columns(sa.Boolean, "best"),
        *_columns(sa.Float, "gap_area"),
        *_columns(sa.Float, "borda", required=True),
    )
    op.create_table(
        "ruled",
        _link("campaign", primary_key=True),
        *_columns(sa.Integer, "judge_version", required=True),
    )


def _copy_runs(database: sa.Connection) -> None:
    """Each run keeps its number, which its measurement takes too."""
    run = database.exec_driver_sql
    driver: Any = database.connection.driver_connection
    driver.create_function("cspbench_digest", -1, _digest)

    def shared(old: str, new: str) -> list[str]:
        before, after = (run(f"SELECT * FROM {table} LIMIT 0").keys() for table in (old, new))
        return [name for name in before if name in after and not name.endswith("id")]

    names = shared("old_run", "measurement")
    run(_MEASUREMENTS.format(", ".join(names), ", ".join(f"r.{name}" for name in names)))
    run(f"INSERT INTO run SELECT id, {_PLACE}, id FROM old_run")
    for table in _REBUILT[:-1]:
        zeros = ["unshown", "had_answered", "late_improvements"] * (table == "search")
        names = shared(f"old_{table}", table)
        columns, values = ("measurement_id", *names, *zeros), ("run_id", *names, *"0" * len(zeros))
        run(
            f"INSERT INTO {table} ({', '.join(columns)}) "
            f"SELECT {', '.join(values)} FROM old_{table}"
        )
    for statement in (_FACTS, _CAVEATS, *(f"DROP TABLE temp.old_{name}" for name in _REBUILT)):
        run(statement)


def _digest(*facts: object) -> str:
    return hashlib.sha256(repr(facts).encode()).hexdigest()[:32]
