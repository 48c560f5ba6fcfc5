"""Keeps the two ends of a stream of any length, and if asked all of it, compressed."""

import zlib

END_BYTES = 4096
# Compressed. A solver that prints without end must not fill the memory, and then the disk.
MOST_LOG_BYTES = 64 * 2**20
LEFT_OUT = "bytes left out]"
_GZIP = 16 + zlib.MAX_WBITS


class Capture:
    def __init__(self, keeps_log: bool = False) -> None:
        self._head, self._tail, self._length = b"", b"", 0
        self._compressor = zlib.compressobj(1, wbits=_GZIP) if keeps_log else None
        self._log, self._logged = bytearray(), 0

    def add(self, data: bytes) -> None:
        room = END_BYTES - len(self._head)
        self._head += data[:room]
        self._tail = (self._tail + data[room:])[-END_BYTES:]
        self._length += len(data)
        if self._compressor and len(self._log) < MOST_LOG_BYTES:
            self._log += self._compressor.compress(data)
            self._logged += len(data)

    def text(self) -> str | None:
        gap = _gap(self._length - len(self._head) - len(self._tail))
        return (self._head + gap + self._tail).decode(errors="replace").replace("\0", "") or None

    def log(self) -> bytes | None:
        """Once it has ended. None if `text` has it all."""
        if not self._compressor or self._length <= 2 * END_BYTES:
            return None
        rest = self._length - self._logged
        end = _gap(max(rest - END_BYTES, 0)) + self._tail[-rest:] if rest else b""
        return bytes(self._log) + self._compressor.compress(end) + self._compressor.flush()


def _gap(skipped: int) -> bytes:
    return f"\n[{skipped:,} {LEFT_OUT}\n".encode() if skipped else b""
