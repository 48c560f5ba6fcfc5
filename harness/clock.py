"""The CPU time of this process, with that of a flattener or any other child that has ended."""

import resource
import time


def cpu_seconds() -> float:
    children = resource.getrusage(resource.RUSAGE_CHILDREN)
    return time.process_time() + children.ru_utime + children.ru_stime
