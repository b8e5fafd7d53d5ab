"""auto: HiGHS's simplex or adr-vertex, whichever suits the LP. Open solver.py first."""
