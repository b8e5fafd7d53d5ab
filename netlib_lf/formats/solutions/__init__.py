"""Solution files: ours, Gurobi's, MIPLIB's, SCIP's and HiGHS's.

Open reading.py first: it tells the format by the content. docs/guides/check.md describes them.
"""
