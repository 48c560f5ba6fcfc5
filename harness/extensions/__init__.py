"""The specs that need files, which the solver itself never touches.

Importing this package adds them to the solver's registries.
"""

from solver.estimators import ESTIMATORS
from solver.orderings import ORDERINGS
from solver.orderings.values import VALUE_ORDERINGS

ORDERINGS.register(("python", "harness.extensions.plugins:UserOrdering"))
VALUE_ORDERINGS.register(("python", "harness.extensions.plugins:UserValueOrdering"))
ESTIMATORS.register(("python", "harness.extensions.plugins:UserEstimator"))
