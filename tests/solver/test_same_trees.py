"""Algorithms that enforce the same consistency must visit the same nodes."""

import random
from functools import cache
from itertools import product

import pytest

from generators import generate
from solver import ModelError, Problem, Table, solve
from solver.kernel.propagators import table_bits
from solver.kernel.relations import masks
from solver.model import STAR, AllDifferent, ShortTable, Sum
from tests.support.problems import brute_force, every_solution, mixed_problem, seeds

FULL = [
    *("gac2001", "gac2001:support=product", "ct"),
    *("gac7", "gac7:support=product", "gac7:lastsupport=false"),
]
ORDERINGS = ["static", "ff", "ff/deg"]


def search(problem, algorithm, ordering="static"):
    return solve(problem, algorithm, ordering, all_solutions=True)


@cache
def deep_problem(seed):
    """Sparse and near the threshold, so that supports are lost and restored and jumps are long."""
    rng = random.Random(seed)
    arity, tightness = rng.choice([(2, 0.55), (3, 0.45), (4, 0.35)])
    return generate(f"random:n=11,d=3,m={rng.randint(10, 16)},{arity=},{tightness=},{seed=}")


PROBLEMS = pytest.mark.parametrize("make", [mixed_problem, deep_problem])


@PROBLEMS
def test_full_arc_consistency_has_one_tree(make):
    for seed in seeds(200):
        problem, ordering = make(seed), ORDERINGS[seed % 3]
        expected = search(problem, "gac3:root=true", ordering).levels
        for algorithm in FULL:
            assert search(problem, algorithm, ordering).levels == expected, (seed, algorithm)


@PROBLEMS
def test_u_is_a_level_between_forward_checking_and_arc_consistency(make):
    for seed in seeds(200):
        problem, ordering = make(seed), ORDERINGS[seed % 3]
        fc, u1, u2, last_u2 = (
            search(problem, algorithm, ordering)
            for algorithm in ("fc", "gac3:u=1", "gac3:u=2", "gac2001:u=2,root=false")
        )
        assert (u1.levels, last_u2.levels) == (fc.levels, u2.levels), seed
        assert last_u2.checks <= u2.checks


def test_ct_keeps_its_tree_where_bitsets_would_be_too_large(monkeypatch):
    monkeypatch.setattr(table_bits, "MAX_WORDS", -1)
    monkeypatch.setattr(masks, "MAX_PAIRS_EACH", -1)
    for seed in seeds(300):
        problem = mixed_problem(seed)
        assert search(problem, "ct").levels == search(problem, "gac7").levels, seed
        assert every_solution(problem, "fc", "static") == brute_force(problem), seed


@pytest.mark.parametrize("algorithm", ["bt", "fc", "gac3", "gac3:u=2", "gac2001", "gac7", "ct"])
@pytest.mark.slow
def test_backjumping_loses_no_solution_and_adds_no_visit(algorithm):
    saved, jumping = 0, algorithm + (",cbj=true" if ":" in algorithm else ":cbj=true")
    for seed in seeds(700 if algorithm in ("fc", "ct") else 150):
        problem = deep_problem(seed)
        for goal in (True, False):
            plain, jumped = (
                solve(problem, a, "static", all_solutions=goal) for a in (algorithm, jumping)
            )
            assert (jumped.solutions, jumped.solution) == (plain.solutions, plain.solution), seed
            assert jumped.visits <= plain.visits, seed
            saved += plain.visits - jumped.visits
    assert saved > 0


def test_a_jump_may_cross_more_than_64_levels():
    problem = Problem()
    chain = [problem.add_variable(f"x{i}", range(2)) for i in range(150)]
    problem.add_constraint(Table([(1, 0)]), [chain[1], chain[149]])
    result = solve(problem, "bt:cbj=true", "static")
    assert (result.status, result.visits) == ("sat", 151 + 149)


def test_only_the_named_groups_are_kept_arc_consistent():
    between = 0
    for seed in seeds(200):
        source, problem = deep_problem(seed), Problem()
        for variable in source.variables:
            problem.add_variable(*variable)
        for number, (relation, scope, _) in enumerate(source.constraints):
            problem.add_constraint(relation, scope, "ab"[number % 2])
        weak, mixed, strong = (search(problem, a) for a in ("fc", "ct:only=a", "ct:only=b+a"))
        assert weak.solutions == mixed.solutions == search(problem, "ct:only=a,cbj=true").solutions
        assert weak.visits >= mixed.visits >= strong.visits == search(problem, "ct").visits
        for algorithm in ("gac7:only=a", "gac3:root=true,only=a"):
            assert search(problem, algorithm).levels == mixed.levels
        between += weak.visits > mixed.visits > strong.visits
    assert between
    with pytest.raises(ModelError, match="did you mean 'table'"):
        solve(source, "gac3:only=tabel")


def test_dom_wdeg_turns_to_the_part_that_fails():
    problem, differ = Problem(), Table([(0, 1), (1, 0)])
    easy = [problem.add_variable(f"e{i}", range(2)) for i in range(10)]
    hard = [problem.add_variable(f"h{i}", range(2)) for i in range(3)]
    for index in range(10):
        problem.add_constraint(Table([], allowed=False), [easy[index], easy[index - 1]])
        problem.add_constraint(Table([], allowed=False), [easy[index], easy[index - 2]])
    for index in range(3):
        problem.add_constraint(differ, [hard[index], hard[index - 1]])
    assert 10 * search(problem, "fc", "dom/wdeg").visits < search(problem, "fc", "ff/deg").visits


def test_global_propagators_prune_what_their_tables_would():
    """All-different and short tables are kept fully arc consistent."""
    for seed in seeds(400):
        rng, problem, tabulated = random.Random(seed), Problem(), Problem()
        domains = [rng.sample(range(6), rng.randint(1, 4)) for _ in range(rng.randint(2, 6))]
        rows = [[rng.choice([STAR, *domain]) for domain in domains] for _ in range(5)]
        relation = rng.choice([AllDifferent(), AllDifferent(), AllDifferent([0]), ShortTable(rows)])
        for target, stated in (
            (problem, relation),
            (tabulated, filter(relation.holds, product(*domains))),
        ):
            target.add_constraint(
                stated, [target.add_variable(f"x{i}", d) for i, d in enumerate(domains)]
            )
        assert search(problem, "ct", "ff").levels == search(tabulated, "gac7", "ff").levels, seed


@pytest.mark.parametrize("algorithm", ["gac3:root=true", "gac7", "gac2001", "ct"])
@pytest.mark.parametrize("relation", [AllDifferent(), Sum([1] * 30, low=30 * 28 + 1)])
def test_global_constraints_fail_without_enumerating(algorithm, relation):
    problem = Problem()
    problem.add_constraint(relation, [problem.add_variable(f"x{i}", range(29)) for i in range(30)])
    result = search(problem, algorithm)
    assert (result.status, result.visits) == ("unsat", 0)
