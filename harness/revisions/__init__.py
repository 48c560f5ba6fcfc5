"""Compares revisions of a repository: `versus` and `bisect`."""
