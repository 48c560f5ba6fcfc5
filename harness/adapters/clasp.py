import json
import re
from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from typing import ClassVar

from generators.formats.base import text_of
from generators.formats.dimacs import Clauses
from generators.formats.opb import Formula, Term, read_formula
from harness.adapters.base import Call, output_of
from harness.adapters.protocols import EXIT_CODES, OPTIMUM, SATISFIABLE, Answer
from harness.adapters.sat import MOST_WEIGHT, SatAdapter, rewritten
from solver import Unsupported

_COUNTERS = {"decisions": "Choices", "conflicts": "Conflicts", "restarts": "Restarts"}
_TOO_LARGE = f"clasp takes no weight or sum of coefficients above {MOST_WEIGHT:,}"
# A sum of products, each as clasp writes it.
Sum = Counter[str]


class Clasp(SatAdapter):
    """clasp, an outside solver for CNF, WCNF and OPB."""

    name = "clasp"
    formats = ("cnf", "wcnf", "opb")
    how_to_install = "install it, as with `apt install clasp`"
    patterns: ClassVar = {name: rf"^c {word} +: (\d+)" for name, word in _COUNTERS.items()}
    most_seed = 2**32 - 1

    def version(self, folder: Path) -> str | None:
        found = re.search(r"version (\S+)", output_of(self.location(folder), "--version").stdout)
        return found[1] if found else None

    def require_fit(self, clauses: Clauses) -> None:
        super().require_fit(clauses)
        if any(weight > MOST_WEIGHT for weight in filter(None, clauses.weights)):
            raise Unsupported(_TOO_LARGE)

    def prepare(self, call: Call) -> Call:
        """It reads only the strict OPB of the competitions: numbered variables, min: and >=."""
        if call.format != "opb":
            return super().prepare(call)
        formula = read_formula(text_of(Path(call.instance)), Path(call.instance))
        numbers = _numbers_of(formula)
        _names_file(call).write_text(json.dumps({f"x{n}": name for name, n in numbers.items()}))
        return rewritten(call, _strict_lines(formula, numbers))

    def arguments(self, call: Call) -> list[str]:
        # When it counts, it shows only the last solution.
        goal = {"first": ["--models=1"], "all": ["--models=0", "--quiet=1"], "optimize": []}
        cores = [f"--parallel-mode={self.cores}"] * (self.cores > 1)
        return ["--stats", *goal[call.goal], *cores, *self.seeded("--seed={}"), call.instance]

    def read(self, text: str, call: Call, answer: Answer) -> None:
        if call.format == "opb":
            text = _in_the_files_terms(text, call, answer)
        super().read(text, call, answer)
        if call.goal == "all" and (found := re.search(r"(?m)^c Models +: (\d+)", text)):
            answer.count = int(found[1])

    def conclude(self, call: Call, answer: Answer) -> None:
        answer.is_complete = EXIT_CODES.get(answer.exit_code or 0) == OPTIMUM
        # If nothing costs anything, it sees no objective, and any solution is the best.
        is_free = call.goal == "optimize" and not answer.objectives
        if is_free and answer.verdict == SATISFIABLE and answer.exit_code in EXIT_CODES:
            answer.say(OPTIMUM)
        super().conclude(call, answer)


def _names_file(call: Call) -> Path:
    return Path(call.instance).with_name("cspbench-names.json")


def _numbers_of(formula: Formula) -> dict[str, int]:
    """A file that is strict already keeps its own."""
    if all(re.fullmatch(r"x[1-9][0-9]{0,7}", name) for name in formula.names):
        used = {name: int(name[1:]) for name in formula.names}
        if max(used.values(), default=0) <= max(formula.declared, len(used)):
            return {f"x{n}": n for n in range(1, max(formula.declared, len(used)) + 1)}
    return {name: number for number, name in enumerate(formula.names, start=1)}


def _strict_lines(formula: Formula, numbers: dict[str, int]) -> Iterator[str]:
    rows: list[tuple[Sum, int]] = []
    for terms, relation, bound, _ in formula.constraints:
        if relation == "!=":
            raise Unsupported("clasp has no constraint with !=")
        # clasp 3.3 takes `+3 x1 = 1` to have a solution, so an equation becomes two bounds.
        for sign in {"<": [-1], ">": [1], "=": [1, -1]}[relation[0]]:
            total, least = _sum(terms, numbers, sign), sign * bound + (relation in ("<", ">"))
            if sum(map(abs, total.values())) + abs(least) > MOST_WEIGHT:
                raise Unsupported(_TOO_LARGE)
            rows.append((total, least))
    objective = _sum(formula.objective, numbers, -1 if formula.sense == "maximize" else 1)
    if sum(map(abs, objective.values())) > MOST_WEIGHT:
        raise Unsupported(_TOO_LARGE)
    products = [p for total in (objective, *(row[0] for row in rows)) for p in total if " " in p]
    size = f" #product= {len(products)} sizeproduct= {sum(len(p.split()) for p in products)}"
    yield f"* #variable= {max(len(numbers), 1)} #constraint= {len(rows)}{size * bool(products)}\n"
    if objective:
        yield f"min: {_written(objective)} ;\n"
    yield from (f"{_written(total)} >= {least} ;\n" for total, least in rows)


def _sum(terms: list[Term], numbers: dict[str, int], sign: int) -> Sum:
    total = Sum()
    for coefficient, literals in terms:
        own = sorted({(numbers[name], wanted) for name, wanted in literals})
        # A variable times its own negation is 0.
        if len(own) == len(dict(own)):
            total[" ".join(f"{'~' * (not wanted)}x{n}" for n, wanted in own)] += sign * coefficient
    return Sum({product: coefficient for product, coefficient in total.items() if coefficient})


def _written(total: Sum) -> str:
    return (
        " ".join(f"{coefficient:+} {product}" for product, coefficient in total.items()) or "+0 x1"
    )


def _in_the_files_terms(text: str, call: Call, answer: Answer) -> str:
    if "names" not in answer.notes:
        answer.notes["names"] = json.loads(_names_file(call).read_text())

    def renamed(line: re.Match[str]) -> str:
        return re.sub(r"x\d+", lambda name: answer.notes["names"].get(name[0], name[0]), line[0])

    if call.sense == "maximize":
        text = re.sub(r"(?m)^o (-?\d+)", lambda line: f"o {-int(line[1])}", text)
    return re.sub(r"(?m)^v .*", renamed, text)
