"""Our solver's solution, as a FlatZinc solver prints it."""

from typing import TYPE_CHECKING, Any

from generators.base import Solution
from generators.formats.flatzinc.syntax import Model, Variable
from solver import Unsupported

if TYPE_CHECKING:
    from generators.formats.flatzinc.encoding import Encoding

# Its kind, and then its text, its variable's name, or the name for each member that it may have.
Cell = tuple[str, Any]
# Its name, an array's ranges of indices, and its cells. It is kept as JSON.
Output = tuple[str, list[str] | None, list[Cell]]


def outputs_of(model: Model, code: "Encoding") -> list[Output]:
    outputs: list[Output] = []
    for name in model.outputs:
        if not isinstance(value := model.names[name], list):
            outputs.append((name, None, [_cell(value, code)]))
            continue
        shape = model.shapes.get(name) or [range(1, len(value) + 1)]
        ranges = [f"{indices.start}..{indices.stop - 1}" for indices in shape]
        outputs.append((name, ranges, [_cell(cell, code) for cell in value]))
    return outputs


def _cell(value: Any, code: "Encoding") -> Cell:
    variables = code.problem.variables
    if type(value) is Variable:
        if value.kind == "set":
            return "set", [(m, variables[bit].name) for m, bit in code.bits[value].items()]
        if (constant := code.constant(value)) is None:
            return value.kind, variables[code.indices[value]].name
        value = bool(constant) if value.kind == "bool" else constant
    if isinstance(value, range | frozenset):
        return "text", _set(code.possible_members(value))
    if not isinstance(value, int):
        raise Unsupported("it prints a float; our solver has no floats")
    return "text", str(value).lower()


def printed(outputs: list[Output], solution: Solution) -> str:
    lines = []
    for name, ranges, cells in outputs:
        text = ", ".join(_shown(*cell, solution) for cell in cells)
        if ranges:
            text = f"array{len(ranges)}d({', '.join(ranges)}, [{text}])"
        lines.append(f"{name} = {text};")
    return "\n".join(lines)


def _shown(kind: str, source: Any, solution: Solution) -> str:
    if kind == "set":
        return _set([member for member, name in source if solution[name]])
    if kind == "bool":
        return "true" if solution[source] else "false"
    return str(source if kind == "text" else solution[source])


def _set(members: list[int]) -> str:
    return f"{{{','.join(map(str, members))}}}"
