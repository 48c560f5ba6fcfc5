"""The propagators of `cp`. Each can also explain what it has pruned."""
