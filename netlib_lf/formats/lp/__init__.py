"""The CPLEX LP format.

Open reader.py first. words.py cuts the text into tokens, statements.py parses them, and bulk.py is the fast path.
"""
