"""A page as HTML, as Markdown, as LaTeX and in the terminal. folder.py writes all its files."""
