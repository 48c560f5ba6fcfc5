"""The exceptions that cspbench raises on purpose."""


class InputError(ValueError):
    """Something the user gave is wrong. The message is one line that says where and why."""


class SpecError(InputError):
    """A spec has an unknown name, an unknown key or a bad value."""


class ModelError(InputError):
    """A problem is ill-formed, or does not fit the algorithm or estimator asked for."""


class Unsupported(ModelError):
    """A problem may well be right, but is beyond what we can state, read or solve."""


class KernelError(ImportError):
    """The compiled kernel is missing or older than its source."""


class LimitReached(Exception):
    """Raised by a watcher to stop a search or an estimate, which then reports `status`.

    After a "timeout", a search may take up to `patience` seconds over its forecast.
    """

    def __init__(self, status: str, message: str, patience: float = float("inf")) -> None:
        super().__init__(message)
        self.status, self.patience = status, patience
