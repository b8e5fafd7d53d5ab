"""The verdicts on the paper's claims: evidence.py loads, judging.py decides, wording.py says it."""
