from generators.xcsp3.parts import Parts, equal_to
from generators.xcsp3.registry import Pen, Stated, reads, tagged, write
from solver.model import kinds
from solver.model.kinds.connection import RANKS, Extreme, ExtremeArg


@reads("maximum", "list condition")
@reads("minimum", "list condition")
def _extreme(parts: Parts) -> Stated:
    kind = kinds.Maximum if parts.element.tag == "maximum" else kinds.Minimum
    return kind(parts.terms(), parts.condition())


@reads("maximumarg", "list:startindex condition", "rank")
@reads("minimumarg", "list:startindex condition", "rank")
def _extreme_arg(parts: Parts) -> Stated:
    kind = kinds.MaximumArg if parts.element.tag == "maximumarg" else kinds.MinimumArg
    members, rank = parts.one("list"), parts.element.keyword("rank", RANKS)
    return kind(parts.placed(members), parts.condition(), rank, members.number("startindex", 0))


@write.register
def _(extreme: Extreme, pen: Pen) -> str:
    tag, terms = f"{extreme.operator}imum", pen.words(extreme.terms)
    condition = tagged("condition", pen.condition(extreme.condition))
    if not isinstance(extreme, ExtremeArg):
        return tagged(tag, tagged("list", terms), condition)
    members = tagged("list", terms, startIndex=extreme.start)
    return tagged(f"{tag}Arg", members, condition, rank=extreme.rank != "any" and extreme.rank)


@reads("element", "list:startindex matrix:startrowindex:startcolindex index:rank value condition")
def _element(parts: Parts) -> Stated:
    has_value = parts.one_of("value", "condition") == "value"
    test = equal_to(parts.term("value")) if has_value else parts.condition()
    cells = parts.one(parts.one_of("list", "matrix"))
    rank = parts.one("index").keyword("rank", RANKS) if parts.has("index") else None
    if cells.tag == "list" and rank:
        start = cells.number("startindex", 0)
        return kinds.Element(parts.placed(cells), parts.term("index"), test, rank, start)
    if cells.tag == "list":
        return kinds.Member(parts.terms(), test)
    rows = parts.rows("matrix")
    if not rank:
        return kinds.Member([term for row in rows for term in row], test)
    if rank != "any":
        raise parts.element.unsupported("rank is not supported on a matrix")
    (row, column), top = parts.exactly("index", 2), cells.number("startrowindex", 0)
    return kinds.ElementMatrix(rows, row, column, test, top, cells.number("startcolindex", 0))


@write.register(kinds.Member)
@write.register(kinds.Element)
@write.register(kinds.ElementMatrix)
def _(element: kinds.Member | kinds.Element | kinds.ElementMatrix, pen: Pen) -> str:
    if isinstance(element, kinds.Member):
        cells, index = tagged("list", pen.words(element.terms)), ""
    elif isinstance(element, kinds.Element):
        cells = tagged("list", pen.words(element.terms), startIndex=element.start)
        index = tagged(
            "index", pen.term(element.index), rank=element.rank != "any" and element.rank
        )
    else:
        starts = {"startRowIndex": element.first_row, "startColIndex": element.first_column}
        cells = tagged("matrix", pen.tuples(element.rows), **starts)
        index = tagged("index", pen.words([element.row, element.column]))
    if element.condition.operator == "eq":
        return tagged(
            "element", cells, index, tagged("value", pen.words(element.condition.operands))
        )
    return tagged("element", cells, index, tagged("condition", pen.condition(element.condition)))


@reads("channel", "list:startindex value", "startindex")
def _channel(parts: Parts) -> Stated:
    lists = parts.element.all("list") or [parts.one("list")]
    if len(lists) + parts.has("value") > 2:
        raise parts.element.error("needs one list, two lists, or a list and a <value>")
    usual = parts.element.number("startindex", 0)
    starts = [part.number("startindex", usual) for part in lists]
    if parts.has("value"):
        return kinds.OneHot(parts.placed(lists[0]), parts.term("value"), starts[0])
    return kinds.Channel(parts.placed(lists[0]), parts.placed(lists[-1]), starts[0], starts[-1])


@write.register
def _(channel: kinds.Channel, pen: Pen) -> str:
    sides = dict.fromkeys([(channel.terms, channel.start), (channel.others, channel.others_start)])
    return tagged("channel", *(tagged("list", pen.words(t), startIndex=at) for t, at in sides))


@write.register
def _(one_hot: kinds.OneHot, pen: Pen) -> str:
    members = tagged("list", pen.words(one_hot.terms), startIndex=one_hot.start)
    return tagged("channel", members, tagged("value", pen.term(one_hot.index)))
