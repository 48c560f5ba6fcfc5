import pytest

from generators import GENERATORS
from solver import SpecError
from solver.algorithms import ALGORITHMS
from solver.estimators import ESTIMATORS
from solver.orderings import ORDERINGS


@pytest.mark.parametrize(
    ("registry", "written", "canonical"),
    [
        (ALGORITHMS, "gac3:root=false,support=tuples", "gac3"),
        (
            ALGORITHMS,
            " GAC3 : cbj=yes, Support=PRODUCT , u=02",
            "gac3:u=2,support=product,cbj=true",
        ),
        (ORDERINGS, "ff/deg:ties=first", "ff/deg"),
        (ESTIMATORS, "knuth:seed=1,samples=1e3", "knuth:samples=1000,seed=1"),
        (ESTIMATORS, "sillito:p=.250,bf_ratio=1.0", "sillito:bf_ratio=1,p=0.25"),
        (GENERATORS, "golomb:length=71,marks=11", "golomb:marks=11,length=71"),
        (GENERATORS, 'crossword:grid="./a,""b"".txt"', 'crossword:grid="a,""b"".txt"'),
    ],
)
def test_each_spec_has_one_spelling(registry, written, canonical):
    assert str(registry.parse(written)) == canonical
    assert registry.parse(canonical) == registry.parse(written)


@pytest.mark.parametrize(
    ("registry", "written", "cause"),
    [
        (ALGORITHMS, "gca3", "unknown name 'gca3'; did you mean 'gac3'?"),
        (ALGORITHMS, "gac3:rot=true", "unknown key 'rot'; did you mean 'root'?"),
        (ALGORITHMS, "gac3:root=ture", "root cannot be 'ture'; did you mean 'true'?"),
        (ALGORITHMS, "gac3:support=prodcut", "did you mean 'product'?"),
        (ALGORITHMS, "gac3:u=0", "u must be greater than or equal to 1, not '0'"),
        (ALGORITHMS, "gac3:u=two", "u must be a whole number, not 'two'"),
        (ALGORITHMS, "gac3:u=1,u=2", "'u' is given twice"),
        (ALGORITHMS, "ct:only=+", "name at least one group"),
        (ALGORITHMS, "gac3:2", "expected key=value, not '2'"),
        (ESTIMATORS, "knuth:samples=1,budget=2", "only one of"),
        (ESTIMATORS, "knuth:sample_time=nan", "sample_time must be"),
        (GENERATORS, "golomb:marks=3,lenght=4", "did you mean 'length'?"),
        (GENERATORS, "queens", "'n' is required"),
    ],
)
def test_a_mistake_is_named(registry, written, cause):
    with pytest.raises(SpecError) as refusal:
        registry.parse(written)
    assert str(refusal.value).startswith(f"{registry.kind} {written!r}: ")
    assert cause in str(refusal.value)


@pytest.mark.parametrize("registry", [ALGORITHMS, ORDERINGS, ESTIMATORS, GENERATORS])
@pytest.mark.parametrize("given", [None, 3, ["fc"]])
def test_what_is_no_spec_is_refused_with_an_example(registry, given):
    with pytest.raises(SpecError, match=f"{registry.kind} .*give a spec as text, such as '"):
        registry.parse(given)


def test_each_spec_is_registered_under_its_own_name():
    for registry in (ALGORITHMS, ORDERINGS, GENERATORS):
        assert all(registry.get(member.name) is member for member in registry)
