"""Reads constraints, and makes the problem once all are known.

Large files have a great many constraints that differ only in their variables. So each text is split
into its names and the rest, and only the first constraint of each such shape is really read.
"""

import math
from collections.abc import Hashable, Sequence
from dataclasses import dataclass, replace
from functools import cache, partial
from itertools import chain
from operator import attrgetter

from generators.xcsp3 import kinds  # noqa: F401
from generators.xcsp3.declarations import Declarations
from generators.xcsp3.elements import MAX_NESTING, REMARKS, Element, Node, tag_of
from generators.xcsp3.parts import Parts
from generators.xcsp3.registry import READERS
from generators.xcsp3.templates import Template, windows
from generators.xcsp3.terms import expand_list, identifiers_in
from solver import Expression, Problem, Unsupported
from solver.decomposition.builder import SMALL_PRODUCT
from solver.model import Constraint, Objective, Relation
from solver.model.forms import as_sum
from solver.model.terms import COMPARISONS
from solver.model.whole import Global

MAX_SCOPES = 20_000_000
# A longer text is seldom repeated, and is not worth splitting.
_LONGEST_SHAPE = 20_000
# A variable of one of these names could be taken for a word of the format.
_WORDS = {*COMPARISONS, "in", "notin"}


@dataclass(slots=True)
class _Shape:
    relation: Relation
    group: str
    is_reusable: bool
    needs_whole_lists: bool
    # Where its scope's variables stand among those of its text, unless they are just those.
    places: list[int] | None = None

    def scope_among(self, named: tuple[int, ...]) -> tuple[int, ...]:
        return named if self.places is None else tuple([named[place] for place in self.places])


_new_constraint = partial(tuple.__new__, Constraint)


class Assembly:
    def __init__(self, declared: Declarations) -> None:
        self.declared = declared
        self._indices = {name: index for index, name in enumerate(declared.domains)}
        self._domains, self._domain_or = list(declared.domains.values()), declared.domains.get
        self._constraints: list[Constraint] = []
        # By the text without its variables; and once validated, by the text with their domains.
        self._shapes: dict[Hashable, _Shape] = {}
        self._fitted: dict[Hashable, _Shape] = {}
        self._may_reuse = not any(
            name.lower() in _WORDS for name in declared.domains if len(name) < 6
        )
        self._as_sum = cache(lambda expression, arity: as_sum(expression.root, arity))
        self._expanded = 0

    def add_all(self, section: Node, depth: int = 0) -> None:
        """The children of <constraints> or of a <block>."""
        element = Element.of(section, 0)
        element.allow()
        if element.text.strip():
            raise element.error(f"unexpected text {element.text.strip()[:30]!r}")
        if depth > MAX_NESTING:
            raise element.unsupported(f"nested more than the limit of {MAX_NESTING} deep")
        for node in section:
            if (tag := node.tag) == "intension" and not (len(node) or node.keys()):
                self._add(node, tag, node.text or "")
            elif (tag := tag_of(node)) == "block":
                self.add_all(node, depth + 1)
            elif tag in ("group", "slide"):
                self._add_templated(node, tag)
            else:
                self._add(node, *_outline(node))

    def _add_templated(self, node: Node, tag: str) -> None:
        template = Template(node, "args" if tag == "group" else "list")
        _require_supported(template.element)
        if tag == "slide":
            with (element := Element.of(node)).blamed():
                for window in windows(element, template.count, self.declared):
                    self._count(len(window))
                    self._add(node, template, " ".join(window))
            return
        Element.of(node, 0).allow()
        for child in node:
            if child is template.element.node:
                continue
            if len(child) or child.keys():
                Element.of(child).allow()
            text = child.text or ""
            if "[]" not in text and ".." not in text:
                self._add(child, template, text)
                continue
            with Element.of(child, 0).blamed():
                self._count(len(arguments := expand_list(text, self.declared)))
            if self._add(child, template, " ".join(arguments)).needs_whole_lists:
                with Element.of(child, 0).blamed():
                    self.declared.require_whole(text)

    def _add(self, node: Node, head: Hashable, text: str) -> _Shape:
        """`text` is all of a constraint's text, or the arguments for the template `head`."""
        shape: _Shape | None
        if len(text) > _LONGEST_SHAPE:
            shape, scope = self._read(node, head, text)
            self._constraints.append(
                Constraint(self._fit(shape, scope, node).relation, scope, shape.group)
            )
            return shape
        words = (
            text.replace("(", "( ").replace(")", " )").replace(",", " , ") if "(" in text else text
        ).split()
        indices = self._indices
        scope = tuple([indices[word] for word in words if word in indices])
        repeats = tuple(map(scope.index, scope)) if len(set(scope)) < len(scope) else None
        key = head, repeats, *map(self._domain_or, words, words)
        if not (shape := self._fitted.get(key)):
            outline = head, repeats, *[None if word in indices else word for word in words]
            if shape := self._shapes.get(outline):
                shape = self._fit(shape, shape.scope_among(scope), node)
            else:
                shape, own = self._learn(node, head, text, words, outline)
                shape = self._fit(shape, own, node)
                if not shape.is_reusable:
                    self._constraints.append(Constraint(shape.relation, own, shape.group))
                    return shape
            self._fitted[key] = shape
        if shape.places is not None:
            scope = shape.scope_among(scope)
        self._constraints.append(_new_constraint((shape.relation, scope, shape.group)))
        return shape

    def _learn(
        self, node: Node, head: Hashable, text: str, words: list[str], key: Hashable
    ) -> tuple[_Shape, tuple[int, ...]]:
        shape, scope = self._read(node, head, text)
        named = [self._indices[word] for word in words if word in self._indices]
        # A variable within another word, or in the template, would not change with the rest.
        others = identifiers_in(" ".join(word for word in words if word not in self._indices))
        others |= head.identifiers if isinstance(head, Template) else set()
        shape.is_reusable &= self._may_reuse and not self.declared.has_any(others)
        if shape.is_reusable:
            places = {index: place for place, index in reversed(list(enumerate(named)))}
            shape.places = None if list(scope) == named else [places[index] for index in scope]
            self._shapes[key] = shape
        return shape, scope

    def _read(self, node: Node, head: Hashable, text: str) -> tuple[_Shape, tuple[int, ...]]:
        element = Element.of(node, 0 if isinstance(head, Template) else 2)
        if isinstance(head, Template):
            with element.blamed():
                element = head.fill(expand_list(text, self.declared), element)
        _require_supported(element)
        reader, parts = READERS[element.tag], Parts(element, self.declared)
        element.allow(reader.children, reader.attributes)
        for child in element.children:
            child.allow((), reader.children[child.tag])
        with element.blamed():
            stated = reader.read(parts)
            if isinstance(stated, Global):
                stated = stated.bound(self._indices, self.declared.symbols)
            relation, names = stated
            self._count(len(names))
            shape = _Shape(relation, element.tag, parts.is_reusable, parts.needs_whole_lists)
            return shape, self._scope(names)

    def _count(self, members: int) -> None:
        """Of compact lists and slides, which a short file can make as large as it likes."""
        self._expanded += members
        if self._expanded > MAX_SCOPES:
            raise Unsupported(f"the scopes are above the limit of {MAX_SCOPES:,} variables in all")

    def _scope(self, names: Sequence[str]) -> tuple[int, ...]:
        for name in (name for name in names if name not in self._indices):
            self.declared.expand(name)
            raise Unsupported(f"expected one variable, not {name}")
        return tuple(map(self._indices.__getitem__, names))

    def _fit(self, shape: _Shape, scope: tuple[int, ...], node: Node) -> _Shape:
        """Validates it on these variables' domains."""
        relation, domains = shape.relation, [self._domains[index] for index in scope]
        with Element.of(node, 0).blamed():
            if isinstance(relation, Expression) and math.prod(map(len, domains)) > SMALL_PRODUCT:
                relation = self._as_sum(relation, len(domains)) or relation
            relation.validate(domains)
        return shape if relation is shape.relation else replace(shape, relation=relation)

    def problem(self, objective: Objective | None) -> Problem:
        """As in the format's own tools, a variable that nothing uses is not part of the problem."""
        names: list[str] = []
        if objective:
            objective, names = objective.bound(self._indices, self.declared.symbols)
        used = set(self._scope(names))
        used.update(chain.from_iterable(map(attrgetter("scope"), self._constraints)))
        problem, renumbered, constraints = Problem(), {}, self._constraints
        for index, (name, domain) in enumerate(self.declared.domains.items()):
            if index in used:
                renumbered[index] = problem.add_variable(name, domain)
        if len(used) < len(self._domains):
            new = renumbered.__getitem__
            constraints = [_new_constraint((r, tuple(map(new, s)), g)) for r, s, g in constraints]
        problem.add_validated(constraints)
        if objective:
            problem.set_objective(objective, names)
        return problem


def _outline(node: Node) -> tuple[Hashable, str]:
    """Its tags and attributes, and its text."""
    head: list[Hashable] = []
    texts: list[str] = []
    for part in node.iter():
        head += (part.tag, len(part))
        if part.keys():
            head += (item for item in part.items() if item[0] not in REMARKS)
        texts.append(part.text or "")
        if part.tail and not part.tail.isspace() and part is not node:
            head.append(part.tail)
    return tuple(head), " \0 ".join(texts)


def _require_supported(element: Element) -> None:
    if element.tag not in READERS:
        raise element.unsupported("not supported; it is not among the constraints of XCSP3-core")
