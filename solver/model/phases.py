"""How a model's author would search it. Only `cp` takes notice, and no answer depends on it."""

from typing import Literal, NamedTuple

Pick = Literal["in_order", "fewest_values", "most_values", "lowest_bound", "highest_bound"]
First = Literal["smallest", "largest", "median", "lower_half", "upper_half"]


class Phase(NamedTuple):
    variables: tuple[int, ...]
    pick: Pick
    first: First
