"""The untimed HiGHS solve that gives p* for an LP which the catalogue does not know."""

from ..checks.judge import Judge
from ..problems.forms import Problem, to_feasibility
from ..problems.lp import LinearProgram
from ..solvers.base import Request, Status
from ..solvers.outside.highs import HighsSimplex
from .messages import Optimum

_TRUSTED = 1e-6  # on the primal residual of the reference point


def solve_reference(lp: LinearProgram, time_limit: float) -> Optimum:
    solver = HighsSimplex()
    problem: Problem = to_feasibility(lp, 0.0)
    result = solver.solve(solver.build(problem), Request(time_limit=time_limit))
    if result.status != Status.SOLVED:
        return Optimum(status=result.status, message=result.message)
    quality = Judge(problem, 0.0).quality(result.x)
    if quality.primal_residual is None or not quality.primal_residual <= _TRUSTED:
        return Optimum(status=Status.ERROR, message=f"HiGHS's point has a residual of {quality.primal_residual:.1e}")
    return Optimum(status=Status.SOLVED, optimum=quality.objective)
