"""Reads a solution as XCSP3 solvers print it, and checks it against their instance."""

import re
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path

from generators.base import Solution
from generators.text_files import read_text
from generators.xcsp3.assembly import Assembly
from generators.xcsp3.declarations import Declarations
from generators.xcsp3.elements import parse_xml
from generators.xcsp3.reading import read_declarations, read_model
from generators.xcsp3.writing import identifiers
from solver import Domain, InputError, Problem
from solver.model.checker import find_violation
from solver.model.expression import evaluate

_WHOLE = re.compile(r"[+-]?[0-9]{1,18}")
_REPEATED = re.compile(r"(.+)x([0-9]{1,18})")


def solution_of_export(printed: str, problem: Problem) -> Solution:
    """Raises InputError if it is wrong."""
    names = identifiers(problem)
    found = _assignment(printed, names, lambda reference: [reference])
    domains = (variable.domain for variable in problem.variables)
    return _checked(problem, [_value(found, *pair) for pair in zip(names, domains, strict=True)])


def solution_of_file(printed: str, path: Path) -> Solution:
    """For a file that we can read. Raises InputError if it is wrong."""
    model, problem = read_model(parse_xml(read_text(path)))
    declared = model.declared
    used = [v.name for v in problem.variables if v.name in declared.domains]
    found = _assignment(printed, list(declared.domains), declared.cells, used)
    known = {
        name: _value(found, name, declared.domains[name])
        for name in (*used, *found)
        if name in declared.domains
    }
    for name, value in known.items():
        if value not in declared.domains[name]:
            raise InputError(f"{name}={value} is outside its domain")
    _add_auxiliaries(known, model)
    return _checked(problem, [known[variable.name] for variable in problem.variables])


def unchecked_solution(printed: str, path: Path) -> Solution:
    """For a file that is beyond us: by variable if we can tell them apart, or else as printed."""
    try:
        declared = _declarations(path)
        found = _assignment(printed, list(declared.domains), declared.cells)
    except InputError:
        return {"printed": " ".join(printed.split())}
    return {name: int(v) if _WHOLE.fullmatch(v) else v for name, v in found.items() if v != "*"}


def _declarations(path: Path) -> Declarations:
    # The constraints may be far too large for us, and are not needed.
    start, end, _ = read_text(path).partition("</variables>")
    return read_declarations(parse_xml(f"{start}{end}</instance>"))


def _assignment(
    printed: str,
    declared: Sequence[str],
    cells: Callable[[str], list[str]],
    used: Sequence[str] | None = None,
) -> dict[str, str]:
    """From an <instantiation>, or from bare values in the order of the file's variables."""
    listed, given = (re.search(rf"<{tag}>([^<]*)</{tag}>", printed) for tag in ("list", "values"))
    names = [c for word in listed[1].split() for c in cells(word)] if listed else declared
    words = _unrepeated((given[1] if given else printed).split(), len(printed) + 2 * len(names))
    if listed and len(words) != len(names):
        # Solvers differ on whether a cell with no domain has a place in a compact list.
        defined = set(declared)
        names = [name for name in names if name in defined]
    elif not listed and used is not None and len(words) == len(used):
        # Some leave out the variables that are in no constraint.
        names = used
    if len(words) < len(names) or (listed and len(words) > len(names)):
        raise InputError(f"its solution has {len(words)} values for {len(names)} variables")
    return dict(zip(names, words, strict=False))


def _unrepeated(words: list[str], most: int) -> list[str]:
    """0x3 is three zeros."""
    values: list[str] = []
    for word in words:
        repeated = _REPEATED.fullmatch(word)
        values += [repeated[1]] * min(int(repeated[2]), most - len(values)) if repeated else [word]
    return values


def _value(found: Mapping[str, str], name: str, domain: Domain) -> int:
    """A star, for any value, becomes the smallest."""
    if found.get(name) == "*":
        return domain.low
    if not _WHOLE.fullmatch(found.get(name, "")):
        raise InputError(f"its solution has no whole number for {name}")
    return int(found[name])


def _add_auxiliaries(known: dict[str, int], model: Assembly) -> None:
    for name, (expression, scope) in model.definitions.items():
        value = evaluate(expression.root, [known[variable] for variable in scope])
        if value is None:
            raise InputError(f"an expression over {', '.join(scope)} is undefined")
        known[name] = int(value)


def _checked(problem: Problem, values: list[int]) -> Solution:
    if violation := find_violation(problem, values):
        raise InputError(violation)
    return problem.named(values)
