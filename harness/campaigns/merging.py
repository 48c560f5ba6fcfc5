"""Merges databases, and brings the target's change points up to date."""

from collections.abc import Sequence
from pathlib import Path

from harness.errors import StoreError
from harness.store.copying import copy_database
from harness.store.database import open_for_reading, open_for_writing
from harness.verdicts.judging import refresh_change_points
from harness.verdicts.records import finished_campaigns
from migrations.engine import driver_of


def merge(sources: Sequence[Path], target: Path) -> list[tuple[int, int]]:
    """Returns how many campaigns and runs each source added. The sources are not changed."""
    for source in sources:
        if not source.is_file():
            raise StoreError(f"{source}: no such database to merge; check the path")
        with open_for_reading(source, upgrade=False):
            if target.exists() and source.samefile(target):
                raise StoreError(f"{source}: cannot be merged into itself; give another --db")
    with open_for_writing(target) as connection:
        added = [copy_database(connection, source) for source in sources]
        # They belong to a whole history, which is now neither database's, so they are not copied.
        campaigns = finished_campaigns(driver_of(connection))
        refresh_change_points(connection, campaigns, [c for c in campaigns if c.judgement])
    return added
