"""The parts of one constraint, as its reader asks for them."""

import re

from generators.xcsp3.declarations import Declarations
from generators.xcsp3.elements import Element
from generators.xcsp3.numbers import INTEGER, parse_ranges
from generators.xcsp3.terms import expand_list, expand_matrix, parse_condition, split_tuples
from solver import Domain
from solver.model.terms import Condition, Term, as_term


class Parts:
    def __init__(self, element: Element, declared: Declarations) -> None:
        self.element, self.declared = element, declared
        # Cleared once a reader has looked at domains, which the next alike may not share.
        self.is_reusable = True
        self.needs_whole_lists = False

    def has(self, tag: str) -> bool:
        return bool(self.element.all(tag))

    def one(self, tag: str) -> Element:
        """An element with no children stands for its own list."""
        found = self.element.all(tag)
        if len(found) > 1:
            raise found[1].unsupported(f"only one is supported in <{self.element.written}>")
        if not found and (tag not in ("list", "function") or self.element.children):
            raise self.element.error(f"needs a <{tag}>")
        return found[0] if found else self.element

    def one_of(self, *tags: str) -> str:
        present = [tag for tag in tags if self.has(tag)]
        if len(present) != 1:
            raise self.element.error(f"needs exactly one of {', '.join(f'<{t}>' for t in tags)}")
        return present[0]

    def word(self, tag: str) -> str:
        return self.one(tag).text.strip()

    def terms(self, tag: str = "list") -> list[str]:
        return expand_list(self.one(tag).text, self.declared)

    def optional(self, tag: str) -> list[str]:
        return self.terms(tag) if self.has(tag) else []

    def term(self, tag: str) -> str:
        return self.exactly(tag, 1)[0]

    def exactly(self, tag: str, count: int) -> list[str]:
        if len(terms := self.terms(tag)) < count:
            terms = [member for term in terms for member in _spread(term, count)]
        if len(terms) != count:
            raise self.one(tag).error(f"has {len(terms)} members where {count} are needed")
        return terms

    def placed(self, part: Element) -> list[str]:
        """A list whose places matter, which leaving out cells with no domain would shift."""
        self.needs_whole_lists = True
        self.declared.require_whole(part.text)
        return expand_list(part.text, self.declared)

    def lists(self) -> list[list[str]]:
        return [expand_list(part.text, self.declared) for part in self.element.all("list")]

    def rows(self, tag: str) -> list[list[str]]:
        return expand_matrix(self.one(tag).text, self.declared)

    def numbers(self, tag: str) -> list[int]:
        """Empty if it is absent."""
        return [number for term in self.optional(tag) for number in self.numbers_in(term, tag)]

    def numbers_in(self, term: str, tag: str) -> list[int]:
        """A number, a symbol, a range or a set."""
        if term in self.declared.symbols:
            return [self.declared.symbols[term]]
        if isinstance(number := as_term(term), int):
            return [number]
        if term[0].isalpha():
            raise self.one(tag).unsupported("only whole numbers are supported here")
        ranges = parse_ranges(term.strip("{}").replace(",", " "))
        values: list[int] = Domain.of_ranges(ranges).values.tolist()
        return values

    def number_rows(self, tag: str) -> list[list[int]]:
        rows = self.rows(tag) if self.has(tag) else []
        return [[number for term in row for number in self.numbers_in(term, tag)] for row in rows]

    def conditions(self, tag: str) -> list[Condition]:
        parts = self.element.all(tag)
        return [parse_condition(inside) for part in parts for inside in split_tuples(part.text)]

    def condition(self, tag: str = "condition") -> Condition:
        part = self.one(tag)
        if len(found := self.conditions(tag)) != 1:
            raise part.error("expected one condition, such as (le,10)")
        return found[0]

    def domain(self, term: Term) -> Domain:
        self.is_reusable = False
        if term not in self.declared.domains:
            raise self.element.unsupported(f"this form needs variables, not {term}")
        return self.declared.domains[term]


def _spread(term: str, most: int) -> list[str]:
    """A range stands for its values, in a list that would otherwise be too short."""
    if not re.fullmatch(rf"{INTEGER}\.\.{INTEGER}", term):
        return [term]
    low, high = parse_ranges(term)[0]
    return [str(value) for value in range(low, high + 1)] if high - low < most else [term]


def equal_to(term: str) -> Condition:
    """For a part that has a value, a variable or a range."""
    return parse_condition(f"{'in' if '..' in term or term[0] == '{' else 'eq'},{term}")
