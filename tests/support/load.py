"""A busy machine, for trials of the verdicts."""

import os
import subprocess
import sys
from contextlib import ExitStack, contextmanager

# Bursts of work on the processor and on memory, since a steady load would be the easy case.
_LOAD = """
import numpy, random, time
a = numpy.ones(10**7)
while True:
    until = time.monotonic() + random.expovariate(1)
    while time.monotonic() < until: a += 1; sum(range(10**5))
    time.sleep(random.expovariate(4))
"""


@contextmanager
def load_if(wanted):
    """A process for each processor."""
    with ExitStack() as stack:
        for _ in range(os.cpu_count() if wanted else 0):
            process = stack.enter_context(subprocess.Popen([sys.executable, "-c", _LOAD]))
            stack.callback(process.kill)
        yield
