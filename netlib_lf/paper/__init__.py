"""Table 1, the figures and the claims: what to run, how to judge it, and how to draw it."""
