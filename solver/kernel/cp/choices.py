"""Python twins of choices.pxd: the kernel's numbers for the options of `cp`."""

BINARY, SPLIT, VALUES = range(3)
SMALLEST, LARGEST, MEDIAN, RANDOM, LEANING = range(5)
NEVER, ALWAYS, AUTO, LUBY, GEOMETRIC = range(5)
PLAIN, LEARNING, NEARBY, ANNEALING = range(4)
