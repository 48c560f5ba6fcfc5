"""A binary relation on huge domains, kept as one key for each value instead of as tuples."""

from collections.abc import Iterable, Sequence
from typing import Any, Self

from solver.errors import ModelError
from solver.model.domain import Domain
from solver.model.integers import IntArray, integer_array
from solver.model.relations import Arrays, Relation


class SameKey(Relation):
    """`left[x]` equals `right[y]` or, with no `right`, y itself."""

    kind = "keys"

    def __init__(
        self, left: Iterable[int] | IntArray, right: Iterable[int] | IntArray | None = None
    ) -> None:
        self.left = integer_array(left, "keys")
        self.right = None if right is None else integer_array(right, "keys")

    def stored(self, arrays: Arrays) -> list[Any]:
        return [None if keys is None else arrays(keys) for keys in (self.left, self.right)]

    @classmethod
    def restored(cls, stored: list[Any], arrays: Arrays) -> Self:
        return cls(arrays(stored[0]), None if stored[1] is None else arrays(stored[1]))

    def holds(self, values: Sequence[int]) -> bool:
        x, y = values
        return int(self.left[x]) == (y if self.right is None else int(self.right[y]))

    def validate(self, domains: Sequence[Domain]) -> None:
        if len(domains) != 2:
            raise ModelError("keys are compared between exactly two variables")
        for keys, domain in zip((self.left, self.right), domains, strict=True):
            if keys is None:
                continue
            if keys.ndim != 1 or (len(domain) and (domain.low < 0 or domain.high >= len(keys))):
                raise ModelError("every value needs one key")
