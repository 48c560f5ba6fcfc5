"""Reads XML into elements, and finds their lines. Entities cannot be declared, or expanded."""

import re
from collections.abc import Callable, Collection, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from itertools import count
from xml.etree import ElementTree
from xml.parsers import expat

from generators.text_files import line_at
from solver import InputError, ModelError, Unsupported
from solver.specs.spelling import nearest

MAX_NESTING = 100
MAX_ELEMENTS = 3_000_000
# Attributes that any element may have, and that do not change its meaning.
REMARKS = ("id", "note", "class")
Node = ElementTree.Element
_PROLOG = re.compile(r"(?:\s++|<\?.*?\?>|<!--.*?-->)*+", re.DOTALL)


class LineError(InputError):
    """Its place is a line, or a node of the document."""

    def __init__(self, place: int | Node, cause: str) -> None:
        super().__init__(cause)
        self.place = place


class UnsupportedLine(LineError):
    """What is there may be right, but is beyond us."""


def tag_of(node: Node) -> str:
    return node.tag.rpartition("}")[2].lower()


@dataclass(slots=True)
class Element:
    """A node as a reader sees it: `tag` and the attributes' names are in lower case."""

    written: str
    node: Node
    attributes: dict[str, str]
    text: str
    children: list["Element"]

    @classmethod
    def of(cls, node: Node, depth: int = 2) -> "Element":
        """With descendants down to this depth."""
        children = [cls.of(child, depth - 1) for child in node] if depth else []
        attributes = {name.lower(): value for name, value in node.items() if name[0] != "{"}
        text = "".join([node.text or "", *(child.tail or "" for child in node)])
        return cls(node.tag.rpartition("}")[2], node, attributes, text, children)

    @property
    def tag(self) -> str:
        return self.written.lower()

    def error(self, cause: str) -> LineError:
        return LineError(self.node, f"<{self.written}>: {cause}")

    def unsupported(self, cause: str) -> UnsupportedLine:
        return UnsupportedLine(self.node, f"<{self.written}>: {cause}")

    @contextmanager
    def blamed(self) -> Iterator[None]:
        """Gives this element's line to an error that has none."""
        try:
            yield
        except Unsupported as error:
            raise self.unsupported(str(error)) from None
        except ModelError as error:
            raise self.error(str(error)) from None

    def allow(self, children: Collection[str] = (), attributes: Collection[str] = ()) -> None:
        """Anything else could change the meaning, so it is refused rather than skipped."""
        for name in self.attributes:
            if name not in attributes and name not in REMARKS:
                raise self.unsupported(f"the attribute {name!r} is not supported")
        for child in self.children:
            if child.tag not in children:
                hint = f"; {nearest(child.tag, children)}" if children else ""
                raise child.unsupported(f"not supported in <{self.written}>{hint}")
        if self.children and self.text.strip():
            raise self.error(f"unexpected text {self.text.strip()[:30]!r}")

    def all(self, tag: str) -> list["Element"]:
        return [child for child in self.children if child.tag == tag]

    def number(self, attribute: str, default: int) -> int:
        text = self.attributes.get(attribute, str(default)).strip()
        if not re.fullmatch(r"[+-]?[0-9]{1,15}", text):
            raise self.error(f"{attribute} must be a whole number")
        return int(text)

    def keyword(self, attribute: str, choices: tuple[str, ...]) -> str:
        """The first choice is the default."""
        word = self.attributes.get(attribute, choices[0]).strip().lower()
        if word not in choices:
            raise self.unsupported(f'{attribute}="{self.attributes[attribute]}" is not supported')
        return word

    def flag(self, attribute: str, default: bool = False) -> bool:
        choices = ("true", "false") if default else ("false", "true")
        return self.keyword(attribute, choices) == "true"


class Document:
    def __init__(self, text: str) -> None:
        # The text is already decoded, so a declaration has nothing more to say.
        declaration = re.match(r"\s*(<\?xml\s.*?\?>)?", text, re.DOTALL | re.IGNORECASE)
        start = declaration.end() if declaration else 0
        self._text = "\n" * text.count("\n", 0, start) + text[start:]
        end = prolog.end() if (prolog := _PROLOG.match(self._text)) else 0
        if self._text[end : end + 9].upper() == "<!DOCTYPE":
            cause = "a DOCTYPE is refused, since XML entities are never expanded"
            raise LineError(line_at(self._text, end), cause)
        self._root: Node | None = None

    def root(self) -> Node:
        if self._text.count("<") > 2 * MAX_ELEMENTS:
            raise UnsupportedLine(1, f"more than the limit of {MAX_ELEMENTS:,} elements")
        try:
            self._root = ElementTree.fromstring(self._text)
        except ElementTree.ParseError as error:
            cause = f"not valid XML: {expat.ErrorString(error.code)}"
            raise LineError(error.position[0], cause) from None
        return self._root

    def tags(self) -> list[str]:
        """Each kind of element once, in order and in lower case, for a document of any size."""
        tags: dict[str, object] = {}
        self._walk(expat.ParserCreate(), tags.setdefault)
        return [tag.lower() for tag in tags]

    def line_of(self, place: int | Node) -> int:
        """The fast parser keeps no lines, so this parses again."""
        if isinstance(place, int):
            return place
        nodes = () if self._root is None else self._root.iter()
        wanted = next((number for number, node in enumerate(nodes) if node is place), 0)
        parser, numbers, line = expat.ParserCreate(), count(), 1

        def note(*_: object) -> None:
            nonlocal line
            if next(numbers) == wanted:
                line = parser.CurrentLineNumber
                raise StopIteration

        with suppress(StopIteration):
            self._walk(parser, note)
        return line

    def _walk(self, parser: expat.XMLParserType, on_start: Callable[..., object]) -> None:
        parser.StartElementHandler = on_start
        try:
            parser.Parse(self._text, True)
        except expat.ExpatError as error:
            cause = f"not valid XML: {expat.ErrorString(error.code)}"
            raise LineError(error.lineno, cause) from None
