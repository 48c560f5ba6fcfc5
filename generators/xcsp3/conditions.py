"""A <condition>, such as (le,10), (eq,y) or (in,2..5)."""

import re
from typing import NamedTuple

from generators.xcsp3.elements import Element
from generators.xcsp3.linear import COMPARISONS
from generators.xcsp3.numbers import parse_ranges, without_spaces


class Condition(NamedTuple):
    """For `in` and `notin`, the operand is a range or set(...)."""

    operator: str
    operand: str

    def span(self) -> tuple[int, int] | None:
        return parse_ranges(self.operand)[0] if ".." in self.operand else None

    def on(self, term: str) -> str:
        """The expression that says that the term meets this condition."""
        if not (span := self.span()):
            return f"{self.operator}({term},{self.operand})"
        if self.operator == "in":
            return f"and(ge({term},{span[0]}),le({term},{span[1]}))"
        # Not the negation of that, which would hold where the term divides by zero.
        return f"or(lt({term},{span[0]}),gt({term},{span[1]}))"


def read_condition(element: Element) -> Condition:
    match = re.fullmatch(r"\(([a-zA-Z]+),(.+)\)", without_spaces(element.text))
    if not match or match[1].lower() not in (*COMPARISONS, "in", "notin"):
        raise element.error(
            f"expected a condition such as (le,10), not {element.text.strip()[:40]!r}"
        )
    condition = Condition(match[1].lower(), re.sub(r"^\{(.*)\}$", r"set(\1)", match[2]))
    is_many = ".." in condition.operand or condition.operand.lower().startswith("set(")
    if is_many == (condition.operator in COMPARISONS):
        raise element.error("in and notin take a range or a set, and the other operators do not")
    return condition
