from pathlib import Path
from typing import ClassVar

from harness.adapters.base import PROOF, Call, output_of
from harness.adapters.protocols import Answer
from harness.adapters.sat import SatAdapter

_COUNTERS = ("conflicts", "decisions", "propagations", "restarts")


class Cadical(SatAdapter):
    """CaDiCaL, an outside solver for CNF. With `proof_checker`, it writes a DRAT proof."""

    name = "cadical"
    how_to_install = "install it, as with `apt install cadical`"
    patterns: ClassVar = {name: rf"^c {name}: +(\d+)" for name in _COUNTERS}
    most_seed = 2 * 10**9

    def version(self, folder: Path) -> str | None:
        return output_of(self.location(folder), "--version").stdout.strip()[:40] or None

    def arguments(self, call: Call) -> list[str]:
        self.require_one_solution(call)
        # By itself, the seed moves only its rare local search.
        seed = self.seeded("--seed={}", "--shuffle=true", "--shufflerandom=true")
        # As text, which every checker reads.
        proof = [call.proof, "--no-binary"] if self.proof_checker and PROOF not in self.args else []
        return [*seed, call.instance, *proof]

    def read(self, text: str, call: Call, answer: Answer) -> None:
        super().read(text, call, answer)
        # It leaves out a counter that is 0.
        for name in _COUNTERS if "[ statistics ]" in text else ():
            answer.counters.setdefault(name, 0)
