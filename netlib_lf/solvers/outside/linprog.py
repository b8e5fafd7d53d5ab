"""HiGHS through `scipy.optimize.linprog`."""

import warnings
from typing import ClassVar, TypedDict

import numpy as np
from scipy import optimize, sparse

from ...problems.forms import Problem
from ...problems.lp import Vector
from ..base import Request, Result, Solver, Status

_LINPROG_STATUSES = [Status.SOLVED, Status.TIME_LIMIT, Status.INFEASIBLE, Status.UNBOUNDED, Status.ERROR]


class _Arguments(TypedDict):
    c: Vector
    A_ub: sparse.coo_array
    b_ub: Vector
    A_eq: sparse.coo_array
    b_eq: Vector
    bounds: Vector


class Linprog(Solver):
    packages = ("scipy",)
    deterministic = True
    method: ClassVar[str]

    def build(self, problem: Problem) -> _Arguments:
        lp = problem.lp
        equal = lp.row_lower == lp.row_upper
        above, below = ~equal & np.isfinite(lp.row_upper), ~equal & np.isfinite(lp.row_lower)
        return {
            "c": lp.sign * lp.c,
            "A_ub": sparse.vstack([lp.A[above], -lp.A[below]], format="coo"),
            "b_ub": np.concatenate([lp.row_upper[above], -lp.row_lower[below]]),
            "A_eq": lp.A[equal].tocoo(),
            "b_eq": lp.row_upper[equal],
            "bounds": np.column_stack([lp.lower, lp.upper]),
        }

    def solve(self, model: _Arguments, request: Request) -> Result:
        options = {
            "time_limit": request.time_limit,
            "primal_feasibility_tolerance": max(1e-7 * request.tightening, 1e-10),
            "threads": 1,
        }
        with warnings.catch_warnings(action="ignore"):  # that `threads` is handed on to HiGHS unchecked
            answer = optimize.linprog(**model, method=self.method, options=options)
        message = answer.message if answer.status else ""
        return Result(answer.x, _LINPROG_STATUSES[answer.status], int(answer.nit), message=message)


class ScipyIpm(Linprog):
    method = "highs-ipm"


class ScipySimplex(Linprog):
    method = "highs-ds"
