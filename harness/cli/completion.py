"""What the shell offers for an argument. Where nothing matches, it offers files."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

from solver.specs import Registry


def names_in(registry: Registry[Any]) -> Callable[[], list[str]]:
    return lambda: [member.name for member in registry]


def suites() -> list[str]:
    from harness.suites.loading import built_in_suites

    return [*built_in_suites(), *(path.name for path in sorted(Path().glob("*.toml")))]
