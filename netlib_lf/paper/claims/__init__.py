"""The verdicts on the paper's claims: evidence.py loads, judging.py decides, and wording.py says it."""
