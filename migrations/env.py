"""Alembic's entry point. All pending revisions run in one transaction, after a backup."""

from pathlib import Path

from alembic import context
from alembic.util import CommandError
from sqlalchemy import Connection

from harness.store.schema import metadata
from migrations.engine import driver_of, writing_engine
from migrations.old_sqlite import restate_the_view
from migrations.upgrading import NotOurs, back_up_if_old


def migrate(connection: Connection) -> None:
    driver = driver_of(connection)
    back_up_if_old(driver)
    # Otherwise a batch migration, which drops and recreates a table, would trip its children.
    driver.execute("PRAGMA foreign_keys = OFF")
    try:
        with connection.begin():
            restate_the_view(connection)
            context.configure(connection, target_metadata=metadata, render_as_batch=True)
            context.run_migrations()
    finally:
        driver.execute("PRAGMA foreign_keys = ON")


if given := context.config.attributes.get("connection"):
    migrate(given)
else:
    path = Path(context.get_x_argument(as_dictionary=True).get("db", "results.db"))
    with writing_engine(path).connect() as opened:
        try:
            migrate(opened)
        except NotOurs as error:
            raise CommandError(f"{path}: {error}") from None
