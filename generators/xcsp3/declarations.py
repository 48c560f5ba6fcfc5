"""The variables that a file declares, and the compact lists that refer to them."""

import itertools
import math
import re
from collections.abc import Iterable, Iterator, Sequence

from generators.xcsp3.elements import Element
from generators.xcsp3.numbers import parse_domain, without_spaces
from solver import Domain, ModelError, Unsupported
from solver.model.shorthand import Symbols
from solver.model.terms import IDENTIFIER, NAME
from solver.specs.spelling import nearest

MAX_VARIABLES = 1_000_000
MAX_DISTINCT_VALUES = 50_000_000
# The format has no minus sign between words, and modelling tools put hyphens in symbols.
SYMBOL = rf"{IDENTIFIER}(?:-[A-Za-z0-9_]*)*"
_REFERENCE = re.compile(rf"({IDENTIFIER})((?:\[(?:-?\d{{1,9}}(?:\.\.-?\d{{1,9}})?)?\])*)", re.ASCII)


class Declarations:
    """`domains` has every variable by its full name, such as x[2][0], in the order of the file."""

    def __init__(self) -> None:
        self.domains: dict[str, Domain] = {}
        self._numbering = Symbols()
        # The number of each symbolic value.
        self.symbols = self._numbering.numbers
        self._shapes: dict[str, list[range]] = {}
        self._parsed: dict[tuple[str, bool], Domain] = {}
        self._cell_count = self._value_count = 0

    def declare(self, element: Element) -> None:
        is_array, name = element.tag == "array", element.attributes.get("id", "").strip()
        element.allow(["domain"] * is_array, ("type", "as", *("size", "startindex") * is_array))
        is_symbolic = element.keyword("type", ("integer", "symbolic")) == "symbolic"
        if not re.fullmatch(IDENTIFIER, name) or name in self._shapes:
            raise element.error(
                f"needs an id of its own, made of letters, digits and _, not {name!r}"
            )
        self._shapes[name] = self._shape(element) if is_array else []
        self._cell_count += math.prod(map(len, self._shapes[name]))
        if self._cell_count > MAX_VARIABLES:
            raise element.unsupported(f"more than the limit of {MAX_VARIABLES:,} variables")
        cells = list(_cells(name, self._shapes[name]))
        if "as" in element.attributes:
            if element.children or element.text.strip():
                raise element.error("has both as= and a domain of its own; remove one")
            self._copy(cells, name, element.attributes["as"].strip())
        elif element.children:
            self._declare_mixed(cells, element, is_symbolic)
        else:
            self.domains |= dict.fromkeys(cells, self._domain(element.text, is_symbolic))

    def expand(self, reference: str) -> list[str]:
        """The variables meant by x, x[1], x[] or x[0..2][]. Cells with no domain are left out."""
        if reference in self.domains:
            return [reference]
        cells = self.cells(reference)
        found = [cell for cell in cells if cell in self.domains]
        if not found and len(cells) == 1:
            raise Unsupported(f"{reference} has no domain")
        return found

    def numbered(self, text: str) -> str:
        """With numbers for the symbols that have hyphens, which an expression would take apart."""
        if "-" not in text or not self.symbols:
            return text
        return re.sub(
            SYMBOL, lambda w: str(self.symbols.get(w[0], w[0])) if "-" in w[0] else w[0], text
        )

    def are_distinct_variables(self, terms: Sequence[str]) -> bool:
        return len(set(terms)) == len(terms) and all(term in self.domains for term in terms)

    def has_any(self, identifiers: Iterable[str]) -> bool:
        return any(identifier in self._shapes for identifier in identifiers)

    def require_whole(self, text: str) -> None:
        """For a list whose positions matter, which `expand` would shift by leaving cells out."""
        for named in NAME.findall(text):
            for cell in self.cells(named) if "[" in named and named not in self.domains else ():
                if cell not in self.domains:
                    raise Unsupported(f"{named} includes {cell}, which has no domain; give it one")

    def rows(self, reference: str) -> list[list[str]]:
        """Of a reference with two ranges, such as x[][]."""
        name, indices = self._indices(reference)
        parts = re.findall(r"\[(.*?)\]", reference)
        spread = [
            span for span, part in zip(indices, parts, strict=True) if not part or ".." in part
        ]
        cells = list(_cells(name, indices))
        if len(spread) != 2 or not all(cell in self.domains for cell in cells):
            raise Unsupported(f"{reference} is not a matrix of variables")
        return [
            cells[start : start + len(spread[1])] for start in range(0, len(cells), len(spread[1]))
        ]

    def cells(self, reference: str) -> list[str]:
        """With those that have no domain."""
        return list(_cells(*self._indices(reference)))

    def _indices(self, reference: str) -> tuple[str, list[range]]:
        if not (match := _REFERENCE.fullmatch(reference)):
            raise Unsupported(f"expected a variable, not {reference[:40]!r}")
        name, parts = match[1], re.findall(r"\[(.*?)\]", match[2])
        if name not in self._shapes:
            raise ModelError(f"{name} is not declared; {nearest(name, self._shapes)}")
        if len(parts) != len(self._shapes[name]):
            raise ModelError(f"{reference}: {name} has {len(self._shapes[name])} dimensions")
        indices = []
        for part, whole in zip(parts, self._shapes[name], strict=True):
            low, _, high = part.partition("..")
            indices.append(range(int(low), int(high or low) + 1) if part else whole)
            if not indices[-1] or indices[-1][0] not in whole or indices[-1][-1] not in whole:
                raise ModelError(f"{reference} is outside the array")
        return name, indices

    def _shape(self, element: Element) -> list[range]:
        size = without_spaces(element.attributes.get("size", ""))
        start = element.number("startindex", 0)
        if not re.fullmatch(r"(\[[1-9][0-9]{0,17}\]){1,20}", size):
            raise element.error(f"needs a size such as [4][5], not {size[:40]!r}")
        return [range(start, start + int(length)) for length in re.findall(r"\d+", size)]

    def _copy(self, cells: list[str], name: str, original: str) -> None:
        if original == name or original not in self._shapes:
            raise Unsupported(f"as={original!r} must name an earlier declaration")
        if self._shapes[original] != self._shapes[name]:
            shared = {self.domains.get(cell) for cell in _cells(original, self._shapes[original])}
            if len(shared) > 1 or (domain := shared.pop()) is None:
                raise Unsupported(f"as={original!r} needs the same size, or one domain throughout")
            self.domains |= dict.fromkeys(cells, domain)
            return
        for cell in cells:
            if (source := original + cell.removeprefix(name)) in self.domains:
                self.domains[cell] = self.domains[source]

    def _declare_mixed(self, cells: list[str], element: Element, is_symbolic: bool) -> None:
        given: dict[str, Domain] = {}
        own, others = set(cells), None
        for child in element.children:
            child.allow((), ("for",))
            domain = self._domain(child.text, is_symbolic)
            for reference in child.attributes.get("for", "?").split():
                if reference.lower() == "others":
                    others = domain
                    continue
                for cell in self.cells(reference):
                    if cell not in own or cell in given:
                        raise child.error(f"{cell} is not in this array, or has a domain already")
                    given[cell] = domain
        self.domains |= {c: d for c in cells if (d := given.get(c, others)) is not None}

    def _domain(self, text: str, is_symbolic: bool) -> Domain:
        key = text.strip(), is_symbolic
        if key not in self._parsed:
            domain = self._parsed[key] = self._symbolic(text) if is_symbolic else parse_domain(text)
            self._value_count += 0 if domain.is_wide else len(domain)
            if self._value_count > MAX_DISTINCT_VALUES:
                raise Unsupported(
                    f"the domains are above the limit of {MAX_DISTINCT_VALUES:,} values"
                )
        return self._parsed[key]

    def _symbolic(self, text: str) -> Domain:
        if not (words := text.split()) or not all(re.fullmatch(SYMBOL, w) for w in words):
            raise ModelError("a symbolic domain needs names made of letters, digits, _ and -")
        return self._numbering.domain(words)


def _cells(name: str, indices: list[range]) -> Iterator[str]:
    for cell in itertools.product(*indices):
        yield name + "".join([f"[{index}]" for index in cell])
