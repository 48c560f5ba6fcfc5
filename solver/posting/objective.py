"""Posts an objective."""

from functools import reduce
from typing import NamedTuple

from solver.model import Objective
from solver.model.forms import Form
from solver.posting.arithmetic import times
from solver.posting.comparing import number
from solver.posting.model import Model


class Cost(NamedTuple):
    """The objective is `scale` times the view, which is minimised, plus the constant."""

    view: int
    scale: int
    constant: int


def post_objective(objective: Objective, model: Model) -> Cost:
    form, sign = (
        _form(objective.mapped(model.term), model),
        1 if objective.sense == "minimize" else -1,
    )
    terms, constant = model.open_terms(form)
    if len(terms) == 1 and not terms[0][0] & 1:
        x, factor = terms[0]
    else:
        x, factor = model.variable(Form(dict(terms))), 1
    return Cost(x + (sign * factor < 0), sign * abs(factor), constant)


def _form(objective: Objective, model: Model) -> Form:
    from solver.posting.kinds.counting import count_values, weighted

    factors = objective.coefficients or [number(1)] * len(objective.terms)
    if objective.combine == "sum":
        return weighted(model, objective.terms, factors)
    terms = [
        times(t, f.constant) if not f.coefficients else model.product(t, f)
        for t, f in zip(objective.terms, factors, strict=True)
    ]
    if objective.combine == "product":
        return reduce(model.product, terms, number(1))
    if objective.combine == "nvalues":
        return count_values(model, terms)
    return model.extreme(objective.combine[:3], terms)
