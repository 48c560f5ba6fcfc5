"""FlatZinc, checked exactly on integers, Booleans and sets."""

from functools import partial
from pathlib import Path
from typing import Any

from generators.base import Solution
from generators.formats.base import (
    Checked,
    Checker,
    Given,
    NoSolution,
    OneFile,
    Translated,
    Unverified,
    WrongSolution,
    text_of,
)
from generators.formats.dzn import assignments
from generators.formats.flatzinc import printing
from generators.formats.flatzinc.completion import Completion, Undecided
from generators.formats.flatzinc.syntax import Model, read_assignments, read_model
from solver import Problem
from solver.model.objective import Sense


class FlatZinc(OneFile, Translated):
    """A FlatZinc model. The bare path of the file will do."""

    name = "flatzinc"
    suffixes = (".fzn",)
    output = "flatzinc"

    def read_sense(self, text: str, path: Path) -> Sense | None:
        return read_model(text, path).sense

    def translate(self, paths: tuple[Path, ...], scratch: Path) -> Problem:
        from generators.formats.flatzinc.translating import translate

        return translate(text_of(paths[0]), paths[0], self.name)

    @classmethod
    def printed(cls, layout: dict[str, Any], solution: Solution) -> str:
        return printing.printed(layout["outputs"], solution)

    def checker(self, given: Given) -> Checker:
        return partial(_check, read_model(text_of(given.paths[0]), given.paths[0]))


def _check(model: Model, printed: str) -> Checked:
    values = {name: v for name, v in read_assignments(printed).items() if name in model.names}
    if not values and (model.outputs or not printed):
        raise NoSolution
    if missing := [name for name in model.outputs if name not in values]:
        raise WrongSolution(f"it gives no value for {missing[0]}")
    completion, solution, objective = Completion(model), assignments(printed), None
    for name, value in values.items():
        completion.give(name, model.names[name], value)
    try:
        completion.deduce()
        objective = completion.value_of(model.objective)
        completion.search()
        if any(variable.kind == "float" for variable in model.variables):
            raise Undecided("it has floats, which no exact check is fair to")
        if completion.unknown:
            raise Undecided(f"we do not know the predicate {min(completion.unknown)}")
        if model.sense and objective is None:
            raise Undecided("its objective does not follow from what it prints")
    except Undecided as cause:
        raise Unverified(str(cause), solution, objective) from None
    return Checked(solution, +objective if model.sense and objective is not None else None)
