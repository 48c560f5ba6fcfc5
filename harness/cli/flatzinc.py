"""`fzn-cspbench`, which MiniZinc runs, and `cspbench register`, which tells it so."""

import argparse
import math
import signal
import sys
import time
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from typing import Annotated

import typer

import generators
import solver
from generators.base import Solution
from generators.formats.flatzinc import FlatZinc
from harness.cli.streams import surviving_closed_pipes
from solver.watching import Progress

_STOPS = (signal.SIGINT, signal.SIGTERM, signal.SIGALRM)


def register(
    folder: Annotated[
        Path | None,
        typer.Option("--dir", metavar="DIR", help="By default, ~/.minizinc/solvers."),
    ] = None,
) -> None:
    """Make our solver known to MiniZinc.

    Example: cspbench register --dir solvers
    """
    from importlib import metadata

    from generators.formats.flattening import write_solver

    home = Path.home() / ".minizinc" / "solvers"
    print(f"Wrote {write_solver(folder or home, metadata.version('cspbench'))}")
    if folder:
        print(f"MiniZinc finds it with MZN_SOLVER_PATH={folder.absolute()}")


def _whole(text: str) -> int:
    if (number := int(text)) < 0:
        raise argparse.ArgumentTypeError("expected 0 or more")
    return number


def _options(arguments: Sequence[str] | None) -> argparse.Namespace:
    parser = argparse.ArgumentParser("fzn-cspbench", description="Solves FlatZinc with cp.")
    parser.add_argument("file")
    for flag, name, meaning in (
        ("-a", "all", "print every solution, or every better one"),
        ("-i", "intermediate", "print every better solution"),
        ("-f", "free", "take the search annotations only as a start"),
        ("-s", "statistics", "print statistics"),
        ("-v", "verbose", "has no effect"),
    ):
        parser.add_argument(flag, dest=name, action="store_true", help=meaning)
    parser.add_argument("-n", dest="most", type=_whole, help="stop after this many solutions")
    parser.add_argument("-t", dest="limit", type=_whole, help="milliseconds by the clock")
    parser.add_argument("-r", dest="seed", type=int, default=0, help="the random seed")
    parser.add_argument("-p", dest="threads", type=_whole, help="has no effect; cp uses one")
    return parser.parse_args(arguments)


class _Session:
    """A stop takes effect at once until the search begins, and then at its next pulse."""

    def __init__(self, options: argparse.Namespace) -> None:
        self._options, self._started = options, time.monotonic()
        self._is_searching = self._is_stopped = False
        self._found, self._search_started = 0, self._started

    def stop(self, *_: object) -> None:
        was_stopped, self._is_stopped = self._is_stopped, True
        if not (self._is_searching or was_stopped):
            raise solver.LimitReached("timeout", "stopped")

    def _watch(self, _: Progress | None = None) -> None:
        if not self._is_searching:
            self._is_searching, self._search_started = True, time.monotonic()
        if self._is_stopped:
            raise solver.LimitReached("timeout", "stopped")

    def run(self) -> int:
        options = self._options
        problem = FlatZinc(file=options.file).generate(Path())
        wants_more = options.all or options.most not in (None, 1)
        streams = wants_more or options.intermediate or not problem.objective
        most = options.most or math.inf

        def show(solution: Solution) -> None:
            print(generators.draw(problem, solution), "-" * 10, sep="\n", flush=True)

        def take(solution: Solution) -> None:
            self._found += 1
            with suppress(solver.LimitReached):
                self._watch()
            if streams:
                show(solution)
            if self._found >= most:
                raise solver.LimitReached("timeout", "it has enough solutions")

        algorithm = f"cp:seed={options.seed % 2**62}"
        if problem.phases and not options.free:
            algorithm += ",annotations=always,learn=always,restarts=never"
        counts = wants_more and not problem.objective
        result = solver.solve(
            problem,
            algorithm,
            all_solutions=counts,
            watcher=self._watch,
            forecast_seconds=0,
            on_solution=take,
            on_search_end=lambda: setattr(self, "_is_searching", True),
        )
        if result.status == "error":
            raise solver.InputError(result.message)
        if result.solution is not None and not streams:
            show(result.solution)
        self._conclude(problem, result, is_exhaustive=counts or bool(problem.objective))
        return 0

    def _conclude(
        self, problem: solver.Problem, result: solver.Result, is_exhaustive: bool
    ) -> None:
        if result.status == "unsat":
            print("=====UNSATISFIABLE=====")
        elif result.status == "sat" and is_exhaustive:
            print("=" * 10)
        elif not self._found:
            print("=====UNKNOWN=====")
        if self._options.statistics:
            figures = {
                "initTime": round(self._search_started - self._started, 3),
                "solveTime": round(time.monotonic() - self._search_started, 3),
                "solutions": self._found,
                "variables": len(problem.variables),
                "nodes": result.visits,
                "checks": result.checks,
                "objective": result.objective,
            }
            for name, value in figures.items():
                print(f"%%%mzn-stat: {name}={value}\n" * (value is not None), end="")
            print("%%%mzn-stat-end")


def main(arguments: Sequence[str] | None = None) -> int:
    session = _Session(options := _options(arguments))
    usual = [signal.signal(number, session.stop) for number in _STOPS]
    with surviving_closed_pipes():
        try:
            signal.setitimer(signal.ITIMER_REAL, min(options.limit or 0, 2**40) / 1000)
            return session.run()
        except (solver.LimitReached, MemoryError):
            print("=====UNKNOWN=====")
            return 0
        except solver.InputError as error:
            print("=====ERROR=====")
            print(f"fzn-cspbench: {error}", file=sys.stderr)
            return 2
        finally:
            signal.setitimer(signal.ITIMER_REAL, 0)
            for number, handler in zip(_STOPS, usual, strict=True):
                signal.signal(number, handler)
