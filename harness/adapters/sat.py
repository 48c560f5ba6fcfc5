"""What the solvers for CNF and its relatives share."""

from collections.abc import Iterable
from pathlib import Path
from typing import ClassVar

from generators.formats.base import text_of
from generators.formats.dimacs import Clauses, read_clauses
from harness.adapters.base import Adapter, Call
from solver import Unsupported

# These solvers keep a literal, or a weight, in 32 bits.
MOST_VARIABLES, MOST_WEIGHT = 2**30 - 1, 2**31 - 1


class SatAdapter(Adapter):
    formats: ClassVar[tuple[str, ...]] = ("cnf",)
    default_gate = ("decisions", "conflicts")

    def prepare(self, call: Call) -> Call:
        """Their parsers refuse much that real files have, so such a file is written out plainly."""
        path = Path(call.instance)
        clauses = read_clauses(text_of(path), path, is_weighted=call.format == "wcnf")
        self.require_fit(clauses)
        with path.open("rb") as file:
            start = file.read(2)
        # Otherwise it is packed, or has a byte-order mark.
        is_plain = clauses.is_plain and start[:1] in (b"c", b"p") and start[1:] != b"\0"
        return call if is_plain else rewritten(call, clauses.plain_lines())

    def require_fit(self, clauses: Clauses) -> None:
        if clauses.variables > MOST_VARIABLES:
            raise Unsupported(f"{self.name} takes at most {MOST_VARIABLES:,} variables")

    def require_one_solution(self, call: Call) -> None:
        if call.goal == "all":
            raise Unsupported(f"{self.name} cannot count solutions")


def rewritten(call: Call, lines: Iterable[str]) -> Call:
    plain = Path(call.instance).with_name(f"cspbench-plain.{call.format}")
    with plain.open("w") as file:
        file.writelines(lines)
    return call._replace(files=(str(plain),))
