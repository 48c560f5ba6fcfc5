"""Orderings and estimators from a user's Python file."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

from generators.blaming import blaming
from generators.user_code import UserCode
from solver.estimators.custom import CustomEstimator
from solver.orderings.custom import CustomOrdering


class BlamedCode(UserCode):
    def load(self, folder: Path = Path()) -> Callable[..., Any]:
        function = super().load(folder)

        def call(argument: object) -> Any:
            with blaming(self.file):
                return function(argument)

        return call


class UserOrdering(BlamedCode, CustomOrdering):
    """Your own ordering: a function from a solver.Node to a variable's name."""

    model_config = UserCode.model_config


class UserEstimator(BlamedCode, CustomEstimator):
    """Your own estimator: a function from a solver.Cursor to a number of visits."""

    model_config = UserCode.model_config
