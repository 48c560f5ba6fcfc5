"""How each column is headed and written."""

from typing import Any, NamedTuple

_HEADINGS = {
    "campaign_id": "Campaign",
    "cpu_seconds": "CPU (s)",
    "setup_seconds": "Set-up (s)",
    "peak_memory_mb": "Memory (MB)",
    "par2": "PAR2 (s)",
    "second_par2": "Its PAR2 (s)",
    "git_commit": "Commit",
    "relative_error": "Error",
    "seconds": "CPU with set-up (s)",
    "solver_build": "Build",
    "started_at": "Started (UTC)",
    "recorded_runs": "Runs",
    "accepted_note": "Accepted",
}
_SHARES = ("relative_error", "median_error", "mean_error", "worst_error", "coverage")
# Their text may be long, so it wraps.
PROSE = (
    "message",
    "instance",
    "command",
    "claim",
    "evidence",
    "value",
    "among",
    "accepted_note",
)


class Cell(NamedTuple):
    text: str
    # For sorting, where the text is a rounded number.
    number: float | None = None


def heading(column: str) -> str:
    return _HEADINGS.get(column) or column[:1].upper() + column[1:].replace("_", " ")


def cell(column: str, value: Any) -> Cell:
    if value is None or isinstance(value, str):
        text = value or ""
        return Cell(text[:10] if column.endswith("commit") else text[:2000])
    if column == "optimal":
        return Cell("yes" if value else "no")
    if column == "verified":
        return Cell("yes" if value else "NO")
    if column in ("objective", "best"):
        return Cell(f"{value:,}", value)
    return Cell(f"{value:.1%}" if column in _SHARES and value < 100 else number(value), value)


def number(value: float) -> str:
    if isinstance(value, int) or 1000 <= abs(value) < 1e15:
        return f"{value:,.0f}" if isinstance(value, float) else f"{value:,}"
    return f"{value:.3g}" if abs(value) < 999.5 or abs(value) >= 1e15 else "1,000"
