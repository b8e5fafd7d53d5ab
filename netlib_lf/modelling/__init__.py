"""Models of PuLP, Pyomo, linopy and CVXPY. Each tool has one file, which turns a model into an LP and an answer back.

`tools.py` recognises a model without importing its tool.
"""
