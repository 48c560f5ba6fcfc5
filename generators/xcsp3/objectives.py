"""Reads and writes <objectives>."""

from generators.xcsp3.declarations import Declarations
from generators.xcsp3.elements import Element
from generators.xcsp3.parts import Parts
from generators.xcsp3.registry import Pen, if_any, tagged
from solver.model import Objective

_TYPES = ("expression", "sum", "product", "minimum", "maximum", "nvalues")


def read_objective(section: Element, declared: Declarations) -> Objective:
    """Its terms have variables' names."""
    section.allow(("minimize", "maximize"), ("combination",))
    if len(section.children) != 1:
        refusal = section.unsupported if section.children else section.error
        raise refusal("exactly one objective is supported")
    element = Element.of(section.children[0].node)
    element.allow(("list", "coeffs"), ("type",))
    for child in element.children:
        child.allow()
    parts, combine = Parts(element, declared), element.keyword("type", _TYPES)
    with element.blamed():
        if combine == "expression":
            terms, combine = parts.exactly("list", 1), "sum"
        else:
            terms = parts.terms()
        factors = parts.exactly("coeffs", len(terms)) if parts.has("coeffs") else []
        return Objective(
            "minimize" if element.tag == "minimize" else "maximize", terms, factors, combine
        )


def objective_line(objective: Objective, pen: Pen) -> str:
    terms, factors = pen.words(objective.terms), pen.words(objective.coefficients)
    if len(objective.terms) == 1 and not factors and objective.combine != "nvalues":
        return tagged(objective.sense, terms)
    kind = objective.combine.replace("nv", "nV")
    return tagged(objective.sense, tagged("list", terms), if_any("coeffs", factors), type=kind)
