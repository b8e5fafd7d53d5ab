"""`netlib_lf.skm` and `netlib_lf.askm`, for any dense or sparse system Ax ≤ b."""

from typing import Any

import numpy as np

from ...checks.meter import QualityMeter
from ...checks.rules import all_rules
from ...errors import InputError, either, finite, whole
from ...problems.forms import Problem
from ...problems.systems import checked_system, real
from ..base import DEFAULT_X0, Request, Result, Status
from ..own_process import on_one_thread, seconds_allowed
from .driver import compile_for, drive
from .kept_residuals import DEFAULT_MEMORY_MB
from .methods import AskmMethod, Method, SkmMethod


def skm(
    A: Any,
    b: Any,
    x0: Any = DEFAULT_X0,
    *,
    beta: int | None = None,
    delta: float = 1.0,
    tol: float = 1e-3,
    max_iter: int = 10**6,
    seed: int = 0,
    rule: str = "paper",
    unit_rows: bool = False,
    time_limit: float | None = None,
    threads: int = 1,
    memory_mb: float = DEFAULT_MEMORY_MB,
) -> Result:
    """Algorithm 1: sample `beta` rows, and move `delta` times the way to the most violated one.

    A is (m, n), dense or sparse; b is (m,) and may hold inf; x0 is (n,) or one number for every entry.
    `beta` defaults to √m / 2, at least 20. The run stops at the first iterate that meets `rule`, or never if tol = 0:

    - "paper": max(Ax − b) ≤ tol · max(Ax₀ − b), on rows scaled to unit length if `unit_rows`;
    - "residual": ‖(Ax − b)⁺‖₂ ≤ tol.

    `memory_mb` is what may be spent on AAᵀ. `threads` does not change the result.
    """
    method = SkmMethod(beta=beta, delta=delta, max_iter=max_iter, threads=threads, memory_mb=memory_mb)
    return _solve(method, A, b, x0, tol, seed, rule, unit_rows, time_limit)


def askm(
    A: Any,
    b: Any,
    x0: Any = DEFAULT_X0,
    *,
    beta: int | None = None,
    lam: float | str = 0.0,
    zeta: float | None = None,
    d: float | None = None,
    tol: float = 1e-3,
    max_iter: int = 10**6,
    seed: int = 0,
    rule: str = "paper",
    unit_rows: bool = False,
    time_limit: float | None = None,
    threads: int = 1,
    memory_mb: float = DEFAULT_MEMORY_MB,
) -> Result:
    """Algorithm 2: SKM with Nesterov's momentum. See `skm` for the shared arguments.

    `lam` is λ, or "min" for λ_min. `zeta` defaults to σ_max/σ_min of the unit rows, and `d` to β.
    The result's `.details` holds the values used, and says whether they are estimates.
    """
    method = AskmMethod(beta=beta, lam=lam, zeta=zeta, d=d, max_iter=max_iter, threads=threads, memory_mb=memory_mb)
    return _solve(method, A, b, x0, tol, seed, rule, unit_rows, time_limit)


def _checked(A: Any, b: Any, x0: Any) -> tuple[Problem, np.ndarray]:
    problem, x0 = checked_system(A, b), real("x0", x0)
    if x0.shape not in ((), problem.A.shape[1:]):
        raise InputError(f"x0 has shape {x0.shape}, but A has {problem.A.shape[1]} columns")
    if not np.isfinite(x0).all():
        raise InputError("x0 holds NaN or infinity")
    return problem, x0


def _solve(
    method: Method, A: Any, b: Any, x0: Any, tol: float, seed: int, rule: str, unit_rows: bool, limit: float | None
) -> Result:
    rules = {known.name: known for known in all_rules() if known.on_plain_systems}
    if not isinstance(rule, str) or rule not in rules:
        raise InputError(f"rule must be {either(map(repr, rules))}, not {rule!r}")
    tol, seed = finite("tol", tol, 0), whole("seed", seed, 0)
    limit = seconds_allowed(limit)
    with on_one_thread():
        problem, x0 = _checked(A, b, x0)
        compile_for(method, problem.A)
        request = Request(rule=rule, tol=tol, seed=seed, x0=x0, unit_rows=bool(unit_rows), time_limit=limit)
        result = drive(method, problem, request)
        if result.status == Status.SOLVED:
            error = QualityMeter(problem, x0, unit_rows).error(rules[rule], result.x)
            if not error <= tol:
                result.status = Status.INACCURATE
    return result
