"""Restates expressions: a small one is left whole, and a large one becomes sums."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from functools import cache
from itertools import pairwise, product, zip_longest

from solver.decomposition.intervals import is_total
from solver.decomposition.narrowing import narrowed_domains
from solver.decomposition.variables import Renumbering, Variables
from solver.model import Domain, Expression, Objective, Problem, Sum
from solver.model.domain import WIDE
from solver.model.expression import Call, Node, evaluate, is_truth_value, spelled
from solver.model.forms import Form, form_of, is_comparison
from solver.model.integers import LARGEST_VALUE
from solver.model.terms import COMPARISONS, Condition, Term, call, parsed, position_of

# Up to this many tuples, an expression is cheap to enumerate and to keep arc consistent.
SMALL_PRODUCT = 20_000


class Builder(Variables):
    def __init__(self, original: Problem) -> None:
        super().__init__(original.layout)
        self._standing_for: dict[str, Form] = {}
        self._values_taken = cache(_values_taken)
        domains = narrowed_domains(original)
        self.split = {index for index, domain in enumerate(domains) if domain.is_wide}
        self.originals: list[Term] = []
        descending = _better_when_large(original, self.split)
        for index, (variable, domain) in enumerate(zip(original.variables, domains, strict=True)):
            if domain.is_wide:
                self.originals.append(self._split(domain, -1 if index in descending else 1))
            else:
                self.originals.append(f"%{self.new_variable(domain, variable.name)}")

    def _split(self, domain: Domain, step: int) -> Term:
        term = self.new_between(domain.low, domain.high, step).term()
        for (_, below), (above, _) in pairwise(domain.ranges):
            self.sum([term], [1], Condition("outside", (below + 1, above - 1)))
        return term

    def require(self, text: Term) -> None:
        text = str(text)
        node = None if self.combinations(text) <= SMALL_PRODUCT else parsed(text).root
        if not isinstance(node, Call):
            self.add_expression(text)
        elif node.operator == "and":
            for operand in node.operands:
                self.require(spelled(operand))
        elif is_comparison(node):
            form = self._form(Call("sub", node.operands))
            self.add(form.compared(node.operator), form.variables)
        elif node.operator in ("or", "imp"):
            self.require_any(map(spelled, _alternatives(node)))
        elif node.operator in ("not", "iff", "xor", "in", "notin"):
            self.require_any([text])
        else:
            self.add_expression(text)

    def require_any(self, tests: Iterable[Term]) -> None:
        self.sum([self.truth(test) for test in tests], None, Condition("ge", (1,)))

    def sum(self, terms: Sequence[Term], factors: Sequence[Term] | None, test: Condition) -> None:
        total = self.weighted(terms, factors)
        is_fixed = all(isinstance(operand, int) for operand in test.operands)
        if test.operator in ("within", "outside") and is_fixed:
            ends = (end - total.constant for end in test.operands)
            low, high = (max(-LARGEST_VALUE, min(end, LARGEST_VALUE)) for end in ends)
            relation = Sum(total.coefficients.values(), low, high, test.operator == "within")
            self.add(relation, total.variables)
        elif test.operator not in COMPARISONS:
            self.require(test.on(self.single(total.term())))
        else:
            form = Form.total([(total, 1), (self.form(test.operands[0]), -1)])
            self.add(form.compared(test.operator), form.variables)

    def weighted(self, terms: Sequence[Term], factors: Sequence[Term] | None) -> Form:
        pairs = zip(terms, [1] * len(terms) if factors is None else factors, strict=True)
        return Form.total(
            (self.form(term), factor)
            if isinstance(factor, int)
            else (self.form(f"mul({term},{factor})"), 1)
            for term, factor in pairs
        )

    def form(self, term: Term) -> Form:
        """Also requires that the term is defined."""
        if (variable := position_of(term)) is not None:
            return Form({variable: 1})
        return self._form(parsed(term).root) if isinstance(term, str) else Form({}, term)

    def linear(self, term: Term) -> Term:
        return term if position_of(term) is not None else self.form(term).term()

    def single(self, term: Term) -> Term:
        """A constant or one variable, unless it is too wide for that."""
        variable = None if isinstance(term, int) else self.variable(term)
        return term if variable is None else f"%{variable}"

    def variable(self, term: Term, among: Iterable[int] | None = None) -> int | None:
        """None if it is too wide. A wide term can be confined to the values that it is `among`."""
        if (variable := position_of(term)) is not None:
            return variable
        if (key := f"={term}") not in self._standing_for:
            low, high = self.bounds(term)
            if high - low >= WIDE:
                return None if among is None else self.copy_of(term, Domain(among))
            self._standing_for[key] = Form({self.copy_of(term, self._range(low, high)): 1})
        return self._standing_for[key].variables[0]

    def copy_of(self, term: Term, domain: Domain) -> int:
        variable = self.new_variable(domain)
        self.require(f"eq({term},%{variable})")
        return variable

    def distinct_variables(self, variables: Iterable[int]) -> list[int]:
        """With a copy for each that is repeated."""
        scope: dict[int, None] = {}
        for v in variables:
            scope[self.copy_of(f"%{v}", self.domain(v)) if v in scope else v] = None
        return list(scope)

    def extreme(self, operator: str, terms: Sequence[Term]) -> Term:
        """The `max` or `min` of linear terms."""
        best = self.new_between(*self.bounds(call(operator, *terms))).term()
        inside, reached = ("le", "ge") if operator == "max" else ("ge", "le")
        for term in terms:
            self.sum([term], None, Condition(inside, (best,)))
        self.require_any(f"{reached}({term},{best})" for term in terms)
        return best

    def truth(self, test: Term) -> Term:
        """A linear term that is 1 where the test holds, and otherwise 0."""
        if not isinstance(test, str):
            return int(bool(test))
        return self._truth(parsed(test).root).term()

    def _form(self, node: Node) -> Form:
        return form_of(node, self._define)

    def _define(self, node: Call) -> Form:
        if is_truth_value(node):
            return self._truth(node)
        if (text := spelled(node)) not in self._standing_for:
            is_small = self.combinations(text) <= SMALL_PRODUCT
            self._standing_for[text] = self._listed(text) if is_small else self._large(node, text)
        return self._standing_for[text]

    def _listed(self, text: str) -> Form:
        local = Renumbering()
        domain = self._values_taken(parsed(local(text)), self.problem.domains_of(local.scope))
        variable = self.new_variable(domain)
        self.add_expression(f"eq({text},%{variable})")
        return Form({variable: 1})

    def _large(self, node: Call, text: str) -> Form:
        name, operands = node
        if name == "if" and is_total(node):
            test, then, other = self._truth(operands[0]), *map(self._form, operands[1:])
            return self._choice(test.term(), then.term(), other.term())
        if name != "if":
            parts = [self._form(operand).term() for operand in operands]
            if name in ("abs", "dist"):
                gap = parts[0] if name == "abs" else call("sub", *parts)
                name, parts = "max", [gap, f"neg({gap})"]
            if name in ("min", "max"):
                return self.form(self.extreme(name, parts))
            if name in ("div", "mod") and self._is_plain_division(*parts):
                return self._division(*parts)[name == "mod"]
            switches = [part for part in parts if self.bounds(part) == (0, 1)]
            if name == "mul" and len(parts) == 2 and switches:
                return self._choice(switches[0], parts[parts[0] == switches[0]], 0)
            text = call(name, *map(self.single, parts))
        result = self.new_between(*self.bounds(text))
        self.add_expression(f"eq({text},{result.term()})")
        return result

    def _is_plain_division(self, dividend: Term, divisor: Term) -> bool:
        (low, high), (least, most) = self.bounds(dividend), self.bounds(divisor)
        return low >= 0 and high - low >= WIDE and 0 < least == most

    def _division(self, dividend: Term, divisor: Term) -> tuple[Form, Form]:
        """The quotient and the remainder."""
        (low, high), (size, _) = self.bounds(dividend), self.bounds(divisor)
        whole, rest = self.new_between(low // size, high // size), self.new_between(0, size - 1)
        self.sum([whole.term(), rest.term()], [size, 1], Condition("eq", (dividend,)))
        return whole, rest

    def _choice(self, switch: Term, then: Term, other: Term) -> Form:
        """Four sums, each of which is slack unless the switch chooses its branch."""
        result = self.new_between(*self.bounds(f"if({switch},{then},{other})"))
        for branch, is_off in ((then, f"sub(1,{switch})"), (other, switch)):
            gap = f"sub({result.term()},{branch})"
            for operator, slack in zip(("ge", "le"), self.bounds(gap), strict=True):
                self.sum([gap, is_off], [1, -slack], Condition(operator, (0,)))
        return result

    def _truth(self, node: Node) -> Form:
        if not is_truth_value(node):
            if not isinstance(node, Call) and self.bounds(spelled(node)) == (0, 1):
                return self._form(node)
            node = Call("ne", (node, 0))
        assert isinstance(node, Call)
        if node.operator == "not":
            return Form.total([(Form({}, 1), 1), (self._truth(node.operands[0]), -1)])
        if (text := spelled(node)) not in self._standing_for:
            form = None if self.combinations(text) <= SMALL_PRODUCT else self._large_truth(node)
            if form is None:
                form = self.new_between(0, 1)
                self.add_expression(f"eq({text},{form.term()})")
            self._standing_for[text] = form
        return self._standing_for[text]

    def _large_truth(self, node: Call) -> Form | None:
        name, operands = node
        if name in ("and", "or", "imp"):
            parts = operands if name == "and" else _alternatives(node)
            false = Form.total((self._truth(part), -1) for part in parts)
            return self._is_at_most(false, -len(parts) if name == "and" else -1)
        if name in ("iff", "xor"):
            truths = call(name, *(self._truth(operand).term() for operand in operands))
            return self.form(truths) if self.combinations(truths) <= SMALL_PRODUCT else None
        if not all(map(is_total, operands)):
            return None
        if name in ("in", "notin") and len(operands) > 1:
            member = Call("or", tuple(Call("eq", (operands[0], o)) for o in operands[1:]))
            return self._truth(member if name == "in" else Call("not", (member,)))
        if not is_comparison(node):
            return None
        if name in ("eq", "ne"):
            same = Call("and", (Call("le", operands), Call("ge", operands)))
            return self._truth(same if name == "eq" else Call("not", (same,)))
        gap = self._form(Call("sub", operands if name in ("lt", "le") else operands[::-1]))
        return self._is_at_most(gap, -1 if name in ("lt", "gt") else 0)

    def _is_at_most(self, form: Form, limit: int) -> Form:
        low, high = self.bounds(form.term())
        if high <= limit or low > limit:
            return Form({}, int(high <= limit))
        switch = self.new_between(0, 1)
        for factor, operator, end in ((high - limit, "le", high), (limit + 1 - low, "gt", limit)):
            relaxed = Form.total([(form, 1), (switch, factor)])
            self.add(relaxed.compared(operator, end), relaxed.variables)
        return switch


def _better_when_large(problem: Problem, wide: set[int]) -> set[int]:
    """Values are tried in order, so an optimum at the far end would be reached one by one."""
    if not problem.objective or not wide:
        return set()
    sign = 1 if problem.objective.sense == "maximize" else -1
    slopes = _slopes(problem.objective, problem.objective_scope)
    return {variable for variable in wide if sign * slopes.get(variable, 1) > 0}


def _slopes(objective: Objective, scope: Sequence[int]) -> dict[int, int]:
    """Of the variables that its terms are linear in."""
    slopes: dict[int, int] = defaultdict(int)
    for term, factor in zip_longest(objective.terms, objective.coefficients, fillvalue=1):
        if isinstance(term, str) and isinstance(factor, int):
            form = form_of(parsed(term).root, lambda _: Form({}))
            for position, coefficient in form.coefficients.items():
                slopes[scope[position]] += factor * coefficient
    return slopes


def _alternatives(node: Call) -> Sequence[Node]:
    """Of an `or` or an `imp`."""
    first, *rest = node.operands
    return node.operands if node.operator == "or" else [Call("not", (first,)), *rest]


def _values_taken(expression: Expression, domains: tuple[Domain, ...]) -> Domain:
    expression.validate(domains)
    tuples = product(*(domain.values.tolist() for domain in domains))
    return Domain({int(v) for t in tuples if (v := evaluate(expression.root, t)) is not None})
