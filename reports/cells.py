"""How each column is headed and written."""

import math
from collections.abc import Sequence

from reports.source import Row

_HEADINGS = {
    "campaign_id": "Campaign",
    "cpu_seconds": "CPU (s)",
    "total_seconds": "CPU with set-up (s)",
    "setup_seconds": "Set-up (s)",
    "peak_memory_mb": "Memory (MB)",
    "par2": "PAR2 (s)",
    "alone": "Alone",
    "behind": "Behind by (95%)",
    "measured": "Known on",
    "from_commit": "From commit",
    "to_commit": "To commit",
    "median_of_those": "Their median",
    "best": "Best values",
    "optima": "Proved optima",
    "gap_area": "Area under the gap",
    "estimated_low": "From",
    "estimated_high": "To",
    "ending": "Status",
    "run_id": "Run",
    "estimated_seconds": "Estimated time",
    "git_commit": "Commit",
    "relative_error": "Error",
    "seconds": "CPU with set-up (s)",
    "solver_build": "Build",
    "speed_up": "Speed-up",
    "started_at": "Started (UTC)",
    "recorded_runs": "Runs",
    "accepted_note": "Accepted",
}
_SHARES = (
    "gap_area",
    "relative_error",
    "median_error",
    "mean_error",
    "worst_error",
    "coverage",
    "bias",
)
_DURATIONS = ("estimated_seconds", "estimated_low", "estimated_high", "longer_limit")
_UNITS = {"years": 365.25 * 86400, "days": 86400, "hours": 3600, "minutes": 60}
_SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
# Their text may be long, so it wraps.
PROSE = (
    "message",
    "reason",
    "contradicted_by",
    "instance",
    "command",
    "claim",
    "evidence",
    "speed_up",
    "by_checks",
    "value",
    "accepted_note",
)


def heading(column: str) -> str:
    return _HEADINGS.get(column) or column[:1].upper() + column[1:].replace("_", " ")


def filled(columns: Sequence[str], rows: Sequence[Row]) -> list[str]:
    """Without those that have nothing in them."""
    return [c for c in columns if not rows or any(row.get(c) is not None for row in rows)]


def cell(column: str, row: Row) -> str:
    value = row.get(column)
    if column == "behind" and value is not None:
        ends = row["behind_low"], row["behind_high"]
        return "" if None in ends else " to ".join(map(number, ends))
    if value is None or isinstance(value, str):
        return (value or "")[: 10 if column.endswith("commit") else 2000]
    if column in _DURATIONS:
        return duration(value)
    if column in ("optimal", "proved_optimal"):
        return "yes" if value else "no"
    if column in ("objective", "best_known"):
        return f"{value:,}"
    if column == "ratio":
        return (
            f"\N{MULTIPLICATION SIGN}{value:.4f}"
            if 0.9 < value < 1.1
            else f"\N{MULTIPLICATION SIGN}{number(value)}"
        )
    return f"{value:z.1%}" if column in _SHARES and value < 100 else number(value)


def duration(seconds: float) -> str:
    unit = next((unit for unit, size in _UNITS.items() if seconds >= 2 * size), "s")
    amount = float(f"{seconds / _UNITS.get(unit, 1):.3g}")
    return f"{_in_powers(amount) if amount >= 1e6 else number(amount)} {unit}"


def _in_powers(value: float) -> str:
    digits, _, power = f"{value:.1e}".partition("e")
    return f"{digits}\N{MULTIPLICATION SIGN}10{str(int(power)).translate(_SUPERSCRIPTS)}"


def number(value: float) -> str:
    """To three digits or the nearest whole number. What is only a rounding error is 0."""
    if isinstance(value, int):
        return f"{value:,}"
    if not math.isfinite(value):
        return "\N{INFINITY}"
    if abs(value) >= 1e15:
        return _in_powers(value)
    return (
        f"{value:,.0f}"
        if abs(value) >= 999.5
        else f"{float(f'{value:.3g}'):z.9f}".rstrip("0").rstrip(".")
    )
