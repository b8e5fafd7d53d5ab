"""Pages, tables and plots, drawn from stored records alone.

Open comparison.py first: it puts a comparison's page together, from `verdict`, `tables` and `plots`. `formats` writes
that page as HTML, Markdown and LaTeX, and shows it in the terminal.
"""
