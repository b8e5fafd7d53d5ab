"""The LP, and the forms that it is turned into.

Open lp.py first: LinearProgram is the LP as its author wrote it. forms.py makes its standard and feasibility forms.
"""
