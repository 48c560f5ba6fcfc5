"""Runs suspects again before an alarm is raised. These runs are not stored."""

import logging
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence

from harness.campaign import Running
from harness.suites.plan import InstanceKey
from harness.verdicts.history import Campaign, Key, Run
from solver.specs.spelling import counted

log = logging.getLogger(__name__)

# Runs each key this many times more.
Rerun = Callable[[Sequence[Key], int], dict[Key, list[Run]]]


def rerunner(running: Running, current: Campaign) -> Rerun:
    def once(keys: Sequence[Key], repetition: int) -> Iterator[Run]:
        # Runs inherit their supervisor's memory layout, and an unlucky one slows them all alike.
        running.pool.renew()
        tasks = (
            running.campaign.task(
                InstanceKey(current.runs[key][0].instance, key.content_hash),
                key.setting,
                repetition,
            )
            for key in keys
        )
        for task, outcome in running.pool.run(lambda: next(tasks, None), running.load):
            key = Key(task.content_hash, task.setting)
            yield Run._make([key, task.instance, *map(outcome.get, Run._fields[2:])])

    def rerun(keys: Sequence[Key], times: int) -> dict[Key, list[Run]]:
        log.info("Running %s again", counted(len(keys), "suspect"))
        runs = defaultdict(list)
        for repetition in range(times):
            for run in once(keys, repetition):
                runs[run.key].append(run)
        return runs

    return rerun
