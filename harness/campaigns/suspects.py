"""Runs suspects again before an alarm is raised. These runs are not stored."""

import logging
from collections import defaultdict
from collections.abc import Iterator, Sequence

from harness.campaigns.running import Running
from harness.identity import Key
from harness.metrics import OWN_COUNTS
from harness.outcome import Outcome
from harness.verdicts.records import Campaign, Rerun, Run
from solver.specs.spelling import counted

log = logging.getLogger(__name__)
_MEASURED = (
    *("status", "cpu_seconds", "setup_seconds", "peak_memory_mb", "reference_seconds"),
    *("objective", "optimal", "improvements", "unshown"),
)


def rerunner(running: Running, current: Campaign) -> Rerun:
    def once(keys: Sequence[Key], repetition: int) -> Iterator[Run]:
        # Runs inherit their supervisor's memory layout, and an unlucky one slows them all alike.
        running.pool.renew()
        firsts = [current.runs[key][0] for key in keys]
        tasks = [running.campaign.task(r.instance_key, r.key.setting, repetition) for r in firsts]
        first_of = {(t.instance_id, t.setting): r for t, r in zip(tasks, firsts, strict=True)}
        waiting = iter(tasks)
        for task, outcome in running.perform(lambda: next(waiting, None)):
            yield _again(first_of[task.instance_id, task.setting], outcome)

    def rerun(keys: Sequence[Key], times: int) -> dict[Key, list[Run]]:
        log.info("Running %s again", counted(len(keys), "suspect"))
        runs = defaultdict(list)
        for repetition in range(times):
            for run in once(keys, repetition):
                runs[run.key].append(run)
        return runs

    return rerun


def _again(first: Run, outcome: Outcome) -> Run:
    """With what reruns are asked for: how it ended, what it took, and its judged metrics."""
    counters = outcome.counters | {name: getattr(outcome, name) for name in OWN_COUNTS}
    gated, noisy = (
        {n: m._replace(value=counters[n]) for n, m in own.items() if counters.get(n) is not None}
        for own in (first.gated, first.noisy)
    )
    return first._replace(gated=gated, noisy=noisy, **{n: getattr(outcome, n) for n in _MEASURED})
