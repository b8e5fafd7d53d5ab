"""The timing gate behind `regress`, which docs/guides/regress.md explains.

Open decide.py first: it has every decision. paired.py measures against a commit, and baseline.py against a file.
"""
