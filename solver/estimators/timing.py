"""Turns an estimated tree into seconds, by the rate of a short real search."""

import time

from solver.estimators.base import TreeSize
from solver.kernel.search import UNLIMITED
from solver.setups import Setup

SHARE_OF_SAMPLING = 0.05
SHORTEST_RUN = 0.001
# The short run sees one corner of the tree, where visits may make more or fewer checks than
# elsewhere. So its rate is of work: the checks, and this many more for each visit.
CHECKS_IN_A_VISIT = 20


def predict_seconds(setup: Setup, size: TreeSize, sampling_seconds: float) -> float:
    """The tree is at its root, and is left wherever the short search ends."""
    search, tree, meter = setup.search(), setup.tree, setup.tree.state.meter
    duration = max(SHARE_OF_SAMPLING * sampling_seconds, SHORTEST_RUN)
    first_visit, started = tree.visits, time.process_time()
    # The rate is taken over the later part, since the descent from the root is not typical.
    marks = [(0.0, work_of(tree.visits, meter.checks))]
    while marks[-1][0] < duration and not search.finished:
        search.run(UNLIMITED, tree.visits + (tree.visits - first_visit) // 8 + 4)
        marks.append((time.process_time() - started, work_of(tree.visits, meter.checks)))
    (end, total), (start, skipped) = marks[-1], marks[max(len(marks) - 8, 0)]
    if search.finished:
        return end
    if size.level_checks is None:
        seconds = size.visits * end / (tree.visits - first_visit)
    else:
        seconds = work_of(size.visits, sum(size.level_checks)) * (end - start) / (total - skipped)
    # Whatever the samples say, the search takes longer than its start did.
    return max(seconds, end)


def work_of(visits: float, checks: float) -> float:
    return CHECKS_IN_A_VISIT * visits + checks
