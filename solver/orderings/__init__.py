"""The variable orderings that a spec can name."""

from typing import TYPE_CHECKING

from solver.orderings.activity import Activity
from solver.orderings.base import OrderingSpec
from solver.orderings.dom_wdeg import DomWdeg
from solver.orderings.fail_first import Ff, FfOverCon, FfOverDeg, FfThenDeg
from solver.orderings.static import Static
from solver.specs import Registry

__all__ = ["DEFAULT_ORDERING", "ORDERINGS", "OrderingSpec"]

ORDERINGS: Registry[OrderingSpec] = Registry(
    "ordering",
    Static,
    Ff,
    FfThenDeg,
    FfOverDeg,
    FfOverCon,
    DomWdeg,
    Activity,
    ("dvos", "solver.orderings.dvos:Dvos"),
)
DEFAULT_ORDERING = "dom/wdeg"

if not TYPE_CHECKING:
    __getattr__ = ORDERINGS.exporter()
