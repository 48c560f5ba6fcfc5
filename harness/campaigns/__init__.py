"""From a suite to recorded runs: planning, running, resuming, importing and merging."""
