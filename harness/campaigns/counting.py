"""Whether a plan's instructions are counted, and what each count is allowed."""

import logging
from collections.abc import Callable, Iterable, Iterator

from harness.errors import SuiteError
from harness.identity import Key
from harness.outcome import Count, Outcome
from harness.suites.plan import Counting, Plan
from harness.workers import valgrind
from harness.workers.task import Limits, Recount, Task, usual_wall_seconds

log = logging.getLogger(__name__)
# About how many times as long a run takes under Valgrind, and how long that takes to start.
SLOWDOWN, START_SECONDS = 20, 0.5
Perform = Callable[[Callable[[], Task | None]], Iterator[tuple[Task, Outcome]]]


def as_countable(plan: Plan, is_cluster: bool = False) -> Plan:
    """Raises SuiteError if it needs Valgrind and there is none. A cluster has its own."""
    if not plan.instructions or is_cluster or valgrind.version():
        return plan
    if plan.instructions.is_required:
        advice = f'{valgrind.HOW_TO_INSTALL}, or say instructions = "auto"'
        raise SuiteError(f"{plan.name}: counting instructions needs Valgrind; {advice}")
    log.warning(
        "instructions are not counted, since there is no Valgrind; %s", valgrind.HOW_TO_INSTALL
    )
    return plan._replace(instructions=None)


def counts_of(
    tasks: Iterable[Task], counting: Counting, perform: Perform
) -> Iterator[tuple[Task, Count]]:
    """Where one repetition cannot be counted, the others are not tried."""
    failed, spared = dict[Key, Count](), list[tuple[Task, Count]]()
    waiting, seconds = iter(tasks), counting.seconds

    def take() -> Task | None:
        for task in waiting:
            if not (count := failed.get(Key.of(task.instance_key, task.setting))):
                limits = Limits(seconds, usual_wall_seconds(seconds), task.limits.memory_mb)
                return Recount(*task._replace(limits=limits))
            spared.append((task, count))
        return None

    for task, outcome in perform(take):
        count = outcome.count or Count(note=outcome.message)
        if count.instructions is None:
            log.warning("%s has no count of instructions: %s", task, count.note)
            failed[Key.of(task.instance_key, task.setting)] = count
        yield task, count
    yield from spared
