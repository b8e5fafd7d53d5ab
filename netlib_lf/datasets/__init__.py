"""The catalogue of named LPs and sets, and how their files are obtained.

Open catalogue.py first, and then fetch.py.
"""
