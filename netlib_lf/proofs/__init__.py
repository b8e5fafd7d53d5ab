"""Finding an exact proof of an LP's optimum, or that it has none. checks/exact.py verifies what is found here.

Open search.py first. HiGHS suggests a basis (guesses.py), basis.py computes it exactly with equations.py, and
simplex.py goes on from there where that is not optimal.

1. HiGHS's simplex suggests a basis. If that takes over 2 s, adr-vertex does, provided that the time limit is a minute
   or more, as it may have to compile first. The basis's point and duals are computed exactly.
2. If they break a limit, however slightly, HiGHS solves the LP again with those errors magnified. Should that not
   settle it, a simplex method in exact arithmetic does, which is slow.
3. For an LP with no optimum, the same is done for two auxiliary LPs. One lets the rows be missed by as little as
   possible, and its basis gives an irreducible conflict. The other looks for a ray.
"""
