from pathlib import Path

from pydantic import Field

from generators.base import FilePath
from generators.files import MAX_STORED_BYTES, Files, FileSpec, unpacked_name
from generators.text_files import decode, locate, read_bytes
from solver import Problem
from solver.model.objective import Sense

_SENSES: dict[str, Sense] = {"minimize": "minimize", "maximize": "maximize"}


class Xcsp3(FileSpec):
    """A problem in XCSP3. The bare path of the file will do."""

    name = "xcsp3"
    suffixes = (".xml", ".xcsp", ".xcsp3", ".lzma", ".xz", ".gz")
    path_keys = ("file",)

    file: FilePath = Field(description="plain, or compressed as .lzma, .xz or .gz")

    def collect(self, folder: Path) -> Files:
        from generators.xcsp3.reading import opened

        path = locate(self.file, folder)
        content = read_bytes(path, MAX_STORED_BYTES)
        with opened(decode(content, path), path) as document:
            tags = document.tags()
        sense = next((_SENSES[tag] for tag in tags if tag in _SENSES), None)
        return Files({unpacked_name(path.name): content}, sense=sense)

    def generate(self, folder: Path) -> Problem:
        from generators.xcsp3.reading import read_instance

        return read_instance(locate(self.file, folder))
