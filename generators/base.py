"""What every instance's spec provides."""

import os
from abc import abstractmethod
from pathlib import Path
from typing import Annotated, ClassVar, Self

from pydantic import AfterValidator

from solver import Problem, SpecError
from solver.specs import Spec

Solution = dict[str, int | str]
# In a layout: what the problem assumes and its file does not say. Its answers repeat that.
ASSUMPTION = "assumed_in_translating"


def _one_spelling(path: str) -> str:
    if not path or "\0" in path:
        raise ValueError("expected the path of a file")
    # Not normpath, whose removal of ".." is wrong across symbolic links.
    return os.fspath(Path(path))


# Kept as written, variables and all, so that an instance has one name on every machine.
FilePath = Annotated[str, AfterValidator(_one_spelling)]


class InstanceSpec(Spec):
    # The parameters that a suite expands as patterns of files.
    path_keys: ClassVar[tuple[str, ...]] = ("file", "grid", "words")
    may_have_objective: ClassVar[bool] = False

    @abstractmethod
    def generate(self, folder: Path) -> Problem:
        """The same spec and files give the same problem on every machine."""

    @classmethod
    def draw(cls, problem: Problem, solution: Solution) -> str:
        """A solution of one of this generator's problems, as text for a person."""
        return "\n".join(f"{name} = {value}" for name, value in solution.items())

    @classmethod
    def find_fault(cls, problem: Problem, solution: Solution) -> str | None:
        """For a family that can check a solution without trusting its own model."""
        return None


class GrowingSpec(InstanceSpec):
    """A family with a length to minimise, which is the parameter that `growing` names."""

    growing: ClassVar[str]
    # What `optimize` uses with one of the thesis's algorithms, unless told otherwise.
    best_ordering: ClassVar[str]

    @abstractmethod
    def lower_bound(self, folder: Path) -> int | None:
        """No shorter length has a solution. None if no length has."""

    def length_given(self, folder: Path) -> int:
        length: int | None = getattr(self, self.growing)
        if length is None:
            bound = self.lower_bound(folder)
            hint = (
                "no value gives a solution"
                if bound is None
                else f"the least is {self.growing}={bound}"
            )
            raise SpecError(f"{self.growing!r} is required, except to optimize; {hint}")
        return length

    def first_attempt(self, folder: Path) -> Self:
        """Always the lower bound: success at a length the user chose would prove nothing."""
        return self.model_copy(update={self.growing: self.lower_bound(folder) or 0})

    def next_attempt(self, folder: Path) -> Self | None:
        """After this length proved too short."""
        if self.lower_bound(folder) is None:
            return None
        return self.model_copy(update={self.growing: self.length_given(folder) + 1})
