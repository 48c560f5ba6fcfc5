"""The specs that need files, which the solver itself never touches.

Importing `orderings` or `estimators` adds its spec to the solver's registry.
"""
