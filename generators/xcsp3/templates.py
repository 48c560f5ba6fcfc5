"""<group> and <slide>: one constraint with parameters, and the arguments that fill them."""

import re
from collections.abc import Iterator
from dataclasses import replace

from generators.xcsp3.declarations import Declarations
from generators.xcsp3.elements import Element, Node, tag_of
from generators.xcsp3.terms import expand_list, identifiers_in

_PARAMETER = re.compile(r"%(\d{1,9}|\.\.\.)")
_COMMA_SEPARATED = ("intension", "function", "condition")
MAX_FILLED_TEXT = 50_000_000


class Template:
    """The one child of a node that is not among its `others`."""

    def __init__(self, owner: Node, others: str) -> None:
        found = [child for child in owner if child.tag != others and tag_of(child) != others]
        if len(found) != 1 or tag_of(found[0]) in ("group", "slide", "block"):
            raise Element.of(owner, 0).unsupported(
                f"needs one plain constraint beside its <{others}>"
            )
        self.element = element = Element.of(found[0])
        texts = [part.text for part in (element, *element.children)]
        parameters = {found for text in texts if "%" in text for found in _PARAMETER.findall(text)}
        self.takes_rest = "..." in parameters
        self.count = max((int(number) + 1 for number in parameters - {"..."}), default=0)
        self.identifiers = set().union(*(identifiers_in(t) for t in texts if _may_name(t)))
        # Looked for once, since a table's text may be large.
        self._is_open = ["%" in child.text for child in element.children]

    def fill(self, arguments: list[str], source: Element) -> Element:
        if len(arguments) < self.count or (len(arguments) > self.count and not self.takes_rest):
            refusal = source.error if len(arguments) < self.count else source.unsupported
            raise refusal(f"gives {len(arguments)} arguments for {self.count} parameters")
        children = [
            replace(child, text=self._filled(child, arguments, source)) if is_open else child
            for child, is_open in zip(self.element.children, self._is_open, strict=True)
        ]
        text = self._filled(self.element, arguments, source)
        return replace(self.element, text=text, children=children, node=source.node)

    def _filled(self, part: Element, arguments: list[str], source: Element) -> str:
        rest = ("," if part.tag in _COMMA_SEPARATED else " ").join(arguments[self.count :])
        if part.text.count("%") * max(map(len, [rest, *arguments])) > MAX_FILLED_TEXT:
            raise source.unsupported(f"fills the template to over {MAX_FILLED_TEXT:,} characters")
        return _PARAMETER.sub(lambda p: rest if p[1] == "..." else arguments[int(p[1])], part.text)


def _may_name(text: str) -> bool:
    """Quickly false for a table of numbers."""
    return text.lower() != text.upper() or "_" in text


def windows(element: Element, parameters: int, declared: Declarations) -> Iterator[list[str]]:
    """The arguments for each step of a <slide>."""
    element.allow({child.tag for child in element.children}, ["circular"])
    lists, is_circular, tracks = element.all("list"), element.flag("circular"), []
    for part in lists:
        part.allow((), ("offset", "collect"))
        width = part.number("collect", parameters if len(lists) == 1 else 1)
        with part.blamed():
            tracks.append((expand_list(part.text, declared), part.number("offset", 1), width))
    if not tracks or not all(
        terms and offset > 0 and 0 < width < 10**6 for terms, offset, width in tracks
    ):
        raise element.error("needs a list of variables, and an offset and collect above 0")
    leading, stride, span = tracks[0]
    for step in range(len(range(0, len(leading) - (0 if is_circular else span - 1), stride))):
        if not is_circular and any(
            step * offset + width > len(terms) for terms, offset, width in tracks
        ):
            raise element.unsupported("a later list ends before the first")
        yield [
            terms[(step * offset + place) % len(terms)]
            for terms, offset, width in tracks
            for place in range(width)
        ]
