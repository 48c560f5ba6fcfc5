"""The plan for running a past campaign again."""

import logging
from itertools import chain
from pathlib import Path

from sqlalchemy import Connection

from generators.text_files import locate, read_text
from harness import git
from harness.store.campaigns import stored_plan
from harness.suites.plan import Plan
from solver import InputError

log = logging.getLogger(__name__)


def plan_to_repeat(connection: Connection, campaign_id: int) -> Plan:
    """Outdated code must not pass for today's commit, nor become the suite's baseline."""
    plan = stored_plan(connection, campaign_id)
    if not (outdated := _outdated_files(plan)):
        return plan
    name = f"{plan.name} as in campaign {campaign_id}"
    log.info("Using the earlier text of %s, so this is filed under %r", ", ".join(outdated), name)
    return plan._replace(name=name, repository=None)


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
