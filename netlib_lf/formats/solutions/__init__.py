"""Solution files: ours, Gurobi's, MIPLIB's, SCIP's and HiGHS's. docs/certificates.md describes them."""
