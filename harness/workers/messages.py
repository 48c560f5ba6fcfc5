"""Records between our own processes: a length, and then a pickle."""

import pickle
from typing import IO, Any

_HEADER = 8


def encode(message: object) -> bytes:
    data = pickle.dumps(message, pickle.HIGHEST_PROTOCOL)
    return len(data).to_bytes(_HEADER) + data


def is_whole(data: bytes | bytearray) -> bool:
    return len(data) > _HEADER and len(data) == _HEADER + int.from_bytes(data[:_HEADER])


def decode(data: bytes | bytearray) -> Any:
    """An exception that was sent is raised."""
    if isinstance(message := pickle.loads(data[_HEADER:]), BaseException):
        raise message
    return message


def receive(stream: IO[bytes]) -> Any:
    """Raises EOFError if the sender has gone."""
    data = stream.read(_HEADER)
    if not is_whole(data := data + stream.read(int.from_bytes(data))):
        raise EOFError
    return decode(data)
