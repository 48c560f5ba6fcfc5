import logging
import re
from pathlib import Path
from typing import ClassVar

from harness.adapters.base import Call
from harness.adapters.java import JavaAdapter
from harness.adapters.protocols import OPTIMUM, SATISFIABLE, UNKNOWN, UNSATISFIABLE, Answer
from solver import Unsupported

log = logging.getLogger(__name__)
# The line that -csv prints starts with T if the search ran to its end.
_FIELDS = {"solutions": 2, "nodes": 7, "backtracks": 8, "failures": 10, "restarts": 11}


class Choco(JavaAdapter):
    """Choco, an outside solver for XCSP3."""

    name = "choco"
    jar = "choco/choco-parsers*.jar"
    main_class = "org.chocosolver.parser.xcsp.ChocoXCSP"
    patterns: ClassVar = {
        name: rf"^[A-Z];(?:[^;\n]*;){{{field - 2}}}(\d+);" for name, field in _FIELDS.items()
    }
    counting = 2
    default_gate = ("nodes", "failures")
    refusal = r"Missing Implementation\s+Method \w+|Unsupported\w+Exception.*|\w+: UNSUPPORTED"

    def check_suite(self, folder: Path) -> None:
        super().check_suite(folder)
        if self.seed is not None and "rand" not in self.args.lower():
            advice = 'unless `args` asks for random choices, as with "-valh", "RAND"'
            log.warning("%s: the seed changes nothing, %s", self, advice)

    def arguments(self, call: Call) -> list[str]:
        if call.goal == "all" and self.cores > 1:
            raise Unsupported("on several cores, choco counts each solution once for each thread")
        goal = ["-a"] if call.goal == "all" else []
        if call.goal == "first" and call.sense:
            goal = ["-limit", "1sols"]
        return [call.instance, "-csv", "-p", str(self.cores), *goal, *self.seeded("-seed", "{}")]

    def read(self, text: str, call: Call, answer: Answer) -> None:
        super().read(text, call, answer)
        answer.is_complete |= bool(re.search(r"^T;\d+;", text, re.MULTILINE))
        if call.goal == "all":
            # It gives a solution once for each value of the variables that it has added.
            seen = answer.notes.setdefault("solutions", set())
            seen.update(map(hash, re.findall(r"<values>(.*)</values>", text)))

    def conclude(self, call: Call, answer: Answer) -> None:
        if answer.count and answer.notes.get("solutions"):
            answer.count = len(answer.notes["solutions"])
        # It claims an optimum even when one of its own limits has stopped it.
        if not answer.is_complete and answer.verdict in (OPTIMUM, UNSATISFIABLE):
            answer.verdict = SATISFIABLE if answer.verdict == OPTIMUM else UNKNOWN
        super().conclude(call, answer)
