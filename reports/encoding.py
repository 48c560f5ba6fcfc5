"""Rows and other data, as the pages' scripts read them."""

import json
import math
from collections.abc import Sequence
from typing import Any

from reports.publishing import FOLDER
from reports.source import Row


def encoded(columns: Sequence[str], rows: Sequence[Row]) -> dict[str, Any]:
    """By column. One of text lists each of its words once."""

    def values_of(column: str) -> Any:
        values = [row.get(column) for row in rows]
        if len(values) > 8 and set(map(type, values)) == {str}:
            words = {word: place for place, word in enumerate(dict.fromkeys(values))}
            return {"words": list(words), "codes": list(map(words.__getitem__, values))}
        return list(map(_compact, values))

    return {"columns": list(columns), "values": list(map(values_of, columns))}


def _compact(value: Any) -> Any:
    """What JSON or a script's numbers cannot hold becomes text."""
    if type(value) is float:
        if not math.isfinite(value):
            return str(value)
        if value.is_integer() and abs(value) < 1e15:
            return int(value)
        return value if abs(value) > 1e5 else float(f"{value:.7g}")
    return str(value) if type(value) is int and abs(value) > 2**53 else value


def as_json(data: object) -> str:
    """No text can close a script element that holds it."""
    return json.dumps(data, separators=(",", ":"), allow_nan=False).replace("<", "\\u003c")


def data_file(name: str, data: object) -> tuple[str, str]:
    """Browsers parse JSON faster than they parse the same as a script."""
    quoted = as_json(data).replace("\\", "\\\\").replace("'", "\\'")
    return f"{FOLDER}/{name}.data.js", f"DATA['{name}'] = JSON.parse('{quoted}');\n"
