from typing import Any

import numpy as np
from scipy import optimize, sparse

import netlib_lf as nl

FAILURES = {1: "time_limit", 2: "infeasible", 3: "unbounded", 4: "error"}  # by linprog's codes


class MySolver(nl.Solver):
    packages = ("scipy",)  # their versions are recorded
    tightens = False  # it has no use for request.solver_tol

    def __init__(self, presolve: bool = True) -> None:  # the arguments are its options
        self.presolve = presolve

    def solve(self, problem: Any, request: nl.Request) -> nl.Result:
        lp = problem.lp  # row_lower ≤ Ax ≤ row_upper, lower ≤ x ≤ upper
        above, below = np.isfinite(lp.row_upper), np.isfinite(lp.row_lower)
        answer = optimize.linprog(
            lp.sign * lp.c,  # the sign is −1 for a maximisation
            A_ub=sparse.vstack([lp.A[above], -lp.A[below]]),
            b_ub=np.append(lp.row_upper[above], -lp.row_lower[below]),
            bounds=np.column_stack([lp.lower, lp.upper]),
            options={"presolve": self.presolve, "time_limit": request.time_limit},
        )
        if not answer.success:
            return nl.Result(None, nl.Status(FAILURES[answer.status]), message=answer.message)
        y = np.zeros(len(above))  # one dual for each row of the LP
        y[above] += answer.ineqlin.marginals[: above.sum()]
        y[below] -= answer.ineqlin.marginals[above.sum() :]
        return nl.Result(answer.x, y=lp.sign * y, iterations=answer.nit)
