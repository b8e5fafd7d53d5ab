"""HiGHS through `scipy.optimize.linprog`. It gives duals, but no rays."""

import math
import warnings
from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np
from scipy import optimize, sparse

from ...problems.forms import Problem
from ...problems.generated import warm_up_lp
from ...problems.highs_limits import DEFAULT_TOLERANCE, SMALLEST_ENTRY, SMALLEST_TOLERANCE, lifted_limits
from ...problems.lp import LinearProgram, Vector
from ..base import Request, Result, Solver, Status, own_code
from .library import dropped_entries

_STATUSES = [Status.SOLVED, Status.TIME_LIMIT, Status.INFEASIBLE, Status.UNBOUNDED, Status.ERROR]
_MODEL_ERROR = "HiGHS Status 2:"  # linprog gives it the same code as infeasibility


@dataclass(frozen=True, kw_only=True)
class _Model:
    """The rows as linprog wants them: A_ub holds those with an upper bound, then minus those with a lower one."""

    lp: LinearProgram
    above: np.ndarray  # masks over the LP's rows
    below: np.ndarray
    equal: np.ndarray
    c: Vector
    A_ub: sparse.coo_array
    b_ub: Vector
    A_eq: sparse.coo_array
    b_eq: Vector
    bounds: Vector
    limits: dict[str, float]
    warnings: list[str]

    def duals(self, answer: Any) -> Vector:
        y, inequalities = np.zeros(len(self.equal)), answer.ineqlin.marginals
        split = np.count_nonzero(self.above)
        y[self.above] += inequalities[:split]
        y[self.below] -= inequalities[split:]
        y[self.equal] = answer.eqlin.marginals
        return self.lp.sign * y


class Linprog(Solver):
    packages = ("scipy",)
    deterministic = True
    depends_on = own_code("outside/library.py", "outside/trivial_rays.py", "../problems/highs_limits.py")
    method: ClassVar[str]
    is_warm = False

    def build(self, problem: Problem) -> _Model:
        if not self.is_warm:  # a process's first call pays for imports
            self.solve(self._model(warm_up_lp()), Request())
            self.is_warm = True
        return self._model(problem.lp)

    def _model(self, lp: LinearProgram) -> _Model:
        equal = lp.row_lower == lp.row_upper
        above, below = ~equal & np.isfinite(lp.row_upper), ~equal & np.isfinite(lp.row_lower)
        return _Model(
            lp=lp,
            above=above,
            below=below,
            equal=equal,
            c=lp.sign * lp.c,
            A_ub=sparse.vstack([lp.A[above], -lp.A[below]], format="coo"),
            b_ub=np.concatenate([lp.row_upper[above], -lp.row_lower[below]]),
            A_eq=lp.A[equal].tocoo(),
            b_eq=lp.row_upper[equal],
            bounds=np.column_stack([lp.lower, lp.upper]),
            limits=lifted_limits(lp),
            warnings=dropped_entries(lp, "HiGHS", math.nextafter(SMALLEST_ENTRY, 1)),
        )

    def solve(self, model: _Model, request: Request) -> Result:
        tolerance = max(DEFAULT_TOLERANCE * request.tightening, SMALLEST_TOLERANCE)
        options = model.limits | {
            "time_limit": request.time_limit,
            "primal_feasibility_tolerance": tolerance,
            "dual_feasibility_tolerance": tolerance,
            "threads": 1,
        }
        rows = model.A_ub, model.b_ub, model.A_eq, model.b_eq
        with warnings.catch_warnings(action="ignore"):  # that some options are handed on to HiGHS unchecked
            answer = optimize.linprog(model.c, *rows, bounds=model.bounds, method=self.method, options=options)
        result = Result(answer.x, _STATUSES[answer.status], int(answer.nit))
        if answer.success:
            result.y = model.duals(answer)
        elif _MODEL_ERROR in answer.message:
            result.status, result.message = Status.ERROR, f"HiGHS refuses the model: {answer.message}"
        else:
            result.message = answer.message
        if model.warnings:
            result.details["warnings"] = model.warnings
        return result


class ScipyIpm(Linprog):
    method = "highs-ipm"


class ScipySimplex(Linprog):
    method = "highs-ds"
