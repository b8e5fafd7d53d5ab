"""What a solver is, how one is found by its name, and the solvers that ship with the harness.

Open base.py first, and then built_in.py for the list. row_action/ has SKM and ASKM, splitting/ has adr and askm-tuned,
cholesky/ their factorisation, and outside/ the adapters of other people's solvers.
"""
