"""PIQP, a proximal interior-point method. It has no time limit of its own, so the harness ends a run that overruns."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import piqp
from scipy import sparse

from ...checks.rays import RAY_TOLERANCE
from ...errors import InputError, either
from ...problems.lp import LinearProgram, Vector
from ..base import Request, Result, Status
from .library import NO_CAP, LibrarySolver, Options, set_fields

_STATUSES = {
    "PIQP_SOLVED": Status.SOLVED,
    "PIQP_PRIMAL_INFEASIBLE": Status.INFEASIBLE,
    "PIQP_DUAL_INFEASIBLE": Status.UNBOUNDED,
    "PIQP_MAX_ITER_REACHED": Status.ITERATION_LIMIT,
    "PIQP_NUMERICS": Status.INACCURATE,
}
_TOLERANCES = ("eps_abs", "eps_rel", "eps_duality_gap_abs", "eps_duality_gap_rel")
_RAY_TOLERANCE = RAY_TOLERANCE / 10  # at its default, 1e-4, most of its rays are too rough to be certified


@dataclass(frozen=True)
class _Model:
    arguments: Options  # of `setup`
    equal: np.ndarray  # masks over the LP's rows; a free row is in neither
    unequal: np.ndarray

    def duals(self, answer: Any) -> Vector:
        y = np.zeros(len(self.equal))
        y[self.equal], y[self.unequal] = -answer.y, answer.z_l - answer.z_u
        return y


def _kkt_solver(name: object) -> Any:
    choices = {key: value for key, value in piqp.KKTSolver.__members__.items() if key.startswith("sparse")}
    if name not in choices:
        raise InputError(f"kkt_solver must be {either(choices)}")
    return choices[name]


class Piqp(LibrarySolver):
    """Options are the fields of `piqp.SparseSolver().settings`."""

    title = "PIQP"
    packages = ("piqp",)

    def convert(self, lp: LinearProgram) -> _Model:
        equal = lp.row_lower == lp.row_upper
        unequal = ~equal & (np.isfinite(lp.row_lower) | np.isfinite(lp.row_upper))
        arguments = {
            "P": sparse.csc_matrix((len(lp.c), len(lp.c))),
            "c": lp.c,
            "A": sparse.csc_matrix(lp.A[equal]),
            "b": lp.row_upper[equal],
            "G": sparse.csc_matrix(lp.A[unequal]),
            "h_l": lp.row_lower[unequal],
            "h_u": lp.row_upper[unequal],
            "x_l": lp.lower,
            "x_u": lp.upper,
        }
        return _Model(arguments, equal, unequal)

    def settings(self, request: Request) -> Options:
        settings = {"num_threads": 1, "max_iter": NO_CAP} | dict.fromkeys(_TOLERANCES, request.solver_tol)
        settings |= dict.fromkeys(["eps_primal_inf", "eps_dual_inf"], _RAY_TOLERANCE)
        settings |= self.options
        if "kkt_solver" in settings:
            settings["kkt_solver"] = _kkt_solver(settings["kkt_solver"])
        return settings

    def run(self, model: _Model, request: Request) -> Result:
        solver = piqp.SparseSolver()
        set_fields(solver.settings, self.settings(request))
        solver.setup(**model.arguments)
        code = solver.solve()
        status, answer = _STATUSES.get(code.name, Status.ERROR), solver.result
        result = Result(None, status, answer.info.iter, message=self.words(status, code.name))
        result.details = {"tolerance": solver.settings.eps_abs, "threads": solver.settings.num_threads}
        if status == Status.UNBOUNDED:
            result.ray = np.array(answer.x)
        elif status == Status.INFEASIBLE:
            result.y = model.duals(answer)
        elif status != Status.ERROR:
            result.x, result.y = np.array(answer.x), model.duals(answer)
        return result
