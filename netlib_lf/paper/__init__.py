"""The paper's Table 1, figures and claims: what to run, how to judge it, and how to draw it.

Open table1/study.py first for Table 1, studies.py for the figures, and claims/ for the verdicts.
"""
