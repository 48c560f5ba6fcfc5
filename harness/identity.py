"""When two runs are of the same thing: the same problem, configuration, history or measurement.

Nothing else decides this. The store keeps these keys in columns, so that SQL only compares them.
"""

import hashlib
import json
import re
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import InitVar, dataclass, field
from functools import lru_cache
from typing import Any, NamedTuple

from generators import GENERATORS
from generators.base import GrowingSpec
from solver import SpecError
from solver.specs.syntax import join_spec, split_spec

# What the database has for the ordering of an outside solver.
OWN_ORDERING = "own"
# The algorithm of a row of an imported table, and the generator of an instance that it only names.
IMPORTED = "imported"


class InstanceKey(NamedTuple):
    spec: str
    content_hash: str
    # Empty for a generated instance.
    file_hash: str = ""

    @property
    def content(self) -> str:
        """The same problem: a file is known by its bytes, whether or not we can read them."""
        return self.file_hash or self.content_hash

    @property
    def hashes(self) -> set[str]:
        """A solution also solves every file that we read as the same problem."""
        return {self.content, self.content_hash}


def problem_of(spec: str) -> tuple[str, int | None]:
    """What the attempts at a growing length share, and this one's length. Any other is itself."""
    family = GENERATORS.get(spec.partition(":")[0])
    if family and issubclass(family, GrowingSpec):
        settings = settings_of(spec)
        if (length := settings.get(family.growing, "")).isdecimal():
            return without(spec, family.growing), int(length)
    return spec, None


class Entry(NamedTuple):
    """The row and the column that a run is ranked in, where its specs do not say."""

    problem: str | None = None
    # Follows the name of its solver and configuration.
    variant: str = ""


def ranked_problem(spec: str, goal: str, sense: str | None) -> str:
    """The attempts at a growing length are one problem."""
    return problem_of(spec)[0] if grows(goal, sense) else spec


def grows(goal: str, sense: str | None) -> bool:
    return goal == "optimize" and not sense


def reading(file_format: str, *details: str) -> str:
    """As what some bytes were taken. The `details` are a user's checker, or data given apart from
    the file. Answers bear on each other only under one reading.
    """
    return f"{file_format} {digest(details)[:12]}" if any(details) else file_format


class Setting(NamedTuple):
    """Canonical specs. A search has no estimator, and a micro-benchmark no goal."""

    algorithm: str
    ordering: str
    goal: str
    estimator: str = ""

    @property
    def is_outside(self) -> bool:
        return self.ordering == OWN_ORDERING

    @property
    def is_benchmark(self) -> bool:
        return not self.ordering

    @property
    def runs_users_code(self) -> bool:
        """In an ordering of variables or values, or an estimator."""
        return any(map(_is_users, (self.ordering, self._value_ordering, self.estimator)))

    @property
    def _value_ordering(self) -> str:
        is_ours = not (self.is_outside or self.is_benchmark)
        return settings_of(self.algorithm).get("value", "") if is_ours else ""

    @property
    def seed(self) -> int | None:
        """The algorithm's, or else the ordering's."""
        specs = () if self.is_benchmark else (self.algorithm, self.ordering)
        seeds = (settings_of(spec).get("seed", "") for spec in specs)
        return next((int(s) for s in seeds if s.isdecimal() and int(s) < 2**63), None)

    @property
    def unseeded(self) -> str:
        """The algorithm, as all of its seeds share it."""
        return self.algorithm if self.is_benchmark else without_seed(self.algorithm)

    @property
    def unseeded_ordering(self) -> str:
        return _short_name(self.ordering)

    @property
    def unseeded_estimator(self) -> str:
        return _short_name(self.estimator)

    @property
    def solver(self) -> str:
        """The algorithm's short name."""
        if _is_users(self._value_ordering):
            named = {**settings_of(self.unseeded), "value": _short_name(self._value_ordering)}
            return join_spec(self.algorithm.partition(":")[0], named)
        settings = settings_of(self.algorithm) if self.is_outside else {}
        if "label" not in settings:
            return self.unseeded
        return settings["label"] + (f" ({settings['cores']} cores)" if "cores" in settings else "")

    @property
    def configuration(self) -> str:
        """The same configuration: the name under which its seeds are ranked as one."""
        has_ordering = not (self.is_outside or self.is_benchmark)
        return f"{self.solver} {self.unseeded_ordering}" if has_ordering else self.solver

    @property
    def history(self) -> object:
        """An outside solver's follows its label, through any edit of its command."""
        return (self.solver, self.seed, self.goal) if self.is_outside else self


@dataclass(frozen=True)
class Key:
    """The same history: content and canonical specs, whatever the instance was called."""

    content_hash: str
    setting: Setting = field(compare=False)
    by_label: InitVar[bool] = True
    _matched: object = field(init=False, repr=False)
    # A verdict looks each one up in every night of its history.
    _hash: int = field(init=False, repr=False, compare=False)

    def __post_init__(self, by_label: bool) -> None:
        matched = self.setting.history if by_label else self.setting
        # A benchmark's group only labels it.
        object.__setattr__(self, "_matched", None if self.is_benchmark else matched)
        object.__setattr__(self, "_hash", hash((self.content_hash, self._matched)))

    def __hash__(self) -> int:
        return self._hash

    @classmethod
    @lru_cache(maxsize=2**14)
    def of(cls, instance: InstanceKey, setting: Setting, by_label: bool = True) -> "Key":
        """By what the solver was given: our reading of a file is nothing to an outside solver."""
        content = instance.content if setting.is_outside else instance.content_hash
        return cls(content, setting, by_label)

    @property
    def is_benchmark(self) -> bool:
        return self.setting.is_benchmark

    @property
    def configuration(self) -> tuple[str, str]:
        """Its algorithm and ordering, without their seeds."""
        return self.setting.unseeded, self.setting.unseeded_ordering


class Conditions(NamedTuple):
    """What a measurement depends on, but for its limits, which are not compared by being equal."""

    instance: InstanceKey
    # With the values of any environment variables in its specs.
    setting: Setting
    repetition: int
    build: str | None
    machine: str
    # The hashes of the user's Python files that it depends on.
    code: Mapping[str, str] | None
    # As what it is given a file, and with which objective. None if it is given none.
    reading: tuple[str, str | None] | None
    checker: str

    @property
    def key(self) -> str:
        """The same measurement, whatever the instance is called."""
        content = Key.of(self.instance, self.setting).content_hash, self.instance.file_hash
        return digest([content, *self[1:]])[:32]


def campaign_key(plan: Mapping[str, Any], origin: list[Any], builds: Mapping[str, str]) -> str:
    """Equal for campaigns whose runs may be mixed, so that one may resume the other."""
    return digest([plan, origin, builds])


def digest(facts: object) -> str:
    return hashlib.sha256(json.dumps(facts, sort_keys=True).encode()).hexdigest()


@lru_cache(maxsize=4096)
def settings_of(spec: str) -> Mapping[str, str]:
    with suppress(SpecError):
        return split_spec(spec)[1]
    return {}


def _is_users(spec: str) -> bool:
    return spec.startswith("python:")


def _short_name(spec: str) -> str:
    """What all its seeds share: a user's label, where {key} is that key's value, or the spec."""
    settings = settings_of(spec)
    if not (_is_users(spec) and settings.get("label")):
        return without_seed(spec)
    return re.sub(r"\{(\w+)\}", lambda key: settings.get(key[1], key[0]), settings["label"])


def without_seed(spec: str) -> str:
    return without(spec, "seed")


def without(spec: str, key: str) -> str:
    if key not in (settings := settings_of(spec)):
        return spec
    return join_spec(spec.partition(":")[0], {k: v for k, v in settings.items() if k != key})
