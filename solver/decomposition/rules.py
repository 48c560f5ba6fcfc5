"""Each kind of global constraint registers its decomposition here. One with none is searched by
its definition, which is right but slow.
"""

from functools import singledispatch

from solver.decomposition.builder import Builder
from solver.model.whole import Global

# A decomposition that would add more variables than this is not worth its memory.
MOST_ADDED = 30_000


@singledispatch
def decompose(constraint: Global, builder: Builder) -> None:
    """Its terms are linear, and over the builder's variables."""
    builder.by_definition(constraint)
