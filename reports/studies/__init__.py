"""The queries that both the pages and the paper draw."""
