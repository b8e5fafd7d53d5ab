"""Who won, and every reason to doubt it. Open headline.py first."""
