"""Reading files: MPS, CPLEX LP and labelled tables."""
