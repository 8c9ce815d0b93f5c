"""Debts that a shut-off cannot collect: liens, the collection agency and write-offs."""
