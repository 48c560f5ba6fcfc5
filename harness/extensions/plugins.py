"""Orderings and estimators from a user's Python file."""

import inspect
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

from generators.blaming import blaming
from generators.user_code import UserCode
from solver.estimators.custom import CustomEstimator
from solver.orderings.custom import CustomOrdering, CustomValueOrdering


class BlamedCode(UserCode):
    def arguments_for(self, function: Callable[..., Any]) -> dict[str, Any]:
        """`label` names the spec, and is passed on only to a function that takes it."""
        arguments = super().arguments_for(function)
        with suppress(TypeError, ValueError):
            inspect.signature(function).bind_partial(label="")
            return arguments
        return {key: value for key, value in arguments.items() if key != "label"}

    def load(self, folder: Path = Path()) -> Callable[..., Any]:
        function = super().load(folder)

        def call(*arguments: object) -> Any:
            with blaming(self.file):
                answer = function(*arguments)
                # A generator's code runs, and may fail, only now.
                return list(answer) if inspect.isgenerator(answer) else answer

        return call


class UserOrdering(BlamedCode, CustomOrdering):
    """Your own ordering: a function from a solver.Node to a variable's name. It takes a label."""

    model_config = UserCode.model_config


class UserValueOrdering(BlamedCode, CustomValueOrdering):
    """Your own: a function from a solver.Node and a variable's name to values. It takes a label."""

    model_config = UserCode.model_config


class UserEstimator(BlamedCode, CustomEstimator):
    """Your own estimator: a function from a solver.Cursor to visits. It takes a label."""

    model_config = UserCode.model_config
