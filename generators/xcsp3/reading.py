"""Reads an XCSP3 file. Whatever it does not support is refused by name and line."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from generators.text_files import FileError, UnsupportedFile, read_text
from generators.xcsp3.assembly import Assembly
from generators.xcsp3.declarations import Declarations
from generators.xcsp3.elements import Document, Element, LineError, UnsupportedLine
from generators.xcsp3.kinds.languages import forget_tables
from generators.xcsp3.objectives import read_objective
from solver import Problem
from solver.garbage import collection_paused

log = logging.getLogger(__name__)


@contextmanager
def opened(text: str, path: Path) -> Iterator[Document]:
    """An error within gets the file and its line."""
    document = None
    try:
        with collection_paused():
            yield (document := Document(text))
    except LineError as error:
        kind = UnsupportedFile if isinstance(error, UnsupportedLine) else FileError
        line = document.line_of(error.place) if document else error.place
        raise kind(str(error), path, line if isinstance(line, int) else None) from None
    finally:
        forget_tables()


def read_instance(path: Path) -> Problem:
    with opened(read_text(path), path) as document:
        root = Element.of(document.root(), 1)
        declared, problem = read_model(root)
    if root.all("annotations"):
        log.info("%s: <annotations> only guide a search, and are not used", path)
    if unused := len(declared.domains) - len(problem.variables):
        log.info("%s: variables left out, being in no constraint: %s", path, f"{unused:,}")
    return problem


def read_model(root: Element) -> tuple[Declarations, Problem]:
    if root.tag != "instance" or root.all("presentation"):
        refusal = root.unsupported if root.tag == "instance" else root.error
        raise refusal('expected <instance format="XCSP3" type="CSP">; XCSP 2 is not supported')
    root.keyword("format", ("xcsp3",))
    root.keyword("type", ("csp", "cop"))
    root.allow(("variables", "constraints", "objectives", "annotations"), ("format", "type"))
    declared = read_declarations(root)
    model, objective = Assembly(declared), None
    for section in root.all("constraints"):
        model.add_all(section.node)
    for section in root.all("objectives"):
        if objective:
            raise section.unsupported("exactly one objective is supported")
        objective = read_objective(Element.of(section.node, 1), declared)
    with (root.all("objectives") or [root])[0].blamed():
        return declared, model.problem(objective)


def read_declarations(root: Element) -> Declarations:
    if not root.all("variables"):
        raise root.error("needs <variables>")
    declared = Declarations()
    for section in (Element.of(part.node, 3) for part in root.all("variables")):
        section.allow(("var", "array"))
        for declaration in section.children:
            with declaration.blamed():
                declared.declare(declaration)
    return declared
