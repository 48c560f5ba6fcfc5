"""The algorithms that a spec can name."""

from typing import TYPE_CHECKING

from solver.algorithms.base import AlgorithmSpec, Searcher
from solver.specs import Registry

__all__ = ["ALGORITHMS", "DEFAULT_ALGORITHM", "AlgorithmSpec", "Searcher"]

_NAMES = ("bt", "fc", "gac3", "gac2001", "gac7", "ct", "pac", "cp")
ALGORITHMS: Registry[Searcher] = Registry(
    "algorithm", *((name, f"solver.algorithms.{name}:{name.title()}") for name in _NAMES)
)
DEFAULT_ALGORITHM = "cp"

if not TYPE_CHECKING:
    __getattr__ = ALGORITHMS.exporter()
