"""How the default's time and memory grow on a chain of inequations, which needs no backtracking."""

import subprocess
import sys

import pytest

CHAIN = """
import resource, sys, time
from solver import Domain, Expression, Problem, solve
problem, colours, differ = Problem(), Domain(range(3)), Expression("ne(%0,%1)")
for place in range(int(sys.argv[1])):
    problem.add_variable(f"x{place}", colours)
    if place:
        problem.add_constraint(differ, (place - 1, place))
started = time.process_time()
result = solve(problem)
assert result.verified
memory = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss >> 10
print(f"{time.process_time() - started:.1f} s, of which search {result.cpu_seconds:.2f}; {memory} MB")
"""


@pytest.mark.long
def test_a_chain_of_up_to_a_million_variables(benchmark):
    def each_length():
        for length in (10**4, 10**5, 10**6):
            print(
                f"\n{length:,}:",
                subprocess.check_output([sys.executable, "-c", CHAIN, str(length)], text=True),
                end="",
            )

    benchmark.pedantic(each_length, rounds=1)
