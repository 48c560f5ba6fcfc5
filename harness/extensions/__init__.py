"""The specs that need files, which the solver itself never touches.

Importing this package adds them to the solver's registries.
"""

from solver.estimators import ESTIMATORS
from solver.orderings import ORDERINGS

ORDERINGS.register(("python", "harness.extensions.plugins:UserOrdering"))
ESTIMATORS.register(("python", "harness.extensions.plugins:UserEstimator"))
