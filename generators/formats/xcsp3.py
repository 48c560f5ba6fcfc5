"""XCSP3. Its reader is large, and is loaded only when it is needed."""

from pathlib import Path

from generators.formats.base import Checker, Given, OneFile
from generators.text_files import locate
from solver import Problem
from solver.model.objective import Sense

_SENSES: dict[str, Sense] = {"minimize": "minimize", "maximize": "maximize"}


class Xcsp3(OneFile):
    """A problem in XCSP3. The bare path of the file will do."""

    name = "xcsp3"
    suffixes = (".xml", ".xcsp", ".xcsp3", ".lzma", ".xz", ".gz")

    def read_sense(self, text: str, path: Path) -> Sense | None:
        from generators.xcsp3.reading import opened

        with opened(text, path) as document:
            tags = document.tags()
        return next((_SENSES[tag] for tag in tags if tag in _SENSES), None)

    def generate(self, folder: Path) -> Problem:
        from generators.xcsp3.reading import read_instance

        return read_instance(locate(self.file, folder))

    def checker(self, given: Given) -> Checker:
        from generators.xcsp3.solutions import file_checker

        return file_checker(given.paths[0])
