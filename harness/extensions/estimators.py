from generators.user_code import UserCode
from harness.extensions.plugins import BlamedCode
from solver.estimators import ESTIMATORS
from solver.estimators.custom import CustomEstimator


class UserEstimator(BlamedCode, CustomEstimator):
    """Your own estimator: a function from a solver.Cursor to a number of visits."""

    model_config = UserCode.model_config


ESTIMATORS.register(UserEstimator)
