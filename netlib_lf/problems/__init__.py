"""The LP, its standard and feasibility forms, and generated systems."""
