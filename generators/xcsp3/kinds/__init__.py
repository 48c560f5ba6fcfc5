"""How each kind of constraint is read and written. Importing this registers them all."""

from generators.xcsp3.kinds import comparison, connection, counting, graphs, languages, packing

__all__ = ["comparison", "connection", "counting", "graphs", "languages", "packing"]
