"""Two general nonlinear solvers of `scipy.optimize.minimize`, which stand in for MATLAB's `fmincon`."""

import warnings
from typing import Any

import numpy as np
from scipy import optimize, sparse

from ...checks.meter import QualityMeter
from ...checks.rules import rule_named
from ...problems.forms import Problem
from ...problems.lp import Vector
from ..base import Request, Result, Solver, Status

Options = dict[str, Any]  # keywords of minimize


class _Stop(Exception):
    pass


class Minimize(Solver):
    """Works on the standard form from the same x₀ as SKM, and stops as soon as an iterate meets the rule."""

    packages = ("scipy",)
    deterministic = True
    tightens = False
    traces = True
    needs_optimum = True  # to know when to stop

    def arguments(self, problem: Problem) -> Options:
        raise NotImplementedError

    def build(self, problem: Problem) -> tuple[Problem, Options]:
        form = problem.standard
        shared = {"fun": form.c.dot, "jac": lambda x: form.c, "bounds": optimize.Bounds(form.lower, form.upper)}
        return problem, shared | self.arguments(problem)

    def solve(self, model: tuple[Problem, Options], request: Request) -> Result:
        problem, arguments = model
        meter, columns = QualityMeter(problem, request.x0, request.unit_rows), problem.A.shape[1]
        rule = rule_named(request.rule)
        start = np.full(len(problem.standard.c), request.x0)
        result = Result(start[:columns], Status.INACCURATE, iterations=0)

        def visit(x: Vector, *_: Any) -> None:
            result.x, result.iterations = x[:columns].copy(), (result.iterations or 0) + 1
            request.observe(result.iterations, result.x)
            met = meter.error(rule, result.x) <= request.tol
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
    def arguments(self, problem: Problem) -> Options:
        A, b = _equalities(problem)
        zero = sparse.csr_array((A.shape[1], A.shape[1]))
        return {
            "method": "trust-constr",
            "hess": lambda x: zero,
            "constraints": [optimize.LinearConstraint(A, b, b)] if len(b) else [],
            "options": {"maxiter": 10**9, "gtol": 1e-12, "xtol": 1e-12},
        }


class Slsqp(Minimize):
    def arguments(self, problem: Problem) -> Options:
        A, b = _equalities(problem)
        dense = A.toarray()
        return {
            "method": "SLSQP",
            "constraints": [{"type": "eq", "fun": lambda x: A @ x - b, "jac": lambda x: dense}] if len(b) else [],
            "options": {"maxiter": 10**9, "ftol": 1e-12},
        }
