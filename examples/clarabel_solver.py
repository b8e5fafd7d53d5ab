"""How to write an adapter, with Clarabel as the example. To benchmark Clarabel, use the built-in `clarabel`.

pip install clarabel
netlib-lf compare data/examples --solvers highs-ipm,examples/clarabel_solver.py
"""

from typing import Any

import clarabel
import numpy as np
from scipy import sparse

import netlib_lf as nl

STATUSES = {
    "PrimalInfeasible": nl.Status.INFEASIBLE,
    "DualInfeasible": nl.Status.UNBOUNDED,
    "MaxIterations": nl.Status.ITERATION_LIMIT,
    "MaxTime": nl.Status.TIME_LIMIT,
}


class Clarabel(nl.Solver):
    packages = ("clarabel",)
    deterministic = True

    def __init__(self, max_iter: int = 200) -> None:  # an option: clarabel_solver.py:max_iter=50
        self.max_iter = max_iter

    def build(self, problem: Any) -> tuple[Any, ...]:
        """Untimed. Clarabel wants Ax + s = b, with s = 0 on the equalities and s ≥ 0 on the rest."""
        lp = problem.lp
        n = len(lp.c)
        rows = sparse.vstack([lp.A, sparse.eye_array(n)], format="csr")
        lower, upper = np.append(lp.row_lower, lp.lower), np.append(lp.row_upper, lp.upper)
        equal = lower == upper
        above, below = ~equal & np.isfinite(upper), ~equal & np.isfinite(lower)
        A = sparse.csc_matrix(sparse.vstack([rows[equal], rows[above], -rows[below]]))
        b = np.concatenate([upper[equal], upper[above], -lower[below]])
        cones = [clarabel.ZeroConeT(int(equal.sum())), clarabel.NonnegativeConeT(int(above.sum() + below.sum()))]
        picks = sparse.eye_array(rows.shape[0], len(lp.row_lower), format="csr")
        to_duals = -sparse.vstack([picks[equal], picks[above], -picks[below]]).T  # Clarabel's have the opposite sign
        return (sparse.csc_matrix((n, n)), lp.sign * lp.c, A, b, cones), to_duals, lp.sign

    def solve(self, model: tuple[Any, ...], request: nl.Request) -> nl.Result:
        """Timed. The harness checks x and y itself, and calls again with a smaller `solver_tol` if it falls short."""
        arguments, to_duals, sign = model
        settings = clarabel.DefaultSettings()
        settings.verbose, settings.max_threads = False, 1
        settings.max_iter, settings.time_limit = self.max_iter, request.time_limit
        settings.tol_feas = settings.tol_gap_rel = settings.tol_gap_abs = request.solver_tol
        answer = clarabel.DefaultSolver(*arguments, settings).solve()
        status = STATUSES.get(str(answer.status), nl.Status.SOLVED)
        y = to_duals @ np.array(answer.z)  # of the minimisation; if that is infeasible, a Farkas ray
        return nl.Result(answer.x, status, answer.iterations, y=y if status == nl.Status.INFEASIBLE else sign * y)
