"""Tables, plots and pages, drawn from stored records alone.

Open page.py first: it puts a comparison's page together. headline.py decides who won.
"""
