"""What orderings and estimators from a user's Python file share."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

from generators.user_code import UserCode, blaming


class BlamedCode(UserCode):
    def load(self, folder: Path = Path()) -> Callable[..., Any]:
        function = super().load(folder)

        def call(argument: object) -> Any:
            with blaming(self.file):
                return function(argument)

        return call
