"""Reads pytest-benchmark's JSON."""

import json
import logging
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import suppress
from datetime import UTC, datetime, timedelta
from pathlib import Path
from typing import Any

from pydantic import BaseModel, Field, ValidationError, ValidationInfo, field_validator

from generators.text_files import MAX_FILE_BYTES, FileError, decode, read_chunks
from solver.specs.spelling import explain, first_mistake

log = logging.getLogger(__name__)
# A date with no time zone is taken for UTC, and so can be up to 14 hours ahead.
MOST_AHEAD = timedelta(days=1)
_ROUNDS_START = re.compile(rb'"data"\s{0,8}:\s{0,8}\[')
_NOT_A_NUMBER = re.compile(rb"[^\s\d.,eE+-]")


class _Stats(BaseModel):
    median: float = Field(ge=0, allow_inf_nan=False)


class _Extras(BaseModel):
    reference_seconds: float | None = Field(default=None, gt=0, allow_inf_nan=False)
    # Left out of what identifies a file, like a commit's branch.
    visits: int | None = Field(default=None, exclude=True)
    checks: int | None = Field(default=None, exclude=True)

    @field_validator("visits", "checks", mode="before")
    @classmethod
    def _count(cls, given: Any, info: ValidationInfo) -> int | None:
        """Any other use of these keys is the file's own business."""
        with suppress(ValueError, OverflowError):
            number = int(given) if isinstance(given, str) else given
            if type(number) in (int, float) and number == int(number) and 0 <= number < 2**63:
                return int(number)
        if given is not None:
            log.warning("%s in extra_info is left out: %.40r is no count", info.field_name, given)
        return None


class Benchmark(BaseModel):
    fullname: str
    group: str | None = None
    stats: _Stats
    extra_info: _Extras = _Extras()

    @field_validator("group", mode="before")
    @classmethod
    def _group_as_text(cls, group: Any) -> str | None:
        return group if group is None or isinstance(group, str) else json.dumps(group)


class _Commit(BaseModel):
    id: str | None = None
    dirty: bool | None = None
    # Left out of what identifies a file, which must stay as it is for stored imports.
    branch: str | None = Field(default=None, exclude=True)


class Measurements(BaseModel):
    benchmarks: list[Benchmark] = Field(min_length=1)
    datetime: datetime
    machine_info: dict[str, Any] = {}
    commit_info: _Commit = _Commit()

    def by_name(self) -> dict[str, Benchmark]:
        """Of several with one name, the last keeps it, and the others are numbered."""
        left, seen, named = Counter(b.fullname for b in self.benchmarks), Counter[str](), {}
        for name in (name for name, count in left.items() if count > 1):
            log.warning(
                "%d benchmarks are named %s; all but the last get a number", left[name], name
            )
        for benchmark in self.benchmarks:
            left[name := benchmark.fullname] -= 1
            while left[benchmark.fullname] and (name in left or name in named):
                seen[benchmark.fullname] += 1
                name = f"{benchmark.fullname} ({seen[benchmark.fullname]})"
            named[name] = benchmark
        return named


def read_measurements(path: Path) -> Measurements:
    kept = bytearray()
    for piece in _without_rounds(read_chunks(path)):
        kept += piece
        if len(kept) > MAX_FILE_BYTES:
            raise FileError(f"larger than {MAX_FILE_BYTES >> 20} MB without its rounds", path)
    try:
        measured = Measurements.model_validate_json(decode(bytes(kept), path))
    except ValidationError as error:
        mistake = first_mistake(error)
        cause = explain(mistake, ()) if mistake["loc"] else mistake["msg"]
        raise FileError(f"not pytest-benchmark's JSON: {cause}", path) from None
    if measured.datetime.year < 1970:
        raise FileError(f"its date, {measured.datetime.date()}, is too early to be real", path)
    if _aware(measured.datetime) > datetime.now(UTC) + MOST_AHEAD:
        cause = "so it would hide every later import; correct the date, or that machine's clock"
        raise FileError(f"its date, {measured.datetime:%Y-%m-%d}, is in the future, {cause}", path)
    return measured


def date_of(measured: Measurements) -> datetime:
    if (when := _aware(measured.datetime)) > (now := datetime.now(UTC)):
        log.warning("its time, %s, is in the future, so it is stored as now", when.isoformat())
    return min(when, now).astimezone(UTC)


def _aware(when: datetime) -> datetime:
    return when if when.tzinfo else when.replace(tzinfo=UTC)


def _without_rounds(chunks: Iterable[bytes]) -> Iterator[bytes]:
    """Empties each list of every round's time, which is megabytes for one fast benchmark."""
    rest, is_in_rounds = b"", False
    for chunk in chunks:
        rest, place = rest + chunk, 0
        while found := (_NOT_A_NUMBER if is_in_rounds else _ROUNDS_START).search(rest, place):
            if not is_in_rounds:
                yield rest[place : found.end()]
            place, is_in_rounds = found.start() if is_in_rounds else found.end(), not is_in_rounds
        # The end of a chunk may hold the beginning of a start.
        end = len(rest) if is_in_rounds else max(len(rest) - 32, place)
        yield b"" if is_in_rounds else rest[place:end]
        rest = rest[end:]
    yield rest
