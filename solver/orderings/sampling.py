"""What the orderings that sample have in common."""

from collections.abc import Iterator
from contextlib import contextmanager

from solver.kernel.tree import Tree


@contextmanager
def aside(tree: Tree) -> Iterator[None]:
    """Within this, the tree's visits count as sampled, and its failures teach nothing."""
    meter, ordering, visits = tree.state.meter, tree.ordering, tree.visits
    before = meter.is_aside, ordering.learns
    meter.is_aside, ordering.learns = True, False
    try:
        yield
    finally:
        meter.is_aside, ordering.learns = before
        meter.sampled_visits += tree.visits - visits
