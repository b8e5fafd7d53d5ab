"""The timing gate: against another commit, or against a stored baseline. docs/regress.md explains it."""
