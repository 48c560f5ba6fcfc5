"""The runs of a campaign that have yet to be made, including those that results give rise to."""

from collections.abc import Callable, Collection, Iterator

from harness.campaigns.reuse import Reuse
from harness.identity import InstanceKey, grows
from harness.outcome import Status
from harness.store.campaigns import CampaignLog
from harness.workers.task import Task

# Stores the instance to try after one that proved too short, if there is one.
Successor = Callable[[InstanceKey], InstanceKey | None]


class TaskQueue:
    """Goes through the plan one instance at a time, so that memory does not grow with it."""

    def __init__(
        self,
        campaign: CampaignLog,
        successor: Successor,
        retry: Collection[str],
        reuse: Reuse | None = None,
    ) -> None:
        self._retry, self._reuse = retry, reuse
        self._campaign = campaign
        self._successor = successor
        self._planned = self._tasks_of_the_plan()
        self._attempts: list[Task] = []

    def take(self) -> Task | None:
        """None means nothing for now: a run under way may still lead to another attempt."""
        while task := (self._attempts.pop() if self._attempts else next(self._planned, None)):
            status = self._campaign.status_of(task)
            if status is None and self._reuse and (found := self._reuse.find(task)):
                self._campaign.share(task, found.measurement_id)
                status = found.status
            elif status is None or status in self._retry:
                return task
            self.follow_up(task, status)
        return None

    def follow_up(self, task: Task, status: str) -> None:
        if status == Status.UNSAT and grows(task.setting.goal, task.sense):
            longer = self._successor(InstanceKey(task.instance, task.content_hash))
            if longer:
                self._attempts.append(self._campaign.task(longer, task.setting, task.repetition))

    def _tasks_of_the_plan(self) -> Iterator[Task]:
        for instance, settings in self._campaign.plan.settings_by_instance():
            # Repetitions of one setting are spread apart, so that a slow spell hits all alike.
            for repetition in range(1, self._campaign.plan.repetitions + 1):
                yield from (self._campaign.task(instance, s, repetition) for s in settings)
