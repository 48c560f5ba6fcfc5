"""Reads an XCSP3 file. Whatever it does not support is refused by name and line."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from generators.text_files import FileError, UnsupportedFile, read_text
from generators.xcsp3 import templates
from generators.xcsp3.assembly import Assembly
from generators.xcsp3.constraints import READERS, forget_tables
from generators.xcsp3.declarations import Declarations
from generators.xcsp3.elements import Element, LineError, UnsupportedLine, parse_xml
from solver import Problem

log = logging.getLogger(__name__)
_EXPANDERS = {"group": templates.group, "slide": templates.slide}


@contextmanager
def naming(path: Path) -> Iterator[None]:
    """Adds the file to an error that has only a line."""
    try:
        yield
    except LineError as error:
        kind = UnsupportedFile if isinstance(error, UnsupportedLine) else FileError
        raise kind(str(error), path, error.line) from None


def read_instance(path: Path) -> Problem:
    with naming(path):
        root = parse_xml(read_text(path))
        model, problem = read_model(root)
    for hints in root.all("annotations"):
        log.info(
            "%s, line %d: <annotations> only guide a search, and are not used", path, hints.line
        )
    if unused := len(model.declared.domains.keys() - {v.name for v in problem.variables}):
        log.info("%s: variables left out, being in no constraint: %s", path, f"{unused:,}")
    return problem


def read_model(root: Element) -> tuple[Assembly, Problem]:
    if root.tag != "instance" or root.all("presentation"):
        refusal = root.unsupported if root.tag == "instance" else root.error
        raise refusal('expected <instance format="XCSP3" type="CSP">; XCSP 2 is not supported')
    for objectives in root.all("objectives"):
        raise objectives.unsupported("not supported; only satisfaction problems are")
    root.keyword("format", ("xcsp3",))
    root.keyword("type", ("csp",))
    root.allow(("variables", "constraints", "annotations"), ("format", "type"))
    model = Assembly(read_declarations(root))
    for section in root.all("constraints"):
        _add(section, model)
    forget_tables()
    with root.blamed():
        return model, model.problem()


def read_declarations(root: Element) -> Declarations:
    if not root.all("variables"):
        raise root.error("needs <variables>")
    declared = Declarations()
    for section in root.all("variables"):
        section.allow(("var", "array"))
        for declaration in section.children:
            with declaration.blamed():
                declared.declare(declaration)
    return declared


def _add(element: Element, model: Assembly) -> None:
    with element.blamed():
        if element.tag in ("constraints", "block"):
            element.allow({child.tag for child in element.children})
            if element.text.strip():
                raise element.error(f"unexpected text {element.text.strip()[:30]!r}")
            for child in element.children:
                _add(child, model)
        elif element.tag in _EXPANDERS:
            for child in element.children:
                if child.tag not in ("args", "list"):
                    _require_supported(child)
            for filled in _EXPANDERS[element.tag](element, model.declared):
                _add(filled, model)
        else:
            _require_supported(element)
            READERS[element.tag](element, model)


def _require_supported(element: Element) -> None:
    if element.tag not in READERS:
        raise element.unsupported(f"not supported here; these are: {', '.join(READERS)}")
