import re
from typing import ClassVar

from harness.adapters.base import Call
from harness.adapters.java import JavaAdapter
from harness.adapters.protocols import OPTIMUM, SATISFIABLE, UNKNOWN, UNSATISFIABLE, Answer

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
    default_gate = ("nodes", "failures")
    refusal = r"Missing Implementation\s+Method \w+|Unsupported\w+Exception.*|\w+: UNSUPPORTED"

    def arguments(self, call: Call) -> list[str]:
        goal = ["-a"] if call.goal == "all" else []
        if call.goal == "first" and call.sense:
            goal = ["-limit", "1sols"]
        return [call.instance, "-csv", "-p", str(self.cores), *goal, *self.seeded("-seed", "{}")]

    def read(self, text: str, call: Call, answer: Answer) -> None:
        super().read(text, call, answer)
        answer.is_complete |= bool(re.search(r"^T;\d+;", text, re.MULTILINE))

    def conclude(self, call: Call, answer: Answer) -> None:
        # It claims an optimum even when one of its own limits has stopped it.
        if not answer.is_complete and answer.verdict in (OPTIMUM, UNSATISFIABLE):
            answer.verdict = SATISFIABLE if answer.verdict == OPTIMUM else UNKNOWN
        super().conclude(call, answer)
