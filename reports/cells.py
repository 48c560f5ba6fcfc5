"""How each column is headed and written."""

import math
from collections.abc import Sequence
from typing import Any

from reports.figures import UNSOLVED
from reports.source import Row

_HEADINGS = {
    "campaign_id": "Campaign",
    "cpu_seconds": "CPU (s)",
    "setup_seconds": "Set-up (s)",
    "peak_memory_mb": "Memory (MB)",
    "par2": "PAR2 (s)",
    "alone": "Alone",
    "behind": "Behind by (95%)",
    "runner_up_behind": "Behind by (s, 95%)",
    "best": "Best values",
    "optima": "Proved optima",
    "gap_area": "Area under the gap",
    "estimated_low": "From",
    "estimated_high": "To",
    "ending": "Status",
    "run_id": "Run",
    "estimated_seconds": "Estimated time (s)",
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
_ROUGH = ("estimated_seconds", "estimated_low", "estimated_high", "estimated_ratio")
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
    "among",
    "outcome",
    "accepted_note",
)


# Its text and, for sorting, its number if the text is a rounded one.
Cell = tuple[str, float | None]


def heading(column: str) -> str:
    return _HEADINGS.get(column) or column[:1].upper() + column[1:].replace("_", " ")


def filled(columns: Sequence[str], rows: Sequence[Row]) -> list[str]:
    """Without those that have nothing in them, or only an outside solver's own ordering."""

    def has_something(column: str) -> bool:
        own = [row for row in rows if not row.get("is_outside")] if column == "ordering" else rows
        return not rows or any(row.get(column) is not None for row in own)

    return list(filter(has_something, columns))


def cell(column: str, value: Any) -> Cell:
    if value is None or isinstance(value, str):
        text = value or ""
        return text[:10] if column.endswith("commit") else text[:2000], None
    if isinstance(value, tuple):
        return " to ".join(map(number, value)), sum(value) / 2
    if column in _ROUGH:
        rounded = float(f"{value:.1e}")
        return number(rounded) if rounded < 1e7 else f"{rounded:.1e}", min(value, UNSOLVED)
    if column == "optimal":
        return "yes" if value else "no", None
    if column in ("objective", "best_known"):
        return f"{value:,}", value
    text = f"{value:.1%}" if column in _SHARES and value < 100 else number(value)
    return text, UNSOLVED if type(value) is float and math.isinf(value) else value


def number(value: float) -> str:
    if isinstance(value, int) or 1000 <= abs(value) < 1e15:
        return f"{value:,.0f}" if isinstance(value, float) else f"{value:,}"
    return f"{value:.3g}" if abs(value) < 999.5 or abs(value) >= 1e15 else "1,000"
