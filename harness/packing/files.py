"""The stored form of a user's files: a blob for each, and this description."""

import hashlib
from collections.abc import Mapping
from pathlib import Path
from typing import NamedTuple

from generators.formats.base import Files
from harness.packing.blobs import BlobReader, BlobWriter


class StoredFiles(NamedTuple):
    format: str
    # Each file's blob, by its path within one folder.
    blobs: dict[str, str]
    named: int
    # Why we cannot read them, if we cannot.
    unsupported: str | None
    is_random: bool = False

    @property
    def file_hash(self) -> str:
        """Of the bytes alone, so that renaming a file keeps its history."""
        first, *others = self.blobs.values()
        return hashlib.sha256("".join((first, *others)).encode()).hexdigest() if others else first

    def write(self, compressed: Mapping[str, bytes], folder: Path) -> None:
        blobs = BlobReader(compressed)
        for name, blob in self.blobs.items():
            # A merged database may come from anyone.
            if not (path := (folder / name).resolve()).is_relative_to(folder.resolve()):
                raise ValueError(f"the stored file {name!r} lies outside its folder")
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_bytes(blobs.get(blob))

    def paths(self, folder: Path) -> tuple[str, ...]:
        """Of those that a solver is told about."""
        return tuple(str(folder / name) for name in self.blobs)[: self.named]


def pack_files(files: Files, unsupported: str | None) -> tuple[StoredFiles, dict[str, bytes]]:
    writer = BlobWriter()
    blobs = {name: writer.add(content) for name, content in files.contents.items()}
    return StoredFiles(files.format, blobs, files.named, unsupported, files.is_random), writer.blobs
