"""The estimators that a spec can name."""

from typing import TYPE_CHECKING

from solver.specs import Registry

if TYPE_CHECKING:
    from solver.estimators.base import EstimatorSpec

__all__ = ["DEFAULT_ESTIMATOR", "ESTIMATORS", "EstimatorSpec"]

_MODULES = {
    "auto": "auto",
    "knuth": "partial_backtracking",
    "purdom": "partial_backtracking",
    "chen": "levelwise",
    "sillito": "partial_backtracking",
    "se": "levelwise",
    "haralick": "analytic",
    "nadel": "analytic",
}
ESTIMATORS: "Registry[EstimatorSpec]" = Registry(
    "estimator", *((name, f"solver.estimators.{m}:{name.title()}") for name, m in _MODULES.items())
)
DEFAULT_ESTIMATOR = "auto"

if not TYPE_CHECKING:
    __getattr__ = ESTIMATORS.exporter("solver.estimators.base:EstimatorSpec")
