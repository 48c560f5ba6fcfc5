"""The specs that need files, which the solver itself never touches.

Importing this package adds them to the solver's registries.
"""

from harness.extensions.plugins import UserEstimator, UserOrdering
from solver.estimators import ESTIMATORS
from solver.orderings import ORDERINGS

ORDERINGS.register(UserOrdering)
ESTIMATORS.register(UserEstimator)
