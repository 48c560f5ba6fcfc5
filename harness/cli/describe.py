"""Results and estimates, in words."""

from collections.abc import Mapping

from solver import Estimate, Result
from solver.configuration import Configuration
from solver.estimators import EstimatorSpec

_UNITS = (("years", 31_557_600), ("days", 86_400), ("hours", 3600), ("minutes", 60), ("s", 1))


def describe_result(result: Result, configuration: Configuration, all_solutions: bool) -> str:
    counted = f"{result.solutions:,}" + ("" if result.status in ("sat", "unsat") else " so far")
    return _aligned(
        {
            "status": result.status + (f" ({result.message})" if result.message else ""),
            "objective": _objective(result),
            "solutions": counted if all_solutions else None,
            "visits": f"{result.visits:,}",
            "sampled": f"{result.sampled_visits:,} more visits" if result.sampled_visits else None,
            "checks": f"{result.checks:,}",
            "time": f"{duration(result.cpu_seconds)} (set-up {duration(result.setup_seconds)})",
            "using": " with ".join(map(str, configuration)),
        }
    )


def _objective(result: Result) -> str | None:
    if result.objective is None:
        return None
    return f"{result.objective} ({'optimal' if result.optimal else 'the best found'})"


def describe_estimate(
    outcome: Estimate, configuration: Configuration, method: EstimatorSpec
) -> str:
    seconds = outcome.estimated_seconds
    return _aligned(
        {
            "visits": _visits(outcome),
            "checks": _about(outcome.estimated_checks),
            "solutions": _solutions(outcome),
            "time": None if seconds is None else f"about {duration(seconds)}",
            "note": outcome.message,
            "sampled": f"{outcome.sampled_visits:,} visits in {duration(outcome.cpu_seconds)}",
            "using": f"{method} on {' with '.join(map(str, configuration))}",
        }
    )


def _visits(outcome: Estimate) -> str:
    if outcome.estimated_visits is None:
        return f"about 10^{outcome.log10_visits:.1f}" if outcome.log10_visits else "no estimate"
    visits = amount(outcome.estimated_visits)
    if outcome.upper_bound:
        return f"at most about {visits}"
    if outcome.exact:
        return f"exactly {visits}"
    if outcome.low is not None and outcome.high is not None:
        return f"about {visits} (95% interval {amount(outcome.low)} to {amount(outcome.high)})"
    if outcome.at_least is not None:
        return (
            f"at least {amount(outcome.at_least)}; perhaps {visits}, but too unsure for an interval"
        )
    return f"about {visits}"


def _solutions(outcome: Estimate) -> str | None:
    if not outcome.estimated_solutions:
        return None
    return f"{'exactly' if outcome.exact else 'about'} {amount(outcome.estimated_solutions)}"


def _about(number: float | None) -> str | None:
    return None if number is None else f"about {amount(number)}"


def amount(number: float) -> str:
    return f"{number:,.0f}" if 10 <= number < 1e12 else f"{number:.3g}"


def duration(seconds: float) -> str:
    for unit, length in _UNITS:
        if seconds >= 2 * length:
            return f"{amount(seconds / length)} {unit}"
    return f"{seconds:.3g} s" if seconds >= 0.1 else f"{1000 * seconds:.2g} ms"


def _aligned(rows: Mapping[str, str | None]) -> str:
    return "\n".join(f"{name:<10} {text}" for name, text in rows.items() if text is not None)
