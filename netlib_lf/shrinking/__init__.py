"""`shrink`: from an LP on which a solver fails, to a few rows on which it fails in the same way.

It is delta debugging (Zeller and Hildebrandt, 2002). cuts.py makes smaller LPs, trials.py proves each and runs the
solver on it, failure.py says whether that is the same failure, and search.py keeps those on which it is.
"""
