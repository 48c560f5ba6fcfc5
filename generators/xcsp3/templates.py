"""<group> and <slide>: one constraint with parameters, and the arguments that fill them."""

import re
from collections.abc import Iterator
from dataclasses import replace

from generators.xcsp3.declarations import Declarations
from generators.xcsp3.elements import Element
from generators.xcsp3.terms import expand_list

_PARAMETER = re.compile(r"%(\d{1,9}|\.\.\.)")
_COMMA_SEPARATED = ("intension", "function", "condition")
MAX_FILLED_TEXT = 50_000_000


class Template:
    def __init__(self, element: Element) -> None:
        self._element = element
        texts = (part.text for part in (element, *element.children))
        parameters = {found for text in texts if "%" in text for found in _PARAMETER.findall(text)}
        self.takes_rest = "..." in parameters
        self.count = max((int(number) + 1 for number in parameters - {"..."}), default=0)
        # Looked for once, since a table's text may be large.
        self._is_open = ["%" in child.text for child in element.children]

    def fill(self, arguments: list[str], source: Element) -> Element:
        if len(arguments) < self.count or (len(arguments) > self.count and not self.takes_rest):
            refusal = source.error if len(arguments) < self.count else source.unsupported
            raise refusal(f"gives {len(arguments)} arguments for {self.count} parameters")
        children = [
            replace(child, text=self._filled(child, arguments, source)) if is_open else child
            for child, is_open in zip(self._element.children, self._is_open, strict=True)
        ]
        text = self._filled(self._element, arguments, source)
        return replace(self._element, text=text, children=children, line=source.line)

    def _filled(self, part: Element, arguments: list[str], source: Element) -> str:
        rest = ("," if part.tag in _COMMA_SEPARATED else " ").join(arguments[self.count :])
        if part.text.count("%") * max(map(len, [rest, *arguments])) > MAX_FILLED_TEXT:
            raise source.unsupported(f"fills the template to over {MAX_FILLED_TEXT:,} characters")
        return _PARAMETER.sub(lambda p: rest if p[1] == "..." else arguments[int(p[1])], part.text)


def _template_of(element: Element, others: str) -> Template:
    templates = [child for child in element.children if child.tag != others]
    if len(templates) != 1 or templates[0].tag in ("group", "slide", "block"):
        raise element.unsupported(f"needs one plain constraint beside its <{others}>")
    return Template(templates[0])


def group(element: Element, declared: Declarations) -> Iterator[Element]:
    element.allow({child.tag for child in element.children})
    template = _template_of(element, "args")
    for arguments in element.all("args"):
        arguments.allow()
        with arguments.blamed():
            terms = expand_list(arguments.text, declared)
        yield template.fill(terms, arguments)


def slide(element: Element, declared: Declarations) -> Iterator[Element]:
    element.allow({child.tag for child in element.children}, ["circular"])
    template, lists = _template_of(element, "list"), element.all("list")
    is_circular = element.keyword("circular", ("false", "true")) == "true"
    tracks = []
    for part in lists:
        part.allow((), ("offset", "collect"))
        width = part.number("collect", template.count if len(lists) == 1 else 1)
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
        window = [
            terms[(step * offset + place) % len(terms)]
            for terms, offset, width in tracks
            for place in range(width)
        ]
        yield template.fill(window, element)
