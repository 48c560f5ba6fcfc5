"""`file:path=`, which hands a solver any file."""

import logging
from pathlib import Path

from pydantic import Field

from generators.base import FilePath, InstanceSpec
from generators.formats.base import (
    MAX_STORED_BYTES,
    UNKNOWN,
    Checked,
    Checker,
    Files,
    FileSpec,
    Given,
    OneFile,
    Unverified,
    as_printed,
    text_of,
    unpacked_name,
)
from generators.text_files import FileError, locate, read_bytes
from solver.model.objective import Sense
from solver.specs import Registry

log = logging.getLogger(__name__)


class AnyFile(FileSpec):
    """A file of any format, for an outside solver. It is checked if its ending is one we know."""

    name = UNKNOWN
    path_keys = ("path",)

    path: FilePath = Field(description="unpacked first if it ends in .lzma, .xz or .gz")
    sense: Sense | None = Field(
        default=None, description="minimize or maximize, if it has an objective"
    )

    def collect(self, folder: Path) -> Files:
        path = locate(self.path, folder)
        # Solvers have always had a .bz2 as it came, and their histories go by those bytes.
        name = path.name if path.suffix.lower() == ".bz2" else unpacked_name(path.name)
        # In an unknown format, only the name can say that the bytes are packed.
        content = read_bytes(path, MAX_STORED_BYTES, unpack=name != path.name)
        return Files(UNKNOWN, {name: content}, sense=self.sense)

    def recognised(self, files: Files, folder: Path, known: Registry[InstanceSpec]) -> Files:
        """A file that is not what its ending says may be a dialect, so it runs all the same."""
        best = known.reader_of(self.path)
        # Many other formats are XML or are packed, so XCSP3's endings say nothing here.
        if not (best and issubclass(best, OneFile)) or best.name == "xcsp3":
            return files
        path = locate(self.path, folder)
        try:
            sense = best(file=self.path).read_sense(text_of(path), path)
            if self.sense not in (None, sense):
                raise FileError(f"it has no objective to {self.sense}", path)
        except FileError as error:
            log.warning("%s; so its solutions are not checked as %s", error, best.name)
            return files
        return files._replace(format=best.name, sense=sense)

    def checker(self, given: Given) -> Checker:
        def check(printed: str) -> Checked:
            raise Unverified("we do not know the file's format", as_printed(printed))

        return check
