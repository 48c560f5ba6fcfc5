from pathlib import Path

from harness.adapters.base import Call
from harness.adapters.java import JavaAdapter

# Its own variables for a noOverlap in two dimensions would be counted too.
_COUNTING = ["-s=all", "-g_noa=false"]


class Ace(JavaAdapter):
    """ACE, an outside solver for XCSP3."""

    name = "ace"
    jar = "ace/ACE*.jar"
    main_class = "main.Head"
    counting = 2
    default_gate = ("wrong decisions",)
    refusal = r"unimplemented case.*|Missing Implementation\s+Method \w+"

    def arguments(self, call: Call) -> list[str]:
        goal = {"first": ["-s=1"], "all": _COUNTING, "optimize": []}[call.goal]
        # Without -ev it hides the cause of a crash, even a full heap.
        return [_as_xml(call.instance), "-npc", "-ev", *goal, *self.seeded("-seed={}")]


def _as_xml(file: str) -> str:
    """ACE takes any other name for that of a Java class."""
    if file.endswith(".xml"):
        return file
    if not (link := Path(f"{file}.xml")).exists():
        link.symlink_to(file)
    return str(link)
