"""`linprog`: SciPy's arguments and SciPy's result, around a checked solve."""

import warnings
from collections.abc import Mapping
from typing import Any

import numpy as np
from scipy.optimize import OptimizeResult, OptimizeWarning

from ..checks.status import Status
from ..errors import InputError, joined
from ..problems.lp import LinearProgram
from ..solvers.base import Result
from ..solvers.own_process import seconds_allowed, threads_allowed
from .in_process import DEFAULT_SOLVER, duals_of, loaded, solve_in_process

_TOL = 1e-6
_METHODS = {"highs": DEFAULT_SOLVER, "highs-ds": "highs-simplex", "highs-ipm": "highs-ipm"}
_LEGACY_METHODS = ("simplex", "revised simplex", "interior-point")
_ENDINGS = {
    Status.SOLVED: (0, "Optimization terminated successfully"),
    Status.TIME_LIMIT: (1, "Time limit reached"),
    Status.ITERATION_LIMIT: (1, "Iteration limit reached"),
    Status.INFEASIBLE: (2, "The problem is infeasible"),
    Status.UNBOUNDED: (3, "The problem is unbounded"),
}
_FAILURE = 4, "No answer passed the check"


def _solver_name(method: str) -> str:
    if not isinstance(method, str):
        raise InputError(f"method must be a name, not {type(method).__name__}")
    return DEFAULT_SOLVER if method.lower() in _LEGACY_METHODS else _METHODS.get(method.lower(), method)


def _ignored(method: str, callback: object, options: Mapping[str, Any], x0: object) -> list[str]:
    """An option that is None asks for nothing, and nor does presolve=True."""
    names = [name for name, value in options.items() if value is not None and name not in ("time_limit", "disp")]
    names = [f"the option {name}" for name in names if not (name == "presolve" and options[name])]
    names += [name for name, value in (("callback", callback), ("x0", x0)) if value is not None]
    return [*names, f"the method {method!r}"] if method.lower() in _LEGACY_METHODS else names


def _part(residual: Any = None, marginals: Any = None) -> OptimizeResult:
    return OptimizeResult(residual=residual, marginals=marginals)


def _of_no_optimum() -> dict[str, Any]:
    parts = {name: _part() for name in ("ineqlin", "eqlin", "lower", "upper")}
    return dict.fromkeys(("x", "fun", "slack", "con")) | parts


def _of_an_optimum(lp: LinearProgram, result: Result) -> dict[str, Any]:
    x, (y, costs) = result.x, duals_of(lp, result)
    residuals, is_equation = lp.row_upper - lp.A @ x, np.isfinite(lp.row_lower)
    return {
        "x": x,
        "fun": result.objective,
        "slack": residuals[~is_equation],
        "con": residuals[is_equation],
        "ineqlin": _part(residuals[~is_equation], y[~is_equation]),
        "eqlin": _part(residuals[is_equation], y[is_equation]),
        "lower": _part(x - lp.lower, np.where(np.isfinite(lp.lower), np.maximum(costs, 0.0), 0.0)),
        "upper": _part(lp.upper - x, np.where(np.isfinite(lp.upper), np.minimum(costs, 0.0), 0.0)),
        "mip_node_count": 0,
        "mip_dual_bound": 0.0,
        "mip_gap": 0.0,
    }


def linprog(
    c: Any,
    A_ub: Any = None,
    b_ub: Any = None,
    A_eq: Any = None,
    b_eq: Any = None,
    bounds: Any = (0, None),
    method: str = "highs",
    callback: Any = None,
    options: Mapping[str, Any] | None = None,
    x0: Any = None,
    integrality: Any = None,
) -> OptimizeResult:
    """`scipy.optimize.linprog`, with the status 0 only for an answer that meets "strict" at 1e-6.

    SciPy's default `method`, "highs", leaves the choice open, and runs auto. "highs-ds" and "highs-ipm" run
    those methods of HiGHS, and any other solver's name runs that. Of the `options`, time_limit and disp are honoured.
    The others, `callback` and `x0` get an OptimizeWarning, and integer variables an InputError.
    """
    if integrality is not None and np.any(integrality):
        first = np.flatnonzero(integrality)[0]
        raise InputError(f"integrality makes x[{first}] no continuous variable, and only LPs are solved here")
    if not isinstance(options := {} if options is None else options, Mapping):
        raise InputError(f"options must be a dict, not {type(options).__name__}")
    name, limit = _solver_name(method), seconds_allowed(options.get("time_limit"))
    lp, solver = LinearProgram.from_arrays(c, A_ub, b_ub, A_eq, b_eq, bounds), loaded(name)
    if ignored := _ignored(method, callback, options, x0):
        warnings.warn(f"netlib_lf.linprog runs {name}, and ignores {', '.join(ignored)}", OptimizeWarning, stacklevel=2)
    result = solve_in_process(lp, solver, _TOL, limit, bool(options.get("disp")), threads=threads_allowed(None))
    code, words = _ENDINGS.get(result.status, _FAILURE)
    message = f"{words}. ({joined(name, result.message)})"
    if options.get("disp"):
        print(message)
    found = _of_an_optimum(lp, result) if code == 0 else _of_no_optimum()
    return OptimizeResult(
        found, status=code, success=code == 0, message=message, nit=result.iterations or 0, crossover_nit=0
    )
