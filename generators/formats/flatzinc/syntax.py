"""Reads FlatZinc, and the assignments that its solvers print."""

import re
from collections.abc import Callable
from dataclasses import dataclass, field
from itertools import islice
from pathlib import Path
from typing import Any, NamedTuple

from generators.formats.base import MAX_DIGITS
from generators.text_files import FileError, line_at
from solver.model.objective import Sense

_TOKEN = re.compile(
    r"""%[^\n]* | /\*.*?\*/ | ( [A-Za-z_]\w* | [-+]?0[xo][0-9a-fA-F]+
        | [-+]?\d+(?:\.\d+)?(?:[eE][-+]?\d+)? | "(?:[^"\\\n]|\\.)*" | \.\. | :: | \S )""",
    re.VERBOSE | re.DOTALL | re.ASCII,
)
_NUMBER = re.compile(r"[-+]?[0-9]")
_CONSTANTS = {"true": True, "false": False, "infinity": float("inf")}
_CLOSING = {"(": ")", "[": "]", "{": "}"}
Domain = range | frozenset[int]


@dataclass(eq=False, slots=True)
class Variable:
    name: str
    # bool, int, float or set. A set's domain has the numbers that it may hold.
    kind: str
    domain: Domain | None


class Constraint(NamedTuple):
    predicate: str
    # Numbers, sets, variables, and lists of those.
    arguments: list[Any]
    # The place of its first token.
    token: int


class Annotation(NamedTuple):
    name: str
    arguments: list[Any]


@dataclass
class Model:
    text: str
    variables: list[Variable] = field(default_factory=list)
    constraints: list[Constraint] = field(default_factory=list)
    # What each name stands for, and those that a solver must print.
    names: dict[str, Any] = field(default_factory=dict)
    outputs: list[str] = field(default_factory=list)
    # The indices that each printed array had in MiniZinc, and the solve item's annotations.
    shapes: dict[str, list[range]] = field(default_factory=dict)
    search: list[Any] = field(default_factory=list)
    sense: Sense | None = None
    objective: Any = None

    def line_of(self, token: int) -> int:
        tokens = (found for found in _TOKEN.finditer(self.text) if found[1])
        found = next(islice(tokens, token, None), None)
        return line_at(self.text, found.start() if found else len(self.text.rstrip()))


class _Mistake(Exception):
    pass


def read_model(text: str, path: Path) -> Model:
    """Raises FileError."""
    parser = _Parser(model := Model(text))
    try:
        parser.items()
    except (_Mistake, RecursionError) as error:
        cause = str(error) if isinstance(error, _Mistake) else "nested too deeply"
        raise FileError(cause, path, model.line_of(max(parser.place - 1, 0))) from None
    return model


def read_assignments(printed: str) -> dict[str, Any]:
    """Those that can be read. An array of any shape is a list."""
    values = {}
    for name, value in re.findall(r"(?m)(?:^|(?<=;))\s*(\w+)\s*=([^;=]*);", printed):
        listed = re.fullmatch(r"\s*array\dd\(.*?(\[.*\])\s*\)\s*", value, re.DOTALL)
        try:
            values[name] = _Parser(Model(listed[1] if listed else value)).expression()
        except (_Mistake, RecursionError):
            continue
    return values


class _Parser:
    def __init__(self, model: Model) -> None:
        self._model, self.place = model, 0
        self._tokens: list[str] = [*filter(None, _TOKEN.findall(model.text)), ""]

    def items(self) -> None:
        while not self._accept("solve"):
            if self._accept("predicate"):
                while self._take() != ";":
                    pass
                continue
            if self._accept("constraint"):
                self._constraint()
            else:
                self._declaration()
            self._expect(";")
        self._model.search = list(map(self._annotation_at, self._annotations()))
        if (goal := self._take()) != "satisfy":
            if goal not in ("minimize", "maximize"):
                raise _Mistake(f"expected satisfy, minimize or maximize, not {goal[:30]!r}")
            self._model.sense = "minimize" if goal == "minimize" else "maximize"
            self._model.objective = self.expression()
        self._expect(";")
        if self._tokens[self.place]:
            raise _Mistake(f"expected nothing after the solve item, not {self._take()[:30]!r}")

    def _take(self) -> str:
        if not (token := self._tokens[self.place]):
            raise _Mistake("the file ends before its solve item does; is it cut short?")
        self.place += 1
        return token

    def _accept(self, token: str) -> bool:
        is_there = self._tokens[self.place] == token
        self.place += is_there
        return is_there

    def _expect(self, token: str) -> None:
        if not self._accept(token):
            found = self._tokens[self.place] or self._take()
            raise _Mistake(f"expected {token!r}, not {found[:30]!r}")

    def _name(self) -> str:
        if not (name := self._take()).isidentifier():
            raise _Mistake(f"expected a name, not {name[:30]!r}")
        return name

    def _constraint(self) -> None:
        start, predicate = self.place, self._name()
        self._expect("(")
        self._model.constraints.append(Constraint(predicate, self._list(")"), start))
        self._annotations()

    def _declaration(self) -> None:
        start, size = self.place, None
        if self._accept("array"):
            self._expect("[")
            size = self.expression()
            self._expect("]")
            self._expect("of")
            if not isinstance(size, range) or size.stop - size.start > len(self._model.text) * 100:
                raise _Mistake("an array's indices must be a range such as 1..3")
        is_variable, (kind, domain) = self._accept("var"), self._type()
        self._expect(":")
        name, annotations = self._name(), self._annotations()
        if name in self._model.names:
            raise _Mistake(f"{name} is declared twice")
        if self._accept("="):
            value = self.expression()
            if (len(value) if isinstance(value, list) else None) != (
                size if size is None else len(size)
            ):
                raise _Mistake(f"the value of {name} does not have its declared size")
            self._confine(value, kind, domain if is_variable else None, start)
        elif not is_variable:
            raise _Mistake(f"{name} has no value")
        else:
            made = [Variable(f"{name}[{i}]", kind, domain) for i in size or ()]
            value = Variable(name, kind, domain) if size is None else made
            self._model.variables += [value] if isinstance(value, Variable) else made
        self._model.names[name] = value
        for place in annotations:
            if self._tokens[place] in ("output_var", "output_array"):
                self._add_output(name, self._annotation_at(place))
                break

    def _add_output(self, name: str, annotation: Any) -> None:
        self._model.outputs.append(name)
        match annotation:
            case Annotation(_, [list(shape)]) if all(type(axis) is range for axis in shape):
                self._model.shapes[name] = shape

    def _confine(self, value: Any, kind: str, domain: Domain | None, token: int) -> None:
        """A variable that is another's name may have a narrower domain."""
        if domain is not None and kind in ("int", "set"):
            predicate = "set_in" if kind == "int" else "set_subset"
            for member in value if isinstance(value, list) else [value]:
                self._model.constraints.append(Constraint(predicate, [member, domain], token))

    def _type(self) -> tuple[str, Domain | None]:
        if self._accept("set"):
            self._expect("of")
            return "set", self._type()[1]
        for kind in ("bool", "int", "float"):
            if self._accept(kind):
                return kind, range(2) if kind == "bool" else None
        if self._tokens[self.place].isidentifier():
            raise _Mistake(f"expected a declaration or a constraint, not {self._take()[:30]!r}")
        if isinstance(domain := self.expression(), range | frozenset):
            return "int", domain
        if isinstance(domain, tuple):
            return "float", None
        raise _Mistake("expected a type such as 1..9")

    def _annotations(self) -> list[int]:
        """Where each starts. Few are ever read."""
        places = []
        while self._accept("::"):
            places.append(self.place)
            self._take()
            closings = [")"] if self._accept("(") else []
            while closings:
                if (token := self._take()) in _CLOSING:
                    closings.append(_CLOSING[token])
                elif token in ")]};" and token != closings.pop():
                    raise _Mistake(f"an annotation's brackets do not match, at {token!r}")
        return places

    def _annotation_at(self, place: int) -> Any:
        """None for one that we cannot read, which is no fault of the file."""
        resumed, self.place = self.place, place
        try:
            return self._annotation()
        except _Mistake:
            return None
        finally:
            self.place = resumed

    def _annotation(self) -> Any:
        if self._accept("["):
            return self._list("]", self._annotation)
        token = self._tokens[self.place]
        if not token.isidentifier() or token in self._model.names or token in _CONSTANTS:
            return self.expression()
        self.place += 1
        return Annotation(token, self._list(")", self._annotation) if self._accept("(") else [])

    def _list(self, closing: str, read: Callable[[], Any] | None = None) -> list[Any]:
        members, read = [], read or self.expression
        while not self._accept(closing):
            members.append(read())
            if self._tokens[self.place] != closing:
                self._expect(",")
        return members

    def expression(self) -> Any:
        """A range of floats is a pair."""
        token = self._take()
        if token in self._model.names:
            return self._element(token) if self._accept("[") else self._model.names[token]
        if token == "[":
            return self._list("]")
        if token == "{":
            members = self._list("}")
            is_whole = all(isinstance(member, int) for member in members)
            return frozenset(members) if is_whole else tuple(members)
        if token.startswith('"') and len(token) > 1:
            return token
        low = self._number(token)
        if not self._accept(".."):
            return low
        high = self._number(self._take())
        return range(low, high + 1) if type(low) is type(high) is int else (low, high)

    def _element(self, name: str) -> Any:
        array, index = self._model.names[name], self.expression()
        self._expect("]")
        if not (isinstance(array, list) and isinstance(index, int) and 1 <= index <= len(array)):
            raise _Mistake(f"{name} has no such element")
        return array[index - 1]

    def _number(self, token: str) -> Any:
        if token in _CONSTANTS:
            return _CONSTANTS[token]
        if token == "-":
            return -self._number(self._take())
        if not _NUMBER.match(token):
            is_name = token.isidentifier()
            raise _Mistake(f"{token[:60]} is not declared" if is_name else f"unexpected {token!r}")
        if len(token) > MAX_DIGITS:
            raise _Mistake(f"a number has over {MAX_DIGITS:,} digits")
        kinds: tuple[Callable[[str], Any], ...] = (int, lambda text: int(text, 0), float)
        for kind in kinds:
            try:
                return kind(token)
            except ValueError:
                continue
        raise _Mistake(f"{token[:30]!r} is not a number")
