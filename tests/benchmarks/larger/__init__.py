"""Models in the style of the XCSP3 competitions, written with pycsp3 over seeded random data.

Each theme's SIZES gives two sizes for each family: one meant to be finished in seconds, and one
meant not to be. They are estimates, and not calibrated against a solver.
"""
