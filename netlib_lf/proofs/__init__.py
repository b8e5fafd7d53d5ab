"""Finding an exact proof of an LP's optimum, or that it has none. checks/exact.py verifies what is found here.

Open search.py first. HiGHS suggests a basis (guesses.py), basis.py computes it exactly with equations.py, and
simplex.py goes on from there where that is not optimal. docs/guides/prove.md has the method.
"""
