"""A MiniZinc instance: its model, its data, and the user's files that the model includes."""

import os
import re
import tempfile
from pathlib import Path
from typing import Any, NamedTuple

from pydantic import Field

from generators.base import FilePath, Solution
from generators.formats.base import (
    MAX_STORED_BYTES,
    Checker,
    Files,
    FileSpec,
    Given,
    Translated,
    text_of,
    unpacked_name,
)
from generators.formats.flattening import as_data, flatten
from generators.formats.flatzinc import printing
from generators.formats.minizinc_checks import ModelChecker
from generators.text_files import FileError, decode, read_bytes
from solver import Problem
from solver.model.objective import Sense

# These give another number each time that a model is flattened.
_RANDOM = """bernoulli binomial cauchy chisquared discrete_distribution exponential fdistribution
    gamma lognormal normal poisson tdistribution uniform weibull"""
# These look at a variable's declaration, so they change if it is given its value as data.
_REFLECTIVE = """lb ub dom lb_array ub_array dom_array dom_array_occurring dom_bounds_array dom_size
    has_bounds has_ub_set is_fixed"""
# Comments and strings come first, so that a keyword inside one is passed over.
_INTERPOLATION = r"""\\\((?:[^()"\n]|"[^"\n]*"|\([^()\n]*\))*+\)"""
_TOKEN = re.compile(
    rf"""%[^\n]* | /\*.*?\*/ | "(?P<string>(?:[^"\\\n]|{_INTERPOLATION}|\\.)*+)" | '[^'\n]*'
        | \b(?P<keyword>include|minimize|maximize|solve)\b
        | \b(?:predicate|test|function\b[^:(]*:)\s*(?P<defined>\w+)
        | \b(?P<call>{"|".join(f"{_RANDOM} {_REFLECTIVE}".split())})(?=\s*\()""",
    re.VERBOSE | re.DOTALL,
)
_DATA_ENDINGS = (".dzn", ".json")


class _Source(NamedTuple):
    includes: list[str]
    keywords: set[str]
    # The functions that it defines, and those of _RANDOM and _REFLECTIVE that it calls.
    defined: set[str]
    called: set[str]


class MiniZinc(Translated):
    """A MiniZinc model. The bare path of the model will do."""

    name = "minizinc"
    suffixes = (".mzn",)
    bare_key = "model"
    path_keys = ("model", "data")
    output = "flatzinc"

    model: FilePath = Field(description="a .mzn file")
    data: FilePath | None = Field(default=None, description="a .dzn or .json file")

    def collect(self, folder: Path) -> Files:
        named = list(map(_absolute, self.paths(folder)))
        contents, sources = _gather(named)
        # They keep their places relative to each other, so that each include still leads there.
        root = os.path.commonpath([path.parent for path in contents])
        placed = {unpacked_name(str(p.relative_to(root))): data for p, data in contents.items()}
        senses: tuple[Sense, ...] = ("minimize", "maximize")
        sense = next((s for source in sources for s in senses if s in source.keywords), None)
        return Files(self.name, placed, len(set(named)), sense, _calls(sources, _RANDOM))

    def generate(self, folder: Path) -> Problem:
        """From a copy, since MiniZinc cannot read a packed file."""
        files = self.collect(folder)
        with tempfile.TemporaryDirectory(prefix="cspbench-") as scratch:
            paths = [Path(scratch, "model", name) for name in files.contents]
            for path, content in zip(paths, files.contents.values(), strict=True):
                path.parent.mkdir(parents=True, exist_ok=True)
                path.write_bytes(content)
            return self.translate(tuple(paths[: files.named]), Path(scratch))

    def translate(self, paths: tuple[Path, ...], scratch: Path) -> Problem:
        from generators.formats.flatzinc.translating import translate

        with tempfile.TemporaryDirectory(dir=scratch) as own:
            text, notes = flatten(paths, Path(own))
        problem = translate(text, Path("its FlatZinc"), self.name)
        problem.layout["notes"] = notes
        return problem

    @classmethod
    def printed(cls, layout: dict[str, Any], solution: Solution) -> str:
        return as_data(printing.printed(layout["outputs"], solution), layout["notes"])

    def checker(self, given: Given) -> Checker:
        sources = _gather(list(given.paths))[1]
        return ModelChecker(given, _calls(sources, _RANDOM), _calls(sources, _REFLECTIVE)).check

    def instances_among(self, folder: Path, files: list[str]) -> list[FileSpec]:
        """None if it is only a part of a model. Otherwise one for each data file that lies beside
        it, or below it with no nearer model.
        """
        if "solve" not in _scan(text_of(self.paths(folder)[0])).keywords:
            return []
        home = Path(self.model).parent
        homes = {Path(file).parent for file in files if self.matched_ending(file)}

        def is_its_data(file: str) -> bool:
            nearest = next((parent for parent in Path(file).parents if parent in homes), None)
            return nearest == home and unpacked_name(file).lower().endswith(_DATA_ENDINGS)

        data = filter(is_its_data, files)
        return [self.model_copy(update={"data": file}) for file in data] or [self]


def _absolute(path: Path) -> Path:
    # Not resolved, since a link is to be handed on under its own name.
    return path.parent.resolve() / path.name


def _gather(named: list[Path]) -> tuple[dict[Path, bytes], list[_Source]]:
    """The model, its data, and all that the model includes."""
    contents = {path: read_bytes(path, MAX_STORED_BYTES) for path in named}
    pending, sources = named[:1], []
    for path in pending:
        sources.append(_scan(decode(contents[path], path)))
        for include in sources[-1].includes:
            found = _find(include, path, named[0])
            if found and found not in contents:
                contents[found] = read_bytes(found, MAX_STORED_BYTES)
                pending.append(found)
    return contents, sources + [_scan(contents[data].decode("latin-1")) for data in named[1:]]


def _scan(text: str) -> _Source:
    source, previous = _Source([], set(), set(), set()), None
    found = {"keyword": source.keywords, "defined": source.defined, "call": source.called}
    for token in _TOKEN.finditer(text):
        if token.lastgroup == "string" and previous == "include":
            source.includes.append(token["string"])
        elif token.lastgroup in found:
            found[token.lastgroup].add(token[token.lastgroup])
        previous = token["keyword"] if token.lastgroup else previous
    return source


def _calls(sources: list[_Source], functions: str) -> bool:
    """Whether the model calls one of the library's functions of these names."""
    called = {name for source in sources for name in source.called}
    return bool(called.difference(*(source.defined for source in sources)) & {*functions.split()})


def _find(include: str, including: Path, model: Path) -> Path | None:
    """None for a file of MiniZinc's library, or of a solver's."""
    if Path(include).is_absolute():
        cause = f"includes {include!r}, which cannot move with it; use a relative path"
        raise FileError(cause, including)
    for folder in (including.parent, model.parent):
        if (folder / include).is_file():
            return Path(os.path.normpath(folder / include))
    return None
