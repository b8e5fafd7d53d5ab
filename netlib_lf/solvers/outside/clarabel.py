"""Clarabel, an interior-point method for conic problems."""

import clarabel
import numpy as np
from scipy import sparse

from ...problems.lp import LinearProgram
from ..base import Request, Result, Status
from .cones import ConicForm, conic_form
from .library import NO_CAP, LibrarySolver, Options, seconds_left, set_fields

_STATUSES = {
    "Solved": Status.SOLVED,
    "PrimalInfeasible": Status.INFEASIBLE,
    "AlmostPrimalInfeasible": Status.INFEASIBLE,
    "DualInfeasible": Status.UNBOUNDED,
    "AlmostDualInfeasible": Status.UNBOUNDED,
    "MaxIterations": Status.ITERATION_LIMIT,
    "MaxTime": Status.TIME_LIMIT,
}  # with any other it has stopped short, but has a point
_RAY_TOLERANCE = 1e-8  # its default


class Clarabel(LibrarySolver):
    """Options are the fields of `clarabel.DefaultSettings`."""

    title = "Clarabel"
    packages = ("clarabel",)

    def convert(self, lp: LinearProgram) -> tuple[ConicForm, sparse.csc_matrix]:
        return conic_form(lp, with_box=False), sparse.csc_matrix((len(lp.c), len(lp.c)))

    def settings(self, request: Request) -> Options:
        ours: Options = {"verbose": False, "max_threads": 1, "max_iter": NO_CAP, "time_limit": seconds_left(request)}
        ours |= dict.fromkeys(["tol_feas", "tol_gap_abs", "tol_gap_rel"], request.solver_tol)
        ours |= dict.fromkeys(["tol_infeas_abs", "tol_infeas_rel"], _RAY_TOLERANCE * request.tightening)
        return ours | self.options

    def run(self, converted: tuple[ConicForm, sparse.csc_matrix], request: Request) -> Result:
        (form, no_quadratic), settings = converted, clarabel.DefaultSettings()
        set_fields(settings, self.settings(request))
        cones = [clarabel.ZeroConeT(form.zeros), clarabel.NonnegativeConeT(form.nonnegatives)]
        answer = clarabel.DefaultSolver(no_quadratic, form.c, form.A, form.b, cones, settings).solve()
        status = _STATUSES.get(str(answer.status), Status.INACCURATE)
        result = form.answer(status, np.array(answer.x), np.array(answer.z))
        result.iterations, result.message = answer.iterations, self.words(status, answer.status)
        result.details = {"tolerance": settings.tol_feas, "threads": settings.max_threads}
        return result
