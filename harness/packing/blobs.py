"""Bytes named by their SHA-256, so that what many instances share is kept once."""

import hashlib
import json
import zlib
from collections.abc import Mapping
from typing import Any, BinaryIO

import numpy as np

from harness.errors import StoreError
from solver.model.integers import IntArray, integer_array

# Smaller arrays are written into the document, where they cost less than their hash would.
INLINE_SIZE = 128


def canonical_json(data: Any) -> bytes:
    return json.dumps(data, sort_keys=True, separators=(",", ":")).encode()


class BlobWriter:
    """Hashes are of the uncompressed bytes, since compressors differ between machines."""

    def __init__(self) -> None:
        self.blobs: dict[str, bytes] = {}

    def add(self, data: bytes) -> str:
        name = hashlib.sha256(data).hexdigest()
        self.blobs[name] = data
        return name

    def array(self, values: Any) -> Any:
        array = integer_array(values, "stored values")
        if array.size <= INLINE_SIZE:
            return array.tolist()
        data = array.astype(f"<i{array.itemsize}").tobytes()
        return {"blob": self.add(data), "bytes": array.itemsize, "shape": array.shape}


class BlobReader:
    def __init__(self, compressed: Mapping[str, bytes]) -> None:
        self._compressed = compressed
        self._arrays: dict[object, IntArray] = {}

    def get(self, name: str) -> bytes:
        try:
            data = zlib.decompress(self._compressed[name])
        except (KeyError, zlib.error):
            data = None
        if data is None or hashlib.sha256(data).hexdigest() != name:
            cause = f"the stored instance is damaged: blob {name[:12]} is lost or changed"
            raise StoreError(f"{cause}; restore the database from a copy, or give another --db")
        return data

    def array(self, entry: Any) -> IntArray:
        if isinstance(entry, list):
            return np.array(entry, np.int64)
        name, size, shape = key = entry["blob"], entry["bytes"], tuple(entry["shape"])
        if key not in self._arrays:
            stored = np.frombuffer(self.get(name), f"<i{size}").reshape(shape)
            self._arrays[key] = integer_array(stored, "stored values")
        return self._arrays[key]


def compress(data: bytes) -> bytes:
    return zlib.compress(data, 3)


def join_blobs(compressed: Mapping[str, bytes]) -> bytes:
    """All of an instance's blobs as one message for a worker."""
    header = json.dumps([[name, len(data)] for name, data in compressed.items()])
    return b"".join([header.encode(), b"\n", *compressed.values()])


def split_blobs(stream: BinaryIO) -> dict[str, bytes]:
    return {name: stream.read(length) for name, length in json.loads(stream.readline())}
