"""CPMpy's program for the XCSP3 competitions, which this makes answer SIGTERM and print counters.

Usage: cpsat_main.py GOAL ARGUMENTS. It may run in another Python, so it imports nothing of ours.
"""

import os
import runpy
import signal
import sys
import threading
from importlib import metadata
from typing import Any


def main() -> None:
    if sys.argv[1] == "--version":
        ortools, cpmpy, _ = map(metadata.version, ("ortools", "cpmpy", "pycsp3"))
        print(f"{ortools} cpmpy-{cpmpy}")
        return
    goal, searching = sys.argv.pop(1), list[Any]()
    # Python's own handlers cannot run during the search. Later threads inherit this mask.
    signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGTERM})
    threading.Thread(target=_stop_on_request, args=[searching], daemon=True).start()

    from ortools.sat.python.cp_model import CpSolver

    solve = CpSolver.solve

    def solve_and_report(solver: Any, *arguments: Any, **options: Any) -> Any:
        solver.parameters.stop_after_first_solution = goal == "first"
        searching.append(solver)
        status = solve(solver, *arguments, **options)
        print(f"d BRANCHES {solver.num_branches}\nd CONFLICTS {solver.num_conflicts}", flush=True)
        return status

    CpSolver.solve = solve_and_report
    runpy.run_module("cpmpy.tools.xcsp3.xcsp3_cpmpy", run_name="__main__", alter_sys=True)


def _stop_on_request(searching: list[Any]) -> None:
    signal.sigwait({signal.SIGTERM})
    if not searching:
        os._exit(1)
    searching[-1].stop_search()


if __name__ == "__main__":
    main()
