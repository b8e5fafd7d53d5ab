"""The Solver protocol, the registry, and the solvers that ship with the harness."""
