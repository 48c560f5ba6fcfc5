"""Reads a solution as XCSP3 solvers print it, and checks it against their instance."""

import re
from collections.abc import Callable, Container, Mapping, Sequence
from functools import partial
from pathlib import Path

from generators.base import Solution
from generators.formats.base import (
    Checked,
    Checker,
    Incomplete,
    NoSolution,
    Unverified,
    WrongSolution,
    as_printed,
)
from generators.text_files import read_text
from generators.xcsp3.declarations import Declarations
from generators.xcsp3.elements import Element
from generators.xcsp3.numbers import INTEGER
from generators.xcsp3.reading import opened, read_declarations, read_model
from generators.xcsp3.writing import identifiers
from solver import Domain, InputError, Problem, Unsupported
from solver.model.checker import find_violation

_WHOLE = re.compile(INTEGER)
_REPEATED = re.compile(r"(.+)x([0-9]{1,18})")


def solution_of_export(printed: str, problem: Problem) -> Checked:
    """Raises WrongSolution."""
    names = identifiers(problem)
    found = _assignment(printed, names, lambda reference: [reference])
    domains = (variable.domain for variable in problem.variables)
    return _checked(problem, [_value(found, *pair) for pair in zip(names, domains, strict=True)])


def file_checker(path: Path) -> Checker:
    try:
        with opened(read_text(path), path) as document:
            return partial(_solution_of_file, *read_model(Element.of(document.root(), 1)))
    except Unsupported:
        return partial(_keep_unverified, path)


def _solution_of_file(declared: Declarations, problem: Problem, printed: str) -> Checked:
    used = [variable.name for variable in problem.variables]
    found = _assignment(printed, list(declared.domains), declared.cells, used, declared.symbols)
    for name, word in found.items():
        if word != "*" and name in declared.domains and declared.domains[name].symbols:
            if word not in declared.symbols:
                raise WrongSolution(f"{name}={word[:40]} is not one of its symbols")
            found[name] = str(declared.symbols[word])
    for name in (found.keys() - used) & declared.domains.keys():
        if (value := _value(found, name, declared.domains[name])) not in declared.domains[name]:
            raise WrongSolution(f"{name}={value} is outside its domain")
    return _checked(problem, [_value(found, *variable) for variable in problem.variables])


def _keep_unverified(path: Path, printed: str) -> Checked:
    """For a file that is beyond us: by variable if we can tell them apart, or else as printed."""
    if not printed.strip():
        raise NoSolution
    try:
        declared = _declarations(path)
        found = _assignment(printed, list(declared.domains), declared.cells)
        solution: Solution = {
            name: int(v) if _WHOLE.fullmatch(v) else v for name, v in found.items() if v != "*"
        }
    except InputError:
        solution = as_printed(" ".join(printed.split()))
    raise Unverified("we cannot read the file", solution)


def _declarations(path: Path) -> Declarations:
    # The constraints may be far too large for us, and are not needed.
    start, end, _ = read_text(path).partition("</variables>")
    with opened(f"{start}{end}</instance>", path) as document:
        return read_declarations(Element.of(document.root(), 1))


def _assignment(
    printed: str,
    declared: Sequence[str],
    cells: Callable[[str], list[str]],
    used: Sequence[str] | None = None,
    symbols: Container[str] = (),
) -> dict[str, str]:
    """From an <instantiation>, or from bare values in the order of the file's variables."""
    listed, given = (re.search(rf"<{tag}>([^<]*)</{tag}>", printed) for tag in ("list", "values"))
    try:
        names = [c for word in listed[1].split() for c in cells(word)] if listed else declared
    except InputError as error:
        raise WrongSolution(str(error)) from None
    words = (given[1] if given else printed).split()
    words = _unrepeated(words, len(printed) + 2 * len(names), symbols)
    if listed and len(words) != len(names):
        # Solvers differ on whether a cell with no domain has a place in a compact list.
        defined = set(declared)
        names = [name for name in names if name in defined]
    elif not listed and used is not None and len(words) == len(used):
        # Some leave out the variables that are in no constraint.
        names = used
    if len(words) < len(names) or (listed and len(words) > len(names)):
        mistake = WrongSolution if given or len(words) > len(names) else Incomplete
        raise mistake(f"its solution has {len(words)} values for {len(names)} variables")
    return dict(zip(names, words, strict=False))


def _unrepeated(words: list[str], most: int, symbols: Container[str]) -> list[str]:
    """0x3 is three zeros, unless it is a symbol."""
    values: list[str] = []
    for word in words:
        repeated = None if word in symbols else _REPEATED.fullmatch(word)
        values += [repeated[1]] * min(int(repeated[2]), most - len(values)) if repeated else [word]
    return values


def _value(found: Mapping[str, str], name: str, domain: Domain) -> int:
    """A star, for any value, becomes the smallest."""
    if found.get(name) == "*":
        return domain.low
    if not _WHOLE.fullmatch(found.get(name, "")):
        raise WrongSolution(f"its solution has no whole number for {name}")
    return int(found[name])


def _checked(problem: Problem, values: list[int]) -> Checked:
    if violation := find_violation(problem, values):
        raise WrongSolution(violation)
    objective = problem.objective_value(values)
    if problem.objective and objective is None:
        raise WrongSolution("its objective is undefined")
    return Checked(problem.named(values), objective)
