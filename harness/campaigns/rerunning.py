"""The plan for running a past campaign again."""

import logging
import os
from itertools import chain
from pathlib import Path

from sqlalchemy import Connection

from generators.text_files import locate, read_text
from harness import git
from harness.store.campaigns import stored_plan
from harness.store.database import folder_of
from harness.suites.plan import Plan
from migrations.engine import driver_of
from solver import InputError

log = logging.getLogger(__name__)


def plan_to_repeat(connection: Connection, campaign_id: int) -> Plan:
    """Outdated code must not pass for today's commit, nor become the suite's baseline."""
    plan = _moved(stored_plan(connection, campaign_id), folder_of(driver_of(connection)))
    if not (outdated := _outdated_files(plan)):
        return plan
    name = f"{plan.name} as in campaign {campaign_id}"
    log.info("Using the earlier text of %s, so this is filed under %r", ", ".join(outdated), name)
    return plan._replace(name=name, repository=None)


def _moved(plan: Plan, home: Path) -> Plan:
    """A folder that has gone is looked for where it stood to the database, and else is this one."""
    if Path(plan.folder).is_dir():
        return plan
    old, new = (plan.home, home) if plan.home else (plan.folder, Path.cwd())
    if not (new / os.path.relpath(plan.folder, old)).is_dir():
        old, new = plan.folder, Path.cwd()

    def place(folder: str | None) -> str | None:
        if folder is None or Path(folder).is_dir():
            return folder
        found = (new / os.path.relpath(folder, old)).resolve()
        return str(found) if found.is_dir() else folder

    folder = place(plan.folder) or plan.folder
    log.info("The suite's folder has gone from %s, so this runs in %s", plan.folder, folder)
    return plan._replace(
        folder=folder, repository=place(plan.repository), checkout=place(plan.checkout)
    )


def _outdated_files(plan: Plan) -> list[str]:
    """The users' orderings, estimators and plugins that are no longer as the plan has them."""
    outdated = []
    sources = plan.sources_for(*chain.from_iterable(plan.settings())) | plan.plugins
    for file, text in sources.items():
        try:
            is_current = read_text(locate(file, Path(plan.folder))) == text
        except InputError:
            # Away from its checkout, no commit can be taken for this file's.
            is_current = not (plan.repository and git.state_of(Path(plan.repository)))
        if not is_current:
            outdated.append(file)
    return outdated
