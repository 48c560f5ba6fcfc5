"""Whether a plan's instructions are counted, and what each count is allowed."""

import logging
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from itertools import chain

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
    alike = defaultdict[Key, list[Task]](list)
    for task in tasks:
        limits = Limits(
            counting.seconds, usual_wall_seconds(counting.seconds), task.limits.memory_mb
        )
        alike[Key.of(task.instance_key, task.setting)].append(
            Recount(*task._replace(limits=limits))
        )

    def made(waiting: Iterator[Task]) -> Iterator[tuple[Task, Count]]:
        for task, outcome in perform(partial(next, waiting, None)):
            count = outcome.count or Count(note=outcome.message)
            if count.instructions is None:
                log.warning("%s has no count of instructions: %s", task, count.note)
            yield task, count

    for task, count in made(own.pop(0) for own in alike.values()):
        yield task, count
        if count.instructions is None:
            others = alike[Key.of(task.instance_key, task.setting)]
            yield from ((other, count) for other in others)
            others.clear()
    yield from made(chain.from_iterable(alike.values()))
