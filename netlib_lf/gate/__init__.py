"""The timing gate behind `regress`, which docs/guides/regress.md explains.

Open decide.py first: it judges the samples, and breakage.py a working tree that does not work. paired.py measures
against a commit, and baseline.py against a file.
"""
