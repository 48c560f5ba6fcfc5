"""The formats of the files that solvers are given, one file each. See docs/formats.md."""

from generators.formats.base import Format, WrongSolution

__all__ = ["Format", "WrongSolution"]
