"""Linear programs, their standard and feasibility forms, and the quality of an answer."""
