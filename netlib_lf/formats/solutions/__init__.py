"""Solution files, as solvers and people write them: one file for each format. docs/guides/check.md lists them.

Open reading.py first: it tells the format by the content. fitting.py finds the model's rows and columns for its names.
"""
