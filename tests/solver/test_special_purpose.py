import random

import pytest

from generators import generate
from solver import Expression, ModelError, Sum, Table, solve
from tests.support.problems import every_solution, seeds

GRIDS = ["...\n...\n...", "..#\n...\n#..", ".a.\n.#.\n...", "....\n.#..\n##.#"]


@pytest.mark.parametrize("model", ["letter", "dual", "hidden"])
def test_pac_on_crosswords_is_arc_consistency(tmp_path, model):
    solutions = 0
    for seed in seeds(40):
        rng = random.Random(seed)
        words = {
            "".join(rng.choices("abcdefgh", k=rng.randint(2, 4))) for _ in range(60 + 2 * seed)
        }
        (tmp_path / "w").write_text("\n".join(words))
        (tmp_path / "g").write_text(GRIDS[seed % 4])
        spec = f"crossword:grid=g,words=w,distinct={seed % 3 > 0}"
        problem = generate(f"{spec},model={model}", tmp_path)
        expected = solve(generate(spec, tmp_path), "fc", "ff", all_solutions=True).solutions
        tree = solve(problem, "gac3:root=true", "ff", all_solutions=True).levels
        for algorithm in (
            "pac",
            "ct",
            "gac7",
            "gac7:share_keys=false",
            "gac2001",
            "pac:cbj=true",
            "fc",
        ):
            result = solve(problem, algorithm, "ff", all_solutions=True)
            assert (result.solutions, result.message) == (expected, None), (seed, algorithm)
            assert result.levels == tree or algorithm in ("pac:cbj=true", "fc")
        solutions += expected
    assert solutions


@pytest.mark.heavy
@pytest.mark.parametrize("model", ["letter", "dual", "hidden"])
def test_pac_and_ct_agree_on_a_real_word_list(model):
    problem = generate(f"crossword:size=7,seed=1,model={model}")
    special, general = (solve(problem, algorithm, "ff/deg") for algorithm in ("pac", "ct"))
    assert (special.status, special.levels, special.solution) == (
        "sat",
        general.levels,
        general.solution,
    )


@pytest.mark.parametrize(
    "size",
    [
        *("marks=1,length=0", "marks=2,length=0", "marks=2,length=3", "marks=5,length=2"),
        *("marks=5,length=13", "marks=4,length=9,domains=full", "marks=3,length=70"),
        pytest.param("marks=7,length=29", marks=pytest.mark.heavy),
        pytest.param("marks=4,length=66", marks=pytest.mark.heavy),
        pytest.param("marks=3,length=200", marks=pytest.mark.heavy),
    ],
)
def test_pac_finds_the_rulers_that_forward_checking_finds(size):
    problem = generate(f"golomb:{size}")
    expected = every_solution(problem, "fc", "static")
    for ordering in ("static", "ff", "ff:ties=last", "dom/wdeg"):
        for algorithm in ("pac", "pac:cbj=true"):
            assert sorted(every_solution(problem, algorithm, ordering)) == expected


@pytest.mark.parametrize(
    "extra", [Expression("ne(%0,1)"), Sum([1], low=2), Table([[1]], allowed=False), lambda x: x > 1]
)
def test_pac_refuses_what_it_was_not_written_for(tmp_path, extra):
    (tmp_path / "w").write_text("at")
    for spec in ("queens:n=4", "golomb:marks=4,length=9", "crossword:size=2,words=w"):
        problem = generate(spec, tmp_path)
        problem.add_constraint(extra, [1])
        with pytest.raises(ModelError, match="pac fits only"):
            solve(problem, "pac")
