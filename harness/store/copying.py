"""Copies the campaigns of one database into another. Merging twice adds nothing."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from sqlalchemy import Connection, Table

from harness.store import rulings, schema
from harness.store.campaigns import LAST_NUMBER
from harness.store.database import upgraded_copy
from harness.store.measurements import forget_unused
from migrations.engine import driver_of

# What makes a row the same in two databases, for the tables whose ids differ between them.
_IDENTITY = {
    table.name: schema.identity_of(table)
    for table in (schema.instance, schema.campaign, schema.setting, schema.measurement, schema.run)
}
# These belong to a whole database or a whole history, so they are made afresh.
_DERIVED = (
    schema.witness,
    schema.ruling,
    schema.standing,
    schema.ruled,
    schema.change_point,
    schema.dropped,
    schema.score,
    schema.retired,
)
# A spec that gains a content takes all of the source's, in their order, as later than ours.
_RENEW = """
    UPDATE main.instance SET recency = :latest + (
        SELECT coalesce(theirs.recency, 0) FROM temp.instance_ids
        JOIN source.instance theirs ON theirs.id = old WHERE new = instance.id)
    WHERE id IN (SELECT new FROM temp.instance_ids)
        AND spec IN (SELECT spec FROM main.instance WHERE id > :newest)"""
# The source's campaigns whose verdicts hold here too: no run has been retried on one side only.
_SAME_RUNS = """
    CREATE TABLE temp.same_runs AS SELECT old, new FROM temp.campaign_ids WHERE old NOT IN (
        SELECT theirs.campaign_id FROM source.run theirs
        JOIN temp.run_ids ON run_ids.old = theirs.id JOIN main.run ours ON ours.id = run_ids.new
        JOIN temp.measurement_ids measured ON measured.old = theirs.measurement_id
        WHERE ours.measurement_id != measured.new)"""
_UNRULE = """
    DELETE FROM main.ruled WHERE campaign_id IN (SELECT campaign_id FROM main.run WHERE id > :run)
        OR campaign_id IN (SELECT new FROM temp.campaign_ids
                           JOIN main.campaign ON id = new WHERE finished_at IS NULL)"""
# A comparison is taken whole or not at all, and one with no findings has no rows to show for it.
_IS_NEW_COMPARISON = """
    theirs.campaign_id IN (SELECT old FROM temp.same_runs)
    AND NOT EXISTS (SELECT 1 FROM main.TABLE
                    WHERE campaign_id = {campaign_id} AND baseline_id IS {baseline_id})
    AND NOT EXISTS (SELECT 1 FROM temp.judged
                    WHERE campaign_id = {campaign_id} AND baseline_id IS {baseline_id})"""


def copy_database(connection: Connection, source: Path) -> tuple[int, int]:
    """Returns how many campaigns and runs it added."""
    with _attached(connection, source), connection.begin():
        return _copy_all(connection)


@contextmanager
def _attached(connection: Connection, source: Path) -> Iterator[None]:
    with upgraded_copy(source) as copy:
        driver = connection.connection.cursor()
        driver.execute("ATTACH ? AS source", [str(copy)])
        try:
            yield
        finally:
            driver.execute("DETACH source")


def _copy_all(connection: Connection) -> tuple[int, int]:
    run = connection.exec_driver_sql
    run("""CREATE TABLE temp.judged AS
           SELECT campaign_id, baseline_id FROM main.campaigns WHERE judgement NOT NULL""")
    newest = {
        name: run(f"SELECT coalesce(max(id), 0) FROM main.{name}").scalar_one()
        for name in ("campaign", "run", "measurement")
    }
    before = run("""SELECT coalesce(max(id), 0) AS newest, coalesce(max(recency), 0) + 1 AS latest
                    FROM main.instance""").one()
    # A run that is here already keeps its own measurement, even if the source has retried it.
    added = {
        table.name: _copy(connection, table)
        for table in schema.metadata.sorted_tables
        if table not in (schema.verdict, schema.total, schema.known_answer, *_DERIVED)
    }
    # Rows from before and after a correction must not mix.
    _copy(connection, schema.known_answer, f"{{campaign_id}} > {newest['campaign']}")
    run(_UNRULE, newest)
    run(_RENEW, before._asdict())
    run(_SAME_RUNS)
    for table in (schema.total, schema.verdict):
        _copy(connection, table, _IS_NEW_COMPARISON.replace("TABLE", table.name))
    _fill_in(connection, "campaign_ids", "finished_at", "planned_runs", "plan")
    _fill_in(connection, "campaign_ids", "made_by", "notes")
    _fill_in(connection, "campaign_ids", "accepted_at", "accepted_note")
    _fill_in(connection, "same_runs", "judgement", "baseline_uuid", *schema.VISIBLE)
    for name in ("judged", "same_runs", *(f"{name}_ids" for name in _IDENTITY)):
        run(f"DROP TABLE temp.{name}")
    driver = driver_of(connection)
    rulings.weigh_solutions(driver, newest["measurement"] + 1)
    forget_unused(driver, f"id > {newest['measurement']}")
    rulings.bring_up_to_date(driver)
    return added["campaign"], added["run"]


def _fill_in(connection: Connection, among: str, *columns: str) -> None:
    """Takes these columns from the source, for the campaigns that lack the first of them here."""
    names = ", ".join(columns)
    connection.exec_driver_sql(f"""
        UPDATE main.campaign AS ours
        SET ({names}) = (SELECT {names} FROM source.campaign WHERE uuid = ours.uuid)
        WHERE {columns[0]} IS NULL AND id IN (SELECT new FROM temp.{among})""")


def _copy(connection: Connection, table: Table, condition: str = "true") -> int:
    """In `condition`, {column} is a source row's value as it would be here."""
    values = {
        column.name: _translated(table, column.name)
        for column in table.columns
        if column.name != "id"
    }
    if table is schema.campaign:
        values["id"] = f"{LAST_NUMBER} + row_number() OVER (ORDER BY theirs.rowid)"
        condition = "theirs.uuid NOT IN (SELECT uuid FROM main.campaign)"
    names, source = ", ".join(f'"{name}"' for name in values), f"source.{table.name} AS theirs"
    added = connection.exec_driver_sql(
        f"INSERT INTO main.{table.name} ({names}) SELECT {', '.join(values.values())} "
        f"FROM {source} WHERE {condition.format_map(values)} "
        "ORDER BY theirs.rowid ON CONFLICT DO NOTHING"
    ).rowcount
    if table.name in _IDENTITY:
        ids = f"temp.{table.name}_ids"
        same = " AND ".join(f'ours."{name}" IS {values[name]}' for name in _IDENTITY[table.name])
        connection.exec_driver_sql(
            f"CREATE TABLE {ids} (old INTEGER PRIMARY KEY, new INTEGER UNIQUE)"
        )
        both = f"{source} CROSS JOIN main.{table.name} AS ours ON {same}"
        connection.exec_driver_sql(f"INSERT INTO {ids} SELECT theirs.id, ours.id FROM {both}")
    return added


def _translated(table: Table, name: str) -> str:
    for key in table.columns[name].foreign_keys:
        if key.column.name == "id":
            return f'(SELECT new FROM temp.{key.column.table.name}_ids WHERE old = theirs."{name}")'
    return f'theirs."{name}"'
