"""SQLite's whole numbers have 64 bits. A larger one is kept as the nearest float, and as text."""

from typing import TypeVar

Stored = TypeVar("Stored", bound=float | None)
_LARGEST_FLOAT = 1e308


def is_large(value: float | None) -> bool:
    return isinstance(value, int) and abs(value) >= 2**63


def nearest(value: float | None) -> float | None:
    if value is not None and is_large(value):
        return float(max(min(value, _LARGEST_FLOAT), -_LARGEST_FLOAT))
    return value


def objective_columns(value: float | None) -> dict[str, float | str | None]:
    return {"objective": nearest(value), "exact_objective": str(value) if is_large(value) else None}


def exactly(objective: Stored, exact_objective: str | None) -> Stored | int:
    return objective if exact_objective is None else int(exact_objective)
