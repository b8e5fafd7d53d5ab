"""adr-vertex: adr, and then a crossover and HiGHS's simplex. Open solver.py first."""
