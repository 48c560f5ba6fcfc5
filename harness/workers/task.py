"""What the coordinator asks of a worker, and what comes back."""

import json
from typing import Any, NamedTuple, Self

# The fields of a solver Result or Estimate, and the supervisor's measurements.
Outcome = dict[str, Any]


class Limits(NamedTuple):
    cpu_seconds: float
    wall_seconds: float
    memory_mb: float


class Setting(NamedTuple):
    """Canonical specs. A search has no estimator."""

    algorithm: str
    ordering: str
    goal: str
    estimator: str = ""


class Task(NamedTuple):
    instance_id: int
    instance: str
    content_hash: str
    setting: Setting
    repetition: int
    limits: Limits
    # The suite's folder, where an outside solver runs.
    folder: str
    # The text of each user's file that the run depends on, by its path in the specs.
    sources: dict[str, str]

    @classmethod
    def from_json(cls, fields: list[Any]) -> Self:
        task = cls(*fields)
        return task._replace(setting=Setting(*task.setting), limits=Limits(*task.limits))

    def __str__(self) -> str:
        algorithm, ordering, _, estimator = self.setting
        return f"{self.instance} {algorithm} {ordering} {estimator}".rstrip()


def as_line(message: Any) -> bytes:
    return json.dumps(message).encode() + b"\n"


def failure(message: str) -> Outcome:
    # A file name that is not UTF-8 leaves surrogates, which the database would refuse.
    return {"status": "error", "message": message.encode(errors="backslashreplace").decode()}
