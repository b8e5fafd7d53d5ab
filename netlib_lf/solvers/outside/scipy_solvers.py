"""SciPy's solvers: HiGHS through `linprog`, and two general nonlinear ones that stand in for `fmincon`."""

import warnings
from typing import Any, ClassVar

import numpy as np
from scipy import optimize, sparse

from ...checks.quality import Judge
from ...problems.forms import Problem
from ...problems.lp import Vector
from ..base import Request, Result, Solver, Status

_LINPROG_STATUSES = [Status.SOLVED, Status.TIME_LIMIT, Status.INFEASIBLE, Status.UNBOUNDED, Status.ERROR]


class Linprog(Solver):
    packages = ("scipy",)
    deterministic = True
    method: ClassVar[str]

    def build(self, problem: Problem) -> dict[str, Any]:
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

    def solve(self, model: dict[str, Any], request: Request) -> Result:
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


class _Stop(Exception):
    pass


class Minimize(Solver):
    """Works on the standard form from the same x₀ as SKM, and stops as soon as an iterate meets the rule."""

    packages = ("scipy",)
    deterministic = True
    tightens = False
    traces = True

    def arguments(self, problem: Problem) -> dict[str, Any]:
        raise NotImplementedError

    def build(self, problem: Problem) -> tuple[Problem, dict[str, Any]]:
        form = problem.standard
        shared = {"fun": form.c.dot, "jac": lambda x: form.c, "bounds": optimize.Bounds(form.lower, form.upper)}
        return problem, shared | self.arguments(problem)

    def solve(self, model: tuple[Problem, dict[str, Any]], request: Request) -> Result:
        problem, arguments = model
        judge, columns = Judge(problem, request.x0, request.unit_rows), problem.A.shape[1]
        start = np.full(len(problem.standard.c), request.x0)
        result = Result(start[:columns], Status.INACCURATE, iterations=0)

        def visit(x: Vector, *_: Any) -> None:
            result.x, result.iterations = x[:columns].copy(), (result.iterations or 0) + 1
            request.observe(result.iterations, result.x)
            met = judge.quality(result.x).error(request.rule) <= request.tol
            if met or request.expired():
                result.status = Status.SOLVED if met else Status.TIME_LIMIT
                raise _Stop

        try:
            with warnings.catch_warnings(action="ignore"):
                answer = optimize.minimize(x0=start, callback=visit, **arguments)
            result.x, result.message = answer.x[:columns], f"SciPy: {answer.message}"
        except _Stop:
            pass
        return result


def _equalities(problem: Problem) -> tuple[sparse.csr_array, Vector]:
    """Without the rows that say 0 = 0, which would make the Jacobian singular for no reason."""
    form = problem.standard
    kept = (np.diff(form.A.indptr) > 0) | (form.b != 0)
    return form.A[kept], form.b[kept]


class TrustConstr(Minimize):
    def arguments(self, problem: Problem) -> dict[str, Any]:
        A, b = _equalities(problem)
        zero = sparse.csr_array((A.shape[1], A.shape[1]))
        return {
            "method": "trust-constr",
            "hess": lambda x: zero,
            "constraints": [optimize.LinearConstraint(A, b, b)] if len(b) else [],
            "options": {"maxiter": 10**9, "gtol": 1e-12, "xtol": 1e-12},
        }


class Slsqp(Minimize):
    def arguments(self, problem: Problem) -> dict[str, Any]:
        A, b = _equalities(problem)
        dense = A.toarray()
        return {
            "method": "SLSQP",
            "constraints": [{"type": "eq", "fun": lambda x: A @ x - b, "jac": lambda x: dense}] if len(b) else [],
            "options": {"maxiter": 10**9, "ftol": 1e-12},
        }
