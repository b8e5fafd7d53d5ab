"""The tables of a page. table.py is what they all are."""
