"""The kernel of the algorithm `cp`: domains with bounds, events, explanations and search."""
