"""Finds the class that a spec names, and validates its parameters."""

import re
from collections.abc import Callable, Iterator, Mapping
from pkgutil import resolve_name
from typing import Any, Generic, TypeVar, cast

from pydantic import ValidationError

from solver.errors import SpecError
from solver.specs.spec import Spec
from solver.specs.spelling import explain, first_mistake, nearest
from solver.specs.syntax import join_spec, split_spec

S = TypeVar("S", bound=Spec)


class Registry(Generic[S]):
    def __init__(self, kind: str, *members: type[S] | tuple[str, str]) -> None:
        self.kind = kind
        self._members: dict[str, type[S] | str] = {}
        for member in members:
            self.register(member)

    def __iter__(self) -> Iterator[type[S]]:
        return iter(filter(None, map(self.get, list(self._members))))

    def __copy__(self) -> "Registry[S]":
        other = Registry[S](self.kind)
        other._members = dict(self._members)
        return other

    def register(self, member: type[S] | tuple[str, str]) -> None:
        """A pair is a name and its class as `module:Class`, which is imported when it is needed."""
        name, place = member if isinstance(member, tuple) else (member.name, member)
        self._members[name] = place

    def exporter(self, *others: str) -> Callable[[str], object]:
        """A package's `__getattr__`, for the classes that are imported only when needed."""
        places = (*others, *(m for m in self._members.values() if isinstance(m, str)))
        by_name = {place.partition(":")[2]: place for place in places}

        def export(name: str) -> object:
            if name not in by_name:
                raise AttributeError(f"there is no {self.kind} class named {name!r}")
            return resolve_name(by_name[name])

        return export

    def get(self, name: str) -> type[S] | None:
        member = self._members.get(name.strip().lower())
        return cast(type[S], resolve_name(member)) if isinstance(member, str) else member

    def parse(self, spec: str | S) -> S:
        if isinstance(spec, Spec):
            return spec
        if not isinstance(spec, str):
            example = next(iter(self._members))
            raise SpecError(f"{self.kind} {spec!r}: give a spec as text, such as {example!r}")
        if not self.get(spec.partition(":")[0]) and not re.match(r"\w+:\w+=", spec):
            if member := self.reader_of(spec.strip()):
                return self.create(member.name, {member.bare_key: spec.strip()})
            if ending := re.fullmatch(r"[^:]*?(\.[A-Za-z][\w.]*)", spec.strip()):
                raise SpecError(f"{self.kind} {spec!r}: {self._unread(ending[1])}")
        try:
            return self._validate(*split_spec(spec))
        except SpecError as error:
            raise SpecError(f"{self.kind} {spec!r}: {error}") from None

    def reader_of(self, path: str) -> type[S] | None:
        """The member with the longest ending that fits, and of several the last registered."""
        best = max(reversed([*self]), key=lambda member: member.matched_ending(path))
        return best if best.matched_ending(path) else None

    def _unread(self, ending: str) -> str:
        known = ", ".join(suffix for member in self for suffix in member.suffixes)
        return f"we read no {ending} files by their path alone" + f", only {known}" * bool(known)

    def create(self, name: str, settings: Mapping[str, Any]) -> S:
        try:
            return self._validate(name, settings)
        except SpecError as error:
            raise SpecError(f"{self.kind} {join_spec(name, settings)!r}: {error}") from None

    def _validate(self, name: str, settings: Mapping[str, Any]) -> S:
        member = self.get(name)
        if member is None:
            raise SpecError(f"unknown name {name!r}; {nearest(name, self._members)}")
        try:
            return member.model_validate(settings)
        except ValidationError as error:
            raise SpecError(explain(first_mistake(error), member.parameter_names())) from None
