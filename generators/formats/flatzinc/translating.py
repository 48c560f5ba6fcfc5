"""A FlatZinc model as a problem of ours."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

from generators.formats.flatzinc.builtins import expression_for
from generators.formats.flatzinc.encoding import Encoding
from generators.formats.flatzinc.printing import outputs_of
from generators.formats.flatzinc.syntax import Annotation, Model, Variable, read_model
from generators.formats.flatzinc.whole import RULES, Rule
from generators.text_files import FileError
from solver import Problem, Unsupported
from solver.garbage import collection_paused
from solver.model.phases import First, Phase, Pick

# Any other choice of a variable goes by the size of its domain, and any other value is the least.
_PICKS: dict[str, Pick] = {
    **{"input_order": "in_order", "anti_first_fail": "most_values"},
    **{"smallest": "lowest_bound", "largest": "highest_bound"},
}
_FIRSTS: dict[str, First] = {
    **dict.fromkeys(("indomain_max", "outdomain_min"), "largest"),
    **dict.fromkeys(("indomain_median", "indomain_middle"), "median"),
    **dict.fromkeys(("indomain_split", "indomain_interval"), "lower_half"),
    "indomain_reverse_split": "upper_half",
}
_ILL_FITTING = (TypeError, ValueError, LookupError, AttributeError)


def translate(text: str, path: Path, family: str) -> Problem:
    """Raises FileError and Unsupported."""
    with collection_paused():
        model, problem = read_model(text, path), Problem({"family": family})
        code = Encoding(model, problem)
        for predicate, arguments, token in code.constraints:
            try:
                code.require(_rule_for(predicate, len(arguments))(code, *arguments))
            except (Unsupported, OverflowError) as cause:
                raise Unsupported(f"{predicate} on line {model.line_of(token)}: {cause}") from None
            except _ILL_FITTING:
                fault = f"these arguments do not fit {predicate}"
                raise FileError(fault, path, model.line_of(token)) from None
        _add_goal(model, code, path)
        problem.layout["outputs"] = outputs_of(model, code)
        return problem


def _rule_for(predicate: str, arity: int) -> Rule:
    if rule := expression_for(predicate, arity) or RULES.get(predicate):
        return rule
    lacking = "floats" if "float" in predicate else "such predicate"
    raise Unsupported(f"our solver has no {lacking}")


def _add_goal(model: Model, code: Encoding, path: Path) -> None:
    if isinstance(model.objective, float):
        raise Unsupported("the objective is a float; our solver has no floats")
    try:
        if model.sense:
            code.aim(model.sense, [code.term(model.objective)])
    except (TypeError, KeyError):
        raise FileError("the objective is no number", path, model.line_of(10**18)) from None
    code.problem.phases = [phase for phase in _phases(model.search, code) if phase.variables]


def _phases(annotations: Any, code: Encoding) -> Iterator[Phase]:
    """What we do not know is passed over, as the language allows."""
    for annotation in annotations:
        match annotation:
            case Annotation("seq_search", [list(steps)]):
                yield from _phases(steps, code)
            case Annotation(
                "int_search" | "bool_search",
                [list(terms), Annotation(pick), Annotation(first), *_],
            ):
                variables = (code.indices.get(term) for term in terms if type(term) is Variable)
                own = tuple(variable for variable in variables if variable is not None)
                yield Phase(own, _PICKS.get(pick, "fewest_values"), _FIRSTS.get(first, "smallest"))
            case Annotation("set_search", [list(sets), _, Annotation(first), *_]):
                each = (code.bits.get(s, {}).values() for s in sets if type(s) is Variable)
                step = -1 if first.endswith("max") else 1
                bits = tuple(bit for members in each for bit in list(members)[::step])
                yield Phase(bits, "in_order", "smallest" if first.startswith("out") else "largest")
