"""From whatever a solver returned to a claim that can be judged, and on to a solution that can be kept."""

from dataclasses import replace

import numpy as np

from ..checks.status import Status
from ..checks.verdict import Claim, Verdict
from ..errors import InputError, either
from ..problems.arrays import as_vector
from ..problems.forms import Problem
from ..problems.lp import LinearProgram, Vector
from ..problems.names import names_of
from ..solvers.base import Result
from .outcome import Solution


def claim_of(result: object, problem: Problem) -> Claim:
    if not isinstance(result, Result):
        raise TypeError(f"solve must return a netlib_lf.Result, not {type(result).__name__}")
    if result.status not in list(Status):
        raise InputError(f"the solver's status must be {either(Status)}, not {result.status!r}")
    m, n = (problem.origin or problem).A.shape
    if result.status == Status.INFEASIBLE and result.y is None:  # a Farkas ray is a ray too
        result = replace(result, y=result.ray, ray=None)
    return Claim(
        Status(result.status),
        x=None if result.x is None else np.asarray(result.x, dtype=float),
        y=None if result.y is None else as_vector("y", result.y, m, "row of the LP"),
        ray=None if result.ray is None else as_vector("ray", result.ray, n, "column of the LP"),
    )


def _listed(vector: Vector | None) -> list[float | None] | None:
    return None if vector is None else vector.tolist()


def solution_of(claim: Claim, found: Verdict, lp: LinearProgram) -> Solution:
    """x as it was judged: without slacks, and clipped to its bounds."""
    names, x = names_of(lp), None
    if found.status == Status.INFEASIBLE:
        return Solution(rows=names.rows, columns=names.columns, y=_listed(claim.y))
    if claim.x is not None:
        x = claim.x[: len(lp.c)]
        x = np.where(np.isfinite(x), np.clip(x, lp.lower, lp.upper), np.nan)
    ray = claim.ray if found.status == Status.UNBOUNDED else None
    return Solution(rows=names.rows, columns=names.columns, x=_listed(x), y=_listed(claim.duals), ray=_listed(ray))
