from generators.user_code import UserCode
from harness.extensions.plugins import BlamedCode
from solver.orderings import ORDERINGS
from solver.orderings.custom import CustomOrdering


class UserOrdering(BlamedCode, CustomOrdering):
    """Your own ordering: a function from a solver.Node to a variable's name."""

    model_config = UserCode.model_config


ORDERINGS.register(UserOrdering)
