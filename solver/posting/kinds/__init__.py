"""The rules that post the global constraints of XCSP3-core. Importing this registers them."""

from solver.posting.kinds import (  # noqa: F401
    comparison,
    connection,
    counting,
    graphs,
    languages,
    packing,
    scheduling,
)
