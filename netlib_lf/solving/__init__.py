"""One checked answer to one LP: an attempt, when to try again, and when a proof decides. Open checked_solve.py first.

`optimize` and `linprog` make their attempts in the caller's process, and the harness makes its own in workers.
"""
