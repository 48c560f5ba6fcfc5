import itertools
import random
from dataclasses import replace
from pathlib import Path

import pytest

from generators import audited, draw, generate
from generators.logistics.basic_model import BasicModel, action_relation
from generators.logistics.pddl import read_task
from generators.logistics.plans import Action, find_fault
from generators.logistics.redundant_model import RedundantModel
from generators.logistics.task import Task
from generators.text_files import FileError
from solver import Problem, SpecError, solve

TYPED = """\
(define (problem small) (:domain logistics)
 (:objects jet - airplane north south - airport depot - location
   a b - city van - truck box spare - package)
 (:init (at jet south) (at van depot) (at box depot) (at spare depot) ; spare has no goal
   (in-city north a) (in-city depot a) (in-city south b))
 (:goal (and (at box south))))
"""
SMALL = Task(
    {"north": "a", "south": "b", "depot": "a"},
    ["north", "south"],
    trucks={"van": "depot"},
    planes={"jet": "south"},
    packages={"box": "depot"},
    goals={"box": "south"},
)


def odd_task(seed):
    """Cities with no airport or two, spare places, and vehicles that start together."""
    rng = random.Random(seed)
    city_of = {f"{c}{n}": c for c in "abc"[: rng.randint(1, 3)] for n in range(rng.randint(1, 3))}
    places = list(city_of)
    airports = [p for p in places if rng.random() < (0.9 if p.endswith("0") else 0.2)]
    trucks = {f"t{n}": rng.choice(places) for n in range(rng.randint(1, 3))}
    planes = {f"p{n}": rng.choice(airports) for n in range(rng.randint(1, 2) if airports else 0)}
    origins, goals = ({f"k{n}": rng.choice(places) for n in range(1 + seed % 3)} for _ in range(2))
    return Task(city_of, airports, trucks, planes, origins, goals)


def shortest_by_breadth_first_search(task):
    def package_moves(where, waiting):
        if where in task.vehicles:
            return [where, waiting[where]] if where in waiting else [where]
        return [where, *(vehicle for vehicle, place in waiting.items() if place == where)]

    frontier = seen = {(tuple(task.packages.values()), tuple(task.vehicles.values()))}
    fleets = list(itertools.product(*map(task.range_of, task.vehicles)))
    steps = 0
    while frontier:
        if any(packages == tuple(task.goals.values()) for packages, _ in frontier):
            return steps
        reached = set()
        for (packages, before), after in itertools.product(frontier, fleets):
            waiting = {v: p for v, p, q in zip(task.vehicles, before, after, strict=True) if p == q}
            moves = itertools.product(*(package_moves(where, waiting) for where in packages))
            reached.update((moved, after) for moved in moves)
        frontier, seen, steps = reached - seen, seen | reached, steps + 1
    return None


def status(model, task, steps):
    problem = model(task, steps).build()
    return audited(problem, solve(problem, "ct:cbj=true")).status


@pytest.mark.slow
def test_both_models_give_the_true_shortest_length():
    lengths = []
    for task in map(odd_task, [*range(260), 654]):  # The last needs ten steps.
        if len(list(itertools.product(*map(task.range_of, task.vehicles)))) > 18:
            continue
        shortest = shortest_by_breadth_first_search(task)
        assert (shortest is None) == (task.fewest_steps() is None), task
        if shortest is not None:
            assert task.fewest_steps() <= shortest, task
            lengths.append(shortest)
            for model in (BasicModel, RedundantModel):
                assert (
                    status(model, task, shortest) == status(model, task, shortest + 2) == "sat"
                ), task
                assert shortest == 0 or status(model, task, shortest - 1) == "unsat", task
    assert len(lengths) > 100
    assert max(lengths) > 9


def test_the_redundant_model_has_every_kind_of_constraint_and_fewer_plans():
    spec = "logistics:packages=2,cities=2,trucks=2,planes=2,seed=2,steps=4"
    basic, redundant = generate(spec), generate(f"{spec},model=redundant")
    assert {c.group for c in basic.constraints} == {"state", "distance", "action"}
    assert {c.group for c in redundant.constraints} >= {"choice", "symmetry"}
    counts = [solve(problem, all_solutions=True).solutions for problem in (redundant, basic)]
    assert 0 < counts[0] < counts[1]


def test_the_action_constraint_allows_the_published_share_of_tuples():
    problem = Problem()
    scope = [problem.add_variable(f"v{i}", range(size)) for i, size in enumerate((21, 22, 18, 18))]
    problem.add_constraint(action_relation(vehicle=18, places=18), scope)
    assert solve(problem, "fc", all_solutions=True).solutions == 138_060


PLAN = [
    [Action("load", "box", "depot", "van"), Action("fly", "jet", "south", "north")],
    [Action("drive", "van", "depot", "north")],
    [Action("unload", "box", "van", "north")],
    [Action("load", "box", "north", "jet")],
    [Action("fly", "jet", "north", "south")],
    [Action("unload", "box", "jet", "south")],
]


@pytest.mark.parametrize(
    ("plan", "fault"),
    [
        (PLAN, None),
        (PLAN[:5], "box ends at jet, not its goal"),
        ([PLAN[0] + PLAN[1], *PLAN[2:]], "step 1 cannot load box into van at depot"),
        ([*PLAN[:2], PLAN[2] + PLAN[3]], "step 3 cannot unload box from van at north"),
        ([PLAN[0], *PLAN[2:]], "step 2 cannot unload box from van at north"),
        (
            [[Action("drive", "van", "depot", "south")]],
            "step 1 cannot drive van from depot to south",
        ),
        ([[Action("fly", "jet", "south", "depot")]], "step 1 cannot fly jet from south to depot"),
    ],
)
def test_the_simulator_finds_each_kind_of_fault(plan, fault):
    assert find_fault(SMALL, plan) == fault


def test_a_plan_is_shown_and_a_bad_one_is_an_error():
    problem = RedundantModel(SMALL, 6).build()
    result = solve(problem)
    assert draw(problem, result.solution).splitlines()[-1] == "step 6: unload box from jet at south"
    tampered = replace(result, solution=result.solution | {"box@1": "jet"})
    assert (audited(problem, result).status, audited(problem, tampered).status) == ("sat", "error")


@pytest.mark.parametrize(
    "content", [TYPED.encode(), TYPED.upper().replace("\n", "\r\n").encode("utf-16")]
)
def test_typed_pddl_is_read(tmp_path, content):
    (tmp_path / "p.pddl").write_bytes(content)
    assert read_task(tmp_path / "p.pddl") == SMALL


@pytest.mark.parametrize(
    ("right", "wrong", "cause"),
    [
        ("(at van depot)", "(at vna depot)", "line 4: vna is not in :objects; did you mean 'van'?"),
        ("(at van depot)", "(at van a)", "line 4: a must be of kind place"),
        ("(at van depot)", "(at van)", "line 4: (at ...) takes 2 names"),
        ("(at van depot)", "(at van depot) (at van north)", "line 4: van is already at depot"),
        ("(at box depot)", "(in box van)", "line 4: a package must start at a place"),
        ("(at box depot)", "", "line 3: box starts nowhere"),
        ("(at jet south)", "(at jet depot)", "line 2: jet starts at depot, not an airport"),
        ("(in-city south b)", "", "line 2: south is in no city"),
        ("- truck", "- truk", "line 3: unexpected 'truk'; did you mean 'truck'?"),
        ("(at box south)", "(not (at box south))", "line 6: a goal must be"),
        ("(at box south)", "(at van north)", "line 6: van must be of kind package"),
        ("south))))", "south)))", "line 1: this '(' is never closed"),
        ("south))))", "south)))))", "line 6: this ')' closes nothing"),
        ("(problem small)", "(domain logistics)", "line 1: this is a domain file"),
        (TYPED, "", "line 1: expected (define"),
        (TYPED, "(" * 9999, "nested more than"),
    ],
    ids=lambda text: text[:30],
)
def test_malformed_pddl_is_refused(tmp_path, right, wrong, cause):
    (tmp_path / "p.pddl").write_text(TYPED.replace(right, wrong))
    with pytest.raises(FileError) as refusal:
        read_task(tmp_path / "p.pddl")
    assert cause in str(refusal.value)


def test_every_public_file_is_read(data):
    paths = [p for p in Path(data, "logistics").glob("*/*.pddl") if p.name != "domain.pddl"]
    tasks = {path.stem: read_task(path) for path in paths}
    assert len(tasks) == 42
    six = tasks["prob06"]
    assert (len(six.packages), len(six.planes), len(six.airports), len(six.trucks)) == (
        10,
        2,
        18,
        26,
    )


def test_a_task_with_no_plan_suggests_no_length():
    with pytest.raises(SpecError, match="no value gives a solution"):
        generate("logistics:packages=3,trucks=0,planes=0")
