"""Table 1 and the paper's figures: declarations on top of bench/ and report/."""
