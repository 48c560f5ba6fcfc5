import signal
from pathlib import Path
from typing import ClassVar

from harness.adapters.base import Call
from harness.adapters.protocols import UNKNOWN, Answer
from harness.adapters.sat import SatAdapter

_COUNTERS = ("conflicts", "decisions", "propagations", "restarts")


class MiniSat(SatAdapter):
    """MiniSat, an outside solver for CNF."""

    name = "minisat"
    how_to_install = "install it, as with `apt install minisat`"
    patterns: ClassVar = {name: rf"^{name} +: (\d+)" for name in _COUNTERS}
    # On SIGTERM it prints no counters.
    stop_signal = signal.SIGINT
    most_seed = 2**31 - 3

    def arguments(self, call: Call) -> list[str]:
        self.require_one_solution(call)
        # It makes no random choice unless it is asked to, and its seeds start at 1.
        seed = [] if self.seed is None else ["-rnd-init", f"-rnd-seed={self.seed + 1}"]
        return [*seed, call.instance, str(_result_file(call))]

    def read(self, text: str, call: Call, answer: Answer) -> None:
        """It answers by its exit code, and prints this both at a limit and out of memory."""
        if "INDETERMINATE" in text:
            answer.say(UNKNOWN)

    def conclude(self, call: Call, answer: Answer) -> None:
        if _result_file(call).is_file():
            verdict, _, literals = _result_file(call).read_text(errors="replace").partition("\n")
            if verdict == "SAT":
                answer.add_to_solution(literals)
        super().conclude(call, answer)


def _result_file(call: Call) -> Path:
    return Path(call.instance).with_name("cspbench-result")
