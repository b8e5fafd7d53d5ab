"""Clarabel, an interior-point method for conic problems."""

import threading
from dataclasses import dataclass
from types import SimpleNamespace

import clarabel
import numpy as np
from scipy import sparse

from ...interruptions import interruptibly, may_be_interrupted
from ...problems.lp import LinearProgram
from ..base import Request, Result, Status, own_code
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


@dataclass(frozen=True)
class _Model:
    form: ConicForm
    arguments: tuple[object, ...]  # P, q, A and b, as lists: it copies arrays entry by entry, and on the clock


def _as_lists(matrix: sparse.csc_matrix) -> SimpleNamespace:
    parts = {name: getattr(matrix, name).tolist() for name in ("data", "indices", "indptr")}
    return SimpleNamespace(**parts, shape=matrix.shape, has_canonical_format=matrix.has_canonical_format)


class Clarabel(LibrarySolver):
    """Options are the fields of `clarabel.DefaultSettings`."""

    title = "Clarabel"
    packages = ("clarabel",)
    depends_on = (*LibrarySolver.depends_on, *own_code("outside/cones.py"))

    def convert(self, lp: LinearProgram) -> _Model:
        form, n = conic_form(lp, with_box=False), len(lp.c)
        no_quadratic = sparse.csc_matrix((n, n))
        return _Model(form, (_as_lists(no_quadratic), form.c.tolist(), _as_lists(form.A), form.b.tolist()))

    def settings(self, request: Request) -> Options:
        ours: Options = {"verbose": False, "max_threads": 1, "max_iter": NO_CAP, "time_limit": seconds_left(request)}
        ours |= dict.fromkeys(["tol_feas", "tol_gap_abs", "tol_gap_rel"], request.solver_tol)
        ours |= dict.fromkeys(["tol_infeas_abs", "tol_infeas_rel"], _RAY_TOLERANCE * request.tightening)
        return ours | self.options

    def run(self, model: _Model, request: Request) -> Result:
        form, settings = model.form, clarabel.DefaultSettings()
        set_fields(settings, self.settings(request))
        cones = [clarabel.ZeroConeT(form.zeros), clarabel.NonnegativeConeT(form.nonnegatives)]
        solver, stopped = clarabel.DefaultSolver(*model.arguments, cones, settings), threading.Event()
        if may_be_interrupted():
            solver.set_termination_callback(lambda _: stopped.is_set())
        answer = interruptibly(solver.solve, stopped.set)
        status = _STATUSES.get(str(answer.status), Status.INACCURATE)
        result = form.answer(status, np.array(answer.x), np.array(answer.z))
        result.iterations, result.message = answer.iterations, self.words(status, answer.status)
        result.details = {"tolerance": settings.tol_feas, "threads": settings.max_threads}
        return result
