"""Runs suspects again before an alarm is raised. These runs are not stored."""

import logging
from collections import defaultdict
from collections.abc import Callable, Sequence

from harness.campaign import Running
from harness.suites.plan import InstanceKey
from harness.verdicts.history import Campaign, Key, Run
from solver.specs.spelling import counted

log = logging.getLogger(__name__)

# Runs each key this many times more.
Rerun = Callable[[Sequence[Key], int], dict[Key, list[Run]]]


def rerunner(running: Running, current: Campaign) -> Rerun:
    def rerun(keys: Sequence[Key], times: int) -> dict[Key, list[Run]]:
        log.info("Running %s again", counted(len(keys), "suspect"))
        tasks = (
            running.campaign.task(
                InstanceKey(current.runs[key][0].instance, key.content_hash), key.setting, n
            )
            for n in range(times)
            for key in keys
        )
        runs = defaultdict(list)
        for task, outcome in running.pool.run(lambda: next(tasks, None), running.load):
            key = Key(task.content_hash, task.setting)
            runs[key].append(Run._make([key, task.instance, *map(outcome.get, Run._fields[2:])]))
        return runs

    return rerun
