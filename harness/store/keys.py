"""The columns that hold what `harness.identity` says of an instance or a setting."""

import sqlite3

from harness.identity import Setting, problem_of

_OF_A_SETTING = (
    "solver",
    "unseeded",
    "seed",
    "unseeded_ordering",
    "unseeded_estimator",
    "configuration",
    "is_outside",
)


def instance_keys(spec: str) -> dict[str, object]:
    return dict(zip(("problem", "length"), problem_of(spec), strict=True))


def setting_keys(setting: Setting) -> dict[str, object]:
    return {name: getattr(setting, name) for name in _OF_A_SETTING}


def fill_in_keys(database: sqlite3.Connection) -> None:
    """A migration adds the columns, but cannot run the code that fills them."""
    unkeyed = database.execute("SELECT id, spec FROM instance WHERE problem IS NULL").fetchall()
    for number, spec in unkeyed:
        _update(database, "instance", number, instance_keys(spec))
    query = """SELECT id, solver, algorithm, ordering, goal, estimator FROM setting
               WHERE configuration IS NULL"""
    for number, solver, *specs in database.execute(query).fetchall():
        keys = setting_keys(setting := Setting(*specs))
        if setting.is_outside:
            # Two solvers that shared a label before that was refused have been told apart.
            keys |= {"solver": solver, "configuration": solver}
        _update(database, "setting", number, keys)


def _update(database: sqlite3.Connection, table: str, number: int, keys: dict[str, object]) -> None:
    columns = ", ".join(f"{name} = :{name}" for name in keys)
    database.execute(f"UPDATE {table} SET {columns} WHERE id = {number}", keys)
