import logging
import re
from pathlib import Path
from typing import ClassVar

from generators.formats.base import text_of
from harness.adapters.base import FROM_PIP, Adapter, Call, file_from_pip, output_of
from harness.adapters.protocols import Answer
from solver import Unsupported

log = logging.getLogger(__name__)
_COUNTERS = (
    *("decisions", "wrong decisions", "conflicts", "restarts"),
    *("propagations", "filter calls", "nogoods"),
)


class Cosoco(Adapter):
    """cosoco, an outside solver for XCSP3."""

    name = "cosoco"
    how_to_install = FROM_PIP
    patterns: ClassVar = {name: rf"^c {name} +: (\d+)" for name in _COUNTERS}
    default_gate = ("decisions", "conflicts")
    refusal = r'(?m)(?<=^c ).*(not (yet )?(supported|implemented)|expected type="integer").*'

    def find(self) -> Path | None:
        # The program itself, since the command that pip installs starts Python first.
        return file_from_pip("cosoco", "cosoco_bin/cosoco") or super().find()

    def version(self, folder: Path) -> str | None:
        said = output_of(self.location(folder), "--help")
        found = re.search(r"This is cosoco (\S+)", said.stdout + said.stderr)
        return found[1] if found else None

    def check_suite(self, folder: Path) -> None:
        super().check_suite(folder)
        if self.seed is not None:
            log.warning("%s: the seed changes nothing, since cosoco takes none", self)

    def prepare(self, call: Call) -> Call:
        if call.goal == "all" and "<noOverlap" in text_of(Path(call.instance)):
            raise Unsupported("cosoco would count the variables that it adds for noOverlap")
        return call

    def arguments(self, call: Call) -> list[str]:
        if call.goal == "first" and call.sense:
            raise Unsupported("cosoco cannot stop at the first solution of an optimisation")
        if call.goal == "all" and self.cores > 1:
            raise Unsupported("cosoco gives no count when it has several cores")
        # It gives a count only if it prints no solution.
        goal = "-nbsols=0" if call.goal == "all" else "-model=2"
        return [call.instance, "-colors=0", goal, *[f"-nbcores={self.cores}"] * (self.cores > 1)]

    def read(self, text: str, call: Call, answer: Answer) -> None:
        super().read(text, call, answer)
        answer.is_interrupted |= "*** INTERRUPTED ***" in text

    def conclude(self, call: Call, answer: Answer) -> None:
        # It never says so, and looks the same when `args` has stopped it at so many solutions.
        is_capped = any(re.match(r"-nbsols=[1-9]", a) for a in self.further_arguments())
        answer.is_complete = not (answer.is_interrupted or is_capped)
        super().conclude(call, answer)
