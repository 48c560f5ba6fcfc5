"""The consistency algorithms that a spec can name."""

from solver.algorithms.base import AlgorithmSpec, Searcher
from solver.algorithms.bt import Bt
from solver.algorithms.cp import Cp
from solver.algorithms.ct import Ct
from solver.algorithms.fc import Fc
from solver.algorithms.gac3 import Gac3
from solver.algorithms.gac7 import Gac7
from solver.algorithms.gac2001 import Gac2001
from solver.algorithms.pac import Pac
from solver.specs import Registry

__all__ = ["ALGORITHMS", "DEFAULT_ALGORITHM", "AlgorithmSpec", "Searcher"]

ALGORITHMS: Registry[Searcher] = Registry("algorithm", Bt, Fc, Gac3, Gac2001, Gac7, Ct, Pac, Cp)
DEFAULT_ALGORITHM = "cp"
