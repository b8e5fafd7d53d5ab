"""Gurobi, through gurobipy. The licence that comes with the package takes up to 2,000 rows and 2,000 columns."""

from dataclasses import dataclass
from functools import cache
from typing import Any

import gurobipy
import numpy as np
from gurobipy import GRB
from scipy import sparse

from ...checks.status import RAY_CLAIMS
from ...errors import InputError
from ...interruptions import interruptibly
from ...problems.lp import LinearProgram, Vector
from ..base import Request, Result, Status
from .library import LibrarySolver, Options, pass_on_ctrl_c, seconds_left, simplex_tolerance

_ENDINGS = {
    GRB.OPTIMAL: (Status.SOLVED, "optimal"),
    GRB.SUBOPTIMAL: (Status.INACCURATE, "suboptimal"),
    GRB.NUMERIC: (Status.INACCURATE, "numerical trouble"),
    GRB.INFEASIBLE: (Status.INFEASIBLE, "infeasible"),
    GRB.UNBOUNDED: (Status.UNBOUNDED, "unbounded"),
    GRB.INF_OR_UNBD: (Status.UNBOUNDED, "infeasible or unbounded"),  # the search for a point then decides
    GRB.TIME_LIMIT: (Status.TIME_LIMIT, "time limit"),
    GRB.ITERATION_LIMIT: (Status.ITERATION_LIMIT, "iteration limit"),
    GRB.WORK_LIMIT: (Status.ITERATION_LIMIT, "work limit"),
    GRB.MEM_LIMIT: (Status.MEMORY_LIMIT, "memory limit"),
}
_DEFAULT_TOLERANCE, _LEAST_TOLERANCE, _BARRIER_TOLERANCE = 1e-6, 1e-9, 1e-8
_TOO_LARGE = (
    "Gurobi did not try: its size-limited licence takes 2,000 rows and 2,000 columns, and this model has {:,} and {:,}"
)


@cache
def _environment() -> Any:
    try:
        return gurobipy.Env(params={"OutputFlag": 0})
    except gurobipy.GurobiError as error:
        raise InputError(f"Gurobi cannot start: {error}") from None


@dataclass(frozen=True)
class _Model:
    gurobi: Any
    columns: int  # the LP's; after them comes one for each ranged row

    def values(self, attribute: str) -> Vector | None:
        """Of all rows or all columns. None if Gurobi has none to give."""
        try:
            return np.array(self.gurobi.getAttr(attribute), dtype=float)
        except (gurobipy.GurobiError, AttributeError):
            return None

    def of_columns(self, attribute: str) -> Vector | None:
        values = self.values(attribute)
        return None if values is None else values[: self.columns]


def _set(model: Any, settings: Options) -> None:
    """Gurobi would move a value into its range, and carry on."""
    for name, value in settings.items():
        info = model.getParamInfo(name)
        if info is None:
            raise InputError(f"it has no parameter {name}")
        _, kind, _, least, most, _ = info
        if kind is not str and (isinstance(value, str) or kind(value) != value or not least <= value <= most):
            raise InputError(f"{name} takes a value of type {kind.__name__} from {least:g} to {most:g}")
        model.setParam(name, kind(value))


class Gurobi(LibrarySolver):
    """Options are Gurobi's parameters, such as `Method=2`."""

    title = "Gurobi"
    packages = ("gurobipy",)
    smallest_entry = 1e-13

    def __init__(self, **options: Any) -> None:
        _environment()
        super().__init__(**options)

    def convert(self, lp: LinearProgram) -> _Model:
        """A ranged row becomes aᵀx − s = 0 with a bounded s, as in Gurobi's own `addRange`."""
        (m, n), has_lower = lp.A.shape, np.isfinite(lp.row_lower)
        is_ranged = has_lower & np.isfinite(lp.row_upper) & (lp.row_lower != lp.row_upper)
        senses = np.select([is_ranged | (lp.row_lower == lp.row_upper), has_lower], ["=", ">"], "<")
        sides = np.select([is_ranged, has_lower], [0.0, lp.row_lower], lp.row_upper)
        A = sparse.hstack([lp.A, -sparse.eye_array(m, format="csc")[:, is_ranged]], format="csr")
        model = gurobipy.Model(env=_environment())
        x = model.addMVar(
            A.shape[1],
            lb=np.append(lp.lower, lp.row_lower[is_ranged]),
            ub=np.append(lp.upper, lp.row_upper[is_ranged]),
            obj=np.append(lp.c, np.zeros(is_ranged.sum())),
        )
        model.addMConstr(sparse.csr_matrix(A), x, senses, sides)
        model.ObjCon = lp.constant
        model.update()
        return _Model(model, n)

    def settings(self, request: Request) -> Options:
        """The user's come last, so they win however they are spelt."""
        tolerance = simplex_tolerance(request, _DEFAULT_TOLERANCE, _LEAST_TOLERANCE)
        ours: Options = {"Threads": 1, "TimeLimit": seconds_left(request), "BarIterLimit": GRB.MAXINT}
        ours |= {"FeasibilityTol": tolerance, "OptimalityTol": tolerance}
        ours["BarConvTol"] = _BARRIER_TOLERANCE * request.tightening
        return ours | self.options

    def run(self, model: _Model, request: Request) -> Result:
        """Asking for rays restricts presolve, so that is left until one is needed."""
        result = self._once(model, self.settings(request))
        if result.status not in RAY_CLAIMS:
            return result
        model.gurobi.reset()
        again = self._once(model, {"InfUnbdInfo": 1, "DualReductions": 0} | self.settings(request))
        if again.status not in RAY_CLAIMS:
            return result
        again.iterations = (result.iterations or 0) + (again.iterations or 0)
        if again.status == Status.UNBOUNDED:
            again.ray = model.of_columns("UnbdRay")
        elif (farkas := model.values("FarkasDual")) is not None:
            again.y = -farkas
        return again

    def _once(self, model: _Model, settings: Options) -> Result:
        gurobi = model.gurobi
        _set(gurobi, settings)
        try:
            interruptibly(gurobi.optimize, gurobi.terminate)
        except gurobipy.GurobiError as error:
            if error.errno == GRB.Error.SIZE_LIMIT_EXCEEDED:
                return Result(None, Status.ERROR, message=_TOO_LARGE.format(gurobi.NumConstrs, gurobi.NumVars))
            status = Status.MEMORY_LIMIT if error.errno == GRB.Error.OUT_OF_MEMORY else Status.ERROR
            return Result(None, status, message=self.words(status, error))
        if gurobi.Status == GRB.INTERRUPTED:
            pass_on_ctrl_c()
        status, words = _ENDINGS.get(gurobi.Status, (Status.ERROR, f"status {gurobi.Status}"))
        result = Result(
            None,
            status,
            int(gurobi.IterCount + gurobi.BarIterCount + gurobi.PDHGIterCount),
            message=self.words(status, words),
        )
        result.details = {"tolerance": gurobi.Params.FeasibilityTol, "threads": gurobi.Params.Threads}
        if status not in RAY_CLAIMS:
            result.x, result.y = model.of_columns("X"), model.values("Pi")
        return result
