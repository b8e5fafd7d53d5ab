"""The verdicts on the paper's claims.

Open judging.py first: it decides, by the rules of races.py. evidence.py loads the records, and wording.py says it.
"""
