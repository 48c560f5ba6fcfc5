import gzip
import lzma
from itertools import product

import pytest

from generators import generate, text_files
from generators.text_files import FileError
from solver import solutions, solve

ARRAY = '<array id="x" size="[4]"> -1..2 </array>'
EVERY = "<intension> ge(add(x[0],x[1],x[2],x[3]),-9) </intension>"


def document(constraints, variables=ARRAY):
    return (
        '<instance format="XCSP3" type="CSP">\n'
        f"<variables>{variables}</variables>\n<constraints>\n{constraints}\n</constraints>\n</instance>\n"
    )


@pytest.fixture
def read(tmp_path):
    def read(content, name="i.xml"):
        (tmp_path / name).write_bytes(content if isinstance(content, bytes) else content.encode())
        return generate(name, tmp_path)

    return read


def tag(name, **parts):
    return (
        f"<{name}>"
        + "".join(f"<{k.strip('_')}> {v} </{k.strip('_')}>" for k, v in parts.items())
        + f"</{name}>"
    )


def intension(text):
    return f"<intension> {text} </intension>"


CASES = [
    (intension("eq(div(x[0],2),mod(x[1],2))"), lambda a, b, c, d: (a == 2) == b % 2 and b >= 0),
    (intension("eq(div(-7,x[0]),-3,sub(mod(-7,x[0]),2))"), lambda a, b, c, d: a == 2),
    (
        intension("or(eq(div(x[0],x[1]),2),eq(x[1],0))"),
        lambda a, b, c, d: b == 0 or (a, b) == (2, 1),
    ),
    (intension("eq(pow(x[0],2),sqr(x[1]))"), lambda a, b, c, d: a * a == b * b),
    (
        intension("xor(lt(x[0],0),gt(x[1],0),notin(x[2],set(0, 2)))"),
        lambda a, b, c, d: ((a < 0) + (b > 0) + c) % 2,
    ),
    (
        intension("iff(le(x[0],x[1]),imp(ge(x[2],1),in(x[3],set())))"),
        lambda a, b, c, d: (a <= b) == (c < 1),
    ),
    (
        intension("ne(if(x[0],neg(x[1]),abs(x[2])),min(x[3],1),0)"),
        lambda a, b, c, d: len({-b if a else abs(c), min(d, 1), 0}) == 3,
    ),
    (tag("intension", function="lt(x[3], max(x[0], 0))"), lambda a, b, c, d: d < max(a, 0)),
    (
        tag("extension", list="x[0..1]", supports="(0,1) (2, -1)(7,7)"),
        lambda a, b, c, d: (a, b) in ((0, 1), (2, -1)),
    ),
    (
        tag("extension", list="x[0] x[1] x[0]", supports="(0,*,0)(1,1,2)(*,2,*)"),
        lambda a, b, c, d: a == 0 or b == 2,
    ),
    (
        tag("extension", list="x[2] x[0]", conflicts="(0,*)(1,2)"),
        lambda a, b, c, d: c != 0 and (c, a) != (1, 2),
    ),
    (tag("extension", list="x[1]", conflicts="-5..0 2"), lambda a, b, c, d: b == 1),
    (tag("extension", list="x[]", supports=""), lambda *x: False),
    (tag("extension", list="x[]", conflicts=""), lambda *x: True),
    ("<allDifferent> x[] </allDifferent>", lambda *x: len(set(x)) == 4),
    ("<allDifferent> x[0] add(x[1], 1) x[0] </allDifferent>", lambda *x: False),
    (
        "<allDifferent> x[0] add(x[1], 1) 2 </allDifferent>",
        lambda a, b, c, d: len({a, b + 1, 2}) == 3,
    ),
    (
        tag("allDifferent", list="x[0..2]", except_="0 1"),
        lambda *x: max(map(x[:3].count, (-1, 2))) < 2,
    ),
    (tag("allDifferent", list="x[0..1]", list_="x[2..3]"), lambda *x: x[:2] != x[2:]),
    (tag("allDifferent", matrix="(x[0],x[1])(x[2],x[3])"), lambda a, b, c, d: not {a, d} & {b, c}),
    (
        tag("sum", list="x[]", coeffs="2x3 -1", condition="(gt,x[0])"),
        lambda a, b, c, d: a + 2 * b + 2 * c > d,
    ),
    (
        tag("sum", list="x[0..1]", coeffs="x[2..3]", condition="(ne,1)"),
        lambda a, b, c, d: a * c + b * d != 1,
    ),
    (
        tag("sum", list="x[0] x[0] lt(x[1],1) 3", condition="(in,4..5)"),
        lambda a, b, c, d: 1 <= 2 * a + (b < 1) <= 2,
    ),
    (tag("sum", list="x[]", condition="(notin,0..3)"), lambda *x: not 0 <= sum(x) <= 3),
    (tag("sum", list="x[]", condition="(in,{0,3})"), lambda *x: sum(x) in (0, 3)),
    (
        tag("count", list="x[0..2]", values="0 2", condition="(eq,x[3])"),
        lambda *x: sum(v in (0, 2) for v in x[:3]) == x[3],
    ),
    (
        tag("count", list="x[0..2]", values="x[3]", condition="(ge,2)"),
        lambda *x: x.count(x[3]) >= 3,
    ),
    (
        tag("element", list="x[0..2]", index="x[0]", value="x[3]"),
        lambda *x: x[0] >= 0 and x[x[0]] == x[3],
    ),
    (
        tag("element", list="2 0 2", index="x[0]", value="x[1]"),
        lambda a, b, c, d: a >= 0 and (2, 0, 2)[a] == b,
    ),
    (
        tag("element", list="div(x[0],x[1])", condition="(notin,0..1)"),
        lambda a, b, c, d: b != 0 and int(a / b) not in (0, 1),
    ),
    (tag("sum", list="", condition="(in,{0,3})"), lambda *x: True),
    (tag("element", list="x[0..2]", value="2"), lambda *x: 2 in x[:3]),
    (
        tag("element", matrix="(1,x[3])(0,2)", index="x[0] x[1]", condition="(lt,x[2])"),
        lambda a, b, c, d: {a, b} <= {0, 1} and ((1, d), (0, 2))[a][b] < c,
    ),
    (
        '<element><list startIndex="1">x[0..1]</list><index rank="first">x[2]</index><value>0</value></element>',
        lambda a, b, c, d: (c, a) == (1, 0) or (c == 2 and b == 0 != a),
    ),
    (tag("ordered", list="x[]", operator="ge"), lambda a, b, c, d: a >= b >= c >= d),
    (
        tag("ordered", list="x[0..2]", lengths="x[3] -1", operator="lt"),
        lambda a, b, c, d: a + d < b < c + 1,
    ),
    (
        tag("instantiation", list="x[]", values="1x2 * -1"),
        lambda a, b, c, d: (a, b, d) == (1, 1, -1),
    ),
    (
        f"<block><block>{tag('group', intension='eq(%0,add(%...))', args='x[0..2]', args_='1 x[3] mul(x[0],2)')}</block></block>",
        lambda a, b, c, d: a == b + c and d + 2 * a == 1,
    ),
    (
        f"<group>{tag('sum', list='%0 %1', condition='(in,{%...})')}<args>x[0..1] 1 2</args></group>",
        lambda a, b, c, d: a + b in (1, 2),
    ),
    (f"<slide><list>x[]</list>{intension('lt(%0,%1)')}</slide>", lambda a, b, c, d: a < b < c < d),
    (
        f'<slide><list offset="2">x[]</list>{intension("lt(%0,%1)")}</slide>',
        lambda a, b, c, d: a < b and c < d,
    ),
    (
        f'<slide circular="true"><list>x[]</list>{intension("le(%0,%1)")}</slide>',
        lambda *x: len(set(x)) == 1,
    ),
    (
        f'<slide><list collect="2">x[0..2]</list><list>x[2..3]</list>{intension("eq(add(%0,%1),%2)")}</slide>',
        lambda a, b, c, d: a + b == c and b + c == d,
    ),
]


@pytest.mark.parametrize(("constraint", "meaning"), CASES, ids=range(len(CASES)))
def test_each_construct_means_what_the_specification_says(read, constraint, meaning):
    problem = read(document(constraint + EVERY))
    expected = [x for x in product(range(-1, 3), repeat=4) if meaning(*x)]
    for algorithm in ("ct", "fc"):
        assert sorted(tuple(s.values()) for s in solutions(problem, algorithm)) == expected


def test_declarations(read):
    variables = """<var id="a"> 1 3..4 </var> <var id="A" as="a"/> <var id="unused"> 0..9 </var>
        <array id="m" size="[2][2]" startIndex="1">
          <domain for="m[1][]"> 0 1 </domain> <domain for="others"> 5 </domain></array>
        <array id="h" size="[3]"><domain for="h[0] h[2]"> 7 8 </domain></array>"""
    problem = read(document(tag("sum", list="a A m[][] h[]", condition="(ge,0)"), variables))
    sizes = {variable.name: len(variable.domain) for variable in problem.variables}
    assert sizes == {
        "a": 3,
        "A": 3,
        "m[1][1]": 2,
        "m[1][2]": 2,
        "m[2][1]": 1,
        "m[2][2]": 1,
        "h[0]": 2,
        "h[2]": 2,
    }


def test_a_large_linear_expression_is_propagated_by_bounds(read):
    variables = '<array id="x" size="[3]"> 0..100000 </array>'
    problem = read(
        document(intension("eq(sub(mul(2,x[0]),1),add(x[1],neg(x[2]),299997))"), variables)
    )
    assert solve(problem, all_solutions=True).solutions == 3 + 1


SAMPLE = '\n<?xml version="1.0" encoding="UTF-8"?>\n<!-- é -->' + document(
    intension("lt(x[0],x[1])")
)


@pytest.mark.parametrize(
    ("content", "name"),
    [
        (SAMPLE.encode("utf-16"), "i.xml"),
        (SAMPLE.replace("\n", " \r\n").encode("latin-1"), "i.xml"),
        (SAMPLE.upper().encode("utf-8-sig"), "I.XML"),
        (gzip.compress(SAMPLE.encode()), "i.xml.gz"),
        (lzma.compress(SAMPLE.encode()), "i.xml.xz"),
        (lzma.compress(SAMPLE.encode(), lzma.FORMAT_ALONE), "i.xml.lzma"),
    ],
    ids=range(6),
)
def test_a_file_reads_the_same_however_it_was_saved(read, content, name):
    assert solve(read(content, name), all_solutions=True).solutions == 6


REFUSALS = [
    (document("<stretch> x[] </stretch>"), "line 4: <stretch>: not supported"),
    (document("<group><smart> %0 </smart></group>"), "line 4: <smart>: not supported"),
    (
        document('<intension reifiedBy="x[0]"> lt(x[1],1) </intension>'),
        "'reifiedby' is not supported",
    ),
    (
        document(tag("sum", list="x[]", index="x[0]", condition="(eq,1)")),
        "<index>: not supported in <sum>",
    ),
    (
        document(intension("card(x[0])")),
        "line 4: <intension>: expression 'card(%0)': unknown operator 'card'",
    ),
    (document(intension("__import__('os').getpid()")), "line 4"),
    (document(tag("sum", list="x[]", condition="(in,{1 2})")), "line 4: <sum>: only a space"),
    (document("", '<array id="s" size="[1 2]"> 0 </array>'), "line 2: <array>: only a space"),
    (document(intension("lt(x[0]1,x[1])")), "a comma is missing"),
    (document(intension("lt(y,1)")), "y is not declared"),
    (document(intension("lt(add(x[0],x[1]),3)") + intension("lt(~v0,1)")), "line 4: <intension>"),
    (document(tag("sum", list="add(x[0],1) ~v0", condition="(eq,2)")), "line 4: <sum>"),
    (document(intension("lt(x[4],1)")), "x[4] is outside the array"),
    (document(intension("neg(" * 999 + "1" + ")" * 999)), "nested more than"),
    (document(tag("extension", list="x[0..1]", supports="(0,1)(1,2,3)")), "not '(1,2,3)'"),
    (document(tag("group", intension="lt(%0,%1)", args="x[0]")), "1 arguments for 2 parameters"),
    (document(tag("instantiation", list="x[]", values="0x99999999999")), "above the limit"),
    (document("", '<var id="s" type="real"> [0,1] </var>'), 'line 2: <var>: type="real"'),
    (
        document("", '<var id="s"> 0..1152921504606846977 </var>'),
        "line 2: <var>: a domain's values must be whole numbers within",
    ),
    (document("", '<array id="s" size="[99999][99999]"> 0 </array>'), "more than the limit"),
    (document("", '<var id="a">0</var><var id="b" as="a">1</var>'), "both as= and a domain"),
    (
        document(
            tag("element", list="1 h[]", index="x[0]", value="1"),
            ARRAY + '<array id="h" size="[3]"><domain for="h[0] h[2]"> 0 1 </domain></array>',
        ),
        "h[] includes h[1], which has no domain",
    ),
    (document("<block>" * 999 + "</block>" * 999), "nested more than the limit"),
    (document("<a></b>"), "line 4: not valid XML: mismatched tag"),
    (document("").replace("</instance>", "<objectives/></instance>"), "line 6: <objectives>"),
    ('<!DOCTYPE x [<!ENTITY a "aaaa">]>' + document(""), "line 1: a DOCTYPE is refused"),
    (gzip.compress(document("").encode())[:-12], "cannot be unpacked"),
    ("", "not valid XML"),
]


@pytest.mark.parametrize(("content", "cause"), REFUSALS, ids=range(len(REFUSALS)))
def test_what_is_not_supported_is_refused_by_name_and_line(read, content, cause):
    with pytest.raises(FileError) as refusal:
        read(content)
    assert cause in str(refusal.value)


def test_unpacking_stops_at_the_limit(read, monkeypatch):
    monkeypatch.setattr(text_files, "MAX_FILE_BYTES", 2**20)
    with pytest.raises(FileError, match="larger when unpacked than the limit of 1 MB"):
        read(gzip.compress(b" " * 2**23))


def test_every_public_file_gives_its_expected_value(data):
    rows = [line.split() for line in (data / "xcsp3/expected.tsv").read_text().splitlines()[1:]]
    assert len(rows) == 27
    for name, expected in rows:
        result = solve(generate(name, data / "xcsp3"), all_solutions=expected.isdigit())
        assert (
            str(result.solutions) if expected.isdigit() else result.status.upper()
        ) == expected, name
