"""Turns a problem into the variables, propagators and clauses of the algorithm `cp`."""
