"""Alembic's entry point. All pending revisions run in one transaction, after a backup."""

import sqlite3
from pathlib import Path

from alembic import context
from alembic.util import CommandError
from sqlalchemy import Connection
from sqlalchemy.exc import DBAPIError

from harness.store.rulings import bring_up_to_date
from harness.store.schema import metadata
from migrations.engine import driver_of, reading_engine, writing_engine
from migrations.old_sqlite import restate_the_view
from migrations.upgrading import back_up_if_old, revision_of, revisions

# By the name of the function that Alembic runs for each of its commands.
_REFUSALS = {
    "downgrade": "there is no way down; an upgrade leaves the old file as FILE.REVISION.backup",
    "do_stamp": "a database's revision must be the one that it has; use `alembic upgrade head`",
    "do_ensure_version": "a database is made by `alembic upgrade head`",
}


def upgrade(connection: Connection) -> None:
    driver = driver_of(connection)
    back_up_if_old(driver)
    # Otherwise a batch migration, which drops and recreates a table, would trip its children.
    driver.execute("PRAGMA foreign_keys = OFF")
    try:
        with connection.begin():
            restate_the_view(connection)
            run(connection)
            # A migration cannot run the judge, and a plain SQL client must find its scores.
            if revision_of(driver) == revisions()[-1]:
                bring_up_to_date(driver)
    finally:
        driver.execute("PRAGMA foreign_keys = ON")


def run(connection: Connection) -> None:
    context.configure(connection, target_metadata=metadata, render_as_batch=True)
    context.run_migrations()


def by_hand(path: Path) -> None:
    if context.is_offline_mode():
        raise CommandError("upgrades depend on what a database holds, so --sql cannot list them")
    context.configure(dialect_name="sqlite")
    command = context.get_context().opts["fn"].__name__
    if command in _REFUSALS:
        raise CommandError(_REFUSALS[command])
    try:
        with (writing_engine if command == "upgrade" else reading_engine)(path).connect() as opened:
            revision_of(driver_of(opened))
            (upgrade if command == "upgrade" else run)(opened)
    except (sqlite3.Error, DBAPIError) as error:
        raise CommandError(f"{path}: {getattr(error, 'orig', error)}") from None


if given := context.config.attributes.get("connection"):
    upgrade(given)
else:
    by_hand(Path(context.get_x_argument(as_dictionary=True).get("db", "results.db")))
