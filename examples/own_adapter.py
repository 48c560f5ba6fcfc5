"""Gecode's own program, on FlatZinc files."""

from harness.adapters import Adapter, Call


class Gecode(Adapter):
    name = "gecode"
    executable = "fzn-gecode"
    how_to_install = "it comes with Debian's minizinc"
    formats = ("file",)
    default_gate = ("nodes", "failures")

    def arguments(self, call: Call) -> list[str]:
        every_solution = [] if call.goal == "first" else ["-a"]
        return ["-s", *every_solution, *self.seeded("-r", "{}"), call.instance]

    def speaks_flatzinc(self, call: Call) -> bool:
        return True
