"""Reads XML into elements that know their lines. Entities are never declared, so never expanded."""

from collections.abc import Collection, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from xml.parsers import expat

from solver import InputError, ModelError, Unsupported
from solver.specs.spelling import nearest

MAX_NESTING = 100
MAX_ELEMENTS = 3_000_000
# Attributes that any element may have, and that do not change its meaning.
REMARKS = ("id", "note", "class")


class LineError(InputError):
    def __init__(self, line: int, cause: str) -> None:
        super().__init__(cause)
        self.line = line


class UnsupportedLine(LineError):
    """What is there may be right, but is beyond us."""


@dataclass(slots=True)
class Element:
    """`tag` and the attributes' names are in lower case; `written` is the tag as in the file."""

    written: str
    line: int
    attributes: dict[str, str]
    text: str = ""
    children: list["Element"] = field(default_factory=list)

    @property
    def tag(self) -> str:
        return self.written.lower()

    def error(self, cause: str) -> LineError:
        return LineError(self.line, f"<{self.written}>: {cause}")

    def unsupported(self, cause: str) -> UnsupportedLine:
        return UnsupportedLine(self.line, f"<{self.written}>: {cause}")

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
            if (
                name not in attributes
                and name not in REMARKS
                and not name.startswith(("xmlns", "xsi:"))
            ):
                raise self.unsupported(f"the attribute {name!r} is not supported")
        for child in self.children:
            if child.tag not in children:
                hint = f"; {nearest(child.tag, children)}" if children else ""
                raise child.unsupported(f"not supported in <{self.written}>{hint}")
        if self.children and self.text.strip():
            raise self.error(f"unexpected text {self.text.strip()[:30]!r}")

    def all(self, tag: str) -> list["Element"]:
        return [child for child in self.children if child.tag == tag]

    def optional(self, tag: str, attributes: Collection[str] = ()) -> "Element | None":
        """A child that holds only text."""
        found = self.all(tag)
        if len(found) > 1:
            raise found[1].unsupported(f"only one is supported in <{self.written}>")
        for child in found:
            child.allow((), attributes)
        return found[0] if found else None

    def required(self, tag: str, attributes: Collection[str] = ()) -> "Element":
        if child := self.optional(tag, attributes):
            return child
        raise self.error(f"needs a <{tag}>")

    def number(self, attribute: str, default: int) -> int:
        try:
            return int(self.attributes.get(attribute, default))
        except ValueError:
            raise self.error(f"{attribute} must be a whole number") from None

    def keyword(self, attribute: str, choices: tuple[str, ...]) -> str:
        """The first choice is the default."""
        word = self.attributes.get(attribute, choices[0]).strip().lower()
        if word not in choices:
            raise self.unsupported(f'{attribute}="{self.attributes[attribute]}" is not supported')
        return word


class _Walker:
    """Goes through a document, and so checks that it is well-formed."""

    def __init__(self) -> None:
        self.parser = expat.ParserCreate()
        self.parser.StartDoctypeDeclHandler = self._refuse_doctype
        self._skipped = 0

    def line(self) -> int:
        return self.parser.CurrentLineNumber + self._skipped

    def walk(self, text: str) -> None:
        body = text.lstrip()
        self._skipped = text.count("\n", 0, len(text) - len(body))
        if body[:6].lower() == "<?xml ":
            # The text is already decoded, so the declaration has nothing more to say.
            declaration, _, rest = body.partition("?>")
            body = "\n" * declaration.count("\n") + rest
        try:
            for start in range(0, len(body), 1 << 20):
                self.parser.Parse(body[start : start + (1 << 20)], False)
            self.parser.Parse("", True)
        except expat.ExpatError as error:
            cause = f"not valid XML: {expat.ErrorString(error.code)}"
            raise LineError(self.line(), cause) from None

    def _refuse_doctype(self, *_: object) -> None:
        raise LineError(self.line(), "a DOCTYPE is refused, since XML entities are never expanded")


class _Builder(_Walker):
    def __init__(self) -> None:
        super().__init__()
        self.parser.buffer_text = True
        self.parser.StartElementHandler, self.parser.EndElementHandler = self._start, self._end
        self.parser.CharacterDataHandler = lambda text: self._open[-1][1].append(text)
        self.document, self._count = Element("", 0, {}), 0
        self._open: list[tuple[Element, list[str]]] = [(self.document, [])]

    def _start(self, tag: str, attributes: dict[str, str]) -> None:
        self._count += 1
        if len(self._open) > MAX_NESTING:
            raise UnsupportedLine(self.line(), f"nested more than the limit of {MAX_NESTING} deep")
        if self._count > MAX_ELEMENTS:
            raise UnsupportedLine(self.line(), f"more than the limit of {MAX_ELEMENTS:,} elements")
        element = Element(tag, self.line(), {name.lower(): v for name, v in attributes.items()})
        self._open[-1][0].children.append(element)
        self._open.append((element, []))

    def _end(self, _: str) -> None:
        element, pieces = self._open.pop()
        element.text = "".join(pieces)


def parse_xml(text: str) -> Element:
    builder = _Builder()
    builder.walk(text)
    return builder.document.children[0]


def tags_in(text: str) -> list[str]:
    """Each kind of element once, in order and in lower case, for a document of any size."""
    walker, tags = _Walker(), dict[str, object]()
    walker.parser.StartElementHandler = tags.setdefault
    walker.walk(text)
    return [tag.lower() for tag in tags]
