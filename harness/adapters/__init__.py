"""Outside solvers: how each is started, and what its output means. See docs/solvers.md."""

from harness.adapters.ace import Ace
from harness.adapters.base import Adapter, Call, Missing, OutsideSolver
from harness.adapters.cadical import Cadical
from harness.adapters.choco import Choco
from harness.adapters.clasp import Clasp
from harness.adapters.command import Command
from harness.adapters.cosoco import Cosoco
from harness.adapters.cpsat import CpSat
from harness.adapters.minisat import MiniSat
from harness.adapters.minizinc import MiniZinc
from harness.adapters.protocols import Answer

__all__ = ["ADAPTERS", "Adapter", "Answer", "Call", "Missing", "OutsideSolver"]

ADAPTERS: tuple[type[OutsideSolver], ...] = (
    Ace,
    Choco,
    Cosoco,
    CpSat,
    MiniZinc,
    Cadical,
    MiniSat,
    Clasp,
    Command,
)
