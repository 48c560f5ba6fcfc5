"""A suite with its instances generated: all that is needed to run it from the database alone."""

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple, Self

from harness.identity import Entry, InstanceKey, Setting, problem_of, ranked_problem, without
from harness.judge import Claim
from harness.packing.files import StoredFiles
from harness.suites.gate import Gate
from harness.workers.task import Limits, Logged, Task
from solver.model.objective import Sense


class Known(NamedTuple):
    """A row of a `known` file. Its spec may be that of a problem whose length grows."""

    spec: str
    source: str
    claim: Claim


class Counting(NamedTuple):
    """That each search which ends is to have its instructions counted, within this CPU time."""

    seconds: float
    # Otherwise the suite says "auto", and does without if there is no Valgrind.
    is_required: bool


class Stored(NamedTuple):
    """What a task needs to know of an instance."""

    id: int
    files: StoredFiles | None
    sense: Sense | None


class Block(NamedTuple):
    """Every one of these settings on every one of these instances."""

    instances: list[InstanceKey]
    settings: list[Setting]


class Plan(NamedTuple):
    name: str
    repetitions: int
    limits: Limits
    blocks: list[Block]
    folder: str
    # For each spec that names a user's Python file: the file's path, and its text.
    sources: dict[str, tuple[str, str]]
    # The checkout of the code under test, if that is not cspbench.
    repository: str | None
    # When optimizing: the attempt that followed each one, filled in as the campaign goes.
    successors: dict[str, InstanceKey | None]
    # The text of each file of the user's adapters and metrics, by its path.
    plugins: dict[str, str] = {}  # noqa: RUF012
    # What {checkout} stands for, and the command that builds it.
    checkout: str | None = None
    build: list[str] = []  # noqa: RUF012
    # Stored in a table of its own, and no part of its identity: it changes rulings, not runs.
    known: Sequence[Known] = ()
    instructions: Counting | None = None
    logs: bool = False
    # The parameter that is ranked as part of the configuration, and its value, by the problem.
    compared: dict[str, tuple[str, str]] = {}  # noqa: RUF012
    # No part of its identity either: it changes verdicts.
    gate: Gate = Gate()
    # Whether `nightly` made it, so that its verdict was told.
    is_announced: bool = False
    # The database's folder, by which the others are found again after all have been moved.
    home: str | None = None

    def settings(self) -> list[Setting]:
        return list(dict.fromkeys(setting for block in self.blocks for setting in block.settings))

    def settings_by_instance(self) -> Iterator[tuple[InstanceKey, list[Setting]]]:
        """A run that several experiments ask for appears once."""
        members = [set(block.instances) for block in self.blocks]
        for instance in dict.fromkeys(key for block in self.blocks for key in block.instances):
            blocks = (b for b, keys in zip(self.blocks, members, strict=True) if instance in keys)
            yield instance, list(dict.fromkeys(s for block in blocks for s in block.settings))

    def task(
        self,
        stored: Stored,
        instance: InstanceKey,
        setting: Setting,
        repetition: int,
        has_rivals: bool,
    ) -> Task:
        facts = stored.id, instance.spec, instance.content_hash, setting, repetition, self.limits
        return (Logged if self.logs else Task)(
            *(*facts, self.folder, self.sources_for(instance.spec, *setting)),
            *(stored.files, stored.sense, has_rivals, self.plugins),
        )

    def entry(self, task: Task) -> Entry:
        if not (found := self.compared and self.compared.get(problem_of(task.instance)[0])):
            return Entry()
        problem = ranked_problem(task.instance, task.setting.goal, task.sense)
        return Entry(without(problem, found[0]), " [{}={}]".format(*found))

    def sources_for(self, *specs: str) -> dict[str, str]:
        return dict(self.sources[spec] for spec in specs if spec in self.sources)

    def with_rivals(self) -> set[str]:
        """The instances that some outside solver is given, and the attempts that follow them."""
        blocks = (b for b in self.blocks if any(setting.is_outside for setting in b.settings))
        specs = [key.spec for block in blocks for key in block.instances]
        for spec in specs:
            if longer := self.successors.get(spec):
                specs.append(longer.spec)
        return set(specs)

    def run_count(self) -> int:
        return self.repetitions * sum(len(settings) for _, settings in self.settings_by_instance())

    def to_json(self) -> dict[str, Any]:
        fields = self._asdict() | {"limits": self.limits._asdict()}
        return {name: value for name, value in fields.items() if name != "known"}

    @classmethod
    def from_json(cls, data: dict[str, Any]) -> Self:
        blocks = [
            Block([InstanceKey(*key) for key in instances], [Setting(*s) for s in settings])
            for instances, settings in data["blocks"]
        ]
        successors = {spec: key and InstanceKey(*key) for spec, key in data["successors"].items()}
        counting = Counting(*data["instructions"]) if data.get("instructions") else None
        return cls(**data)._replace(
            limits=Limits(**data["limits"]),
            blocks=blocks,
            successors=successors,
            instructions=counting,
            gate=Gate(*data.get("gate", ())),
        )

    def identity(self) -> dict[str, Any]:
        """What a campaign must share with this plan to be resumed by it."""
        nowhere = self._replace(folder="", repository=None, checkout=None, home=None)
        return nowhere._replace(successors={}, gate=Gate(), is_announced=False).to_json()
