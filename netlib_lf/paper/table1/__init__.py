"""Table 1: ten Netlib LPs in feasibility form, under the paper's halting rule.

Open study.py first for what is run, and then tables.py for what is shown.
"""
