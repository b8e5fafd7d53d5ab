"""Glop, the simplex method of OR-Tools. It is called through MathOpt, the interface that gives its rays."""

from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np
from ortools.math_opt import callback_pb2, model_parameters_pb2, model_pb2, parameters_pb2, result_pb2
from ortools.math_opt.core.python import solver as math_opt
from ortools.util.python.pybind_solve_interrupter import PySolveInterrupter
from pybind11_abseil.status import StatusNotOk

from ...checks.status import RAY_CLAIMS
from ...interruptions import interruptibly, may_be_interrupted
from ...problems.lp import LinearProgram, Vector
from ..base import Request, Result, Status, own_code
from .library import LibrarySolver, Options, seconds_left, simplex_tolerance, without_objective
from .protos import fill

_STATUSES = {
    "OPTIMAL": Status.SOLVED,
    "IMPRECISE": Status.INACCURATE,
    "INFEASIBLE": Status.INFEASIBLE,
    "UNBOUNDED": Status.UNBOUNDED,
    "INFEASIBLE_OR_UNBOUNDED": Status.UNBOUNDED,  # the search for a point then decides
}
_AT_A_LIMIT = ("FEASIBLE", "NO_SOLUTION_FOUND")
_DEFAULT_TOLERANCE, _LEAST_TOLERANCE = 1e-8, 1e-12


@dataclass(frozen=True)
class _Model:
    lp: LinearProgram
    glop: Any  # which holds its own copy

    def solve(self, parameters: Any) -> Any:
        no_hints, no_callback = (
            model_parameters_pb2.ModelSolveParametersProto(),
            callback_pb2.CallbackRegistrationProto(),
        )
        interrupter = PySolveInterrupter() if may_be_interrupted() else None
        step = partial(self.glop.solve, parameters, no_hints, None, no_callback, None, interrupter)
        return step() if interrupter is None else interruptibly(step, interrupter.interrupt)


def _dense(vector: Any, size: int) -> Vector:
    if len(vector.values) == size:
        return np.array(vector.values[:])  # a slice is several times faster than a loop over the field
    values = np.zeros(size)
    values[vector.ids[:]] = vector.values[:]
    return values


class Glop(LibrarySolver):
    """Options are the fields of `GlopParameters`."""

    title = "Glop"
    packages = ("ortools",)
    depends_on = (*LibrarySolver.depends_on, *own_code("outside/protos.py"))
    smallest_entry = 1e-30

    def convert(self, lp: LinearProgram) -> _Model:
        (m, n), entries, costly = lp.A.shape, lp.A.sorted_indices().tocoo(), np.flatnonzero(lp.c)
        proto = model_pb2.ModelProto(
            variables={"ids": range(n), "lower_bounds": lp.lower, "upper_bounds": lp.upper, "integers": [False] * n},
            objective={"offset": lp.constant, "linear_coefficients": {"ids": costly, "values": lp.c[costly]}},
            linear_constraints={"ids": range(m), "lower_bounds": lp.row_lower, "upper_bounds": lp.row_upper},
            linear_constraint_matrix={"row_ids": entries.row, "column_ids": entries.col, "coefficients": entries.data},
        )
        return _Model(lp, math_opt.new(parameters_pb2.SOLVER_TYPE_GLOP, proto, parameters_pb2.SolverInitializerProto()))

    def settings(self, request: Request) -> Options:
        tolerance = simplex_tolerance(request, _DEFAULT_TOLERANCE, _LEAST_TOLERANCE)
        ours: Options = {"num_omp_threads": 1, "max_time_in_seconds": seconds_left(request)}
        ours |= dict.fromkeys(["primal_feasibility_tolerance", "dual_feasibility_tolerance"], tolerance)
        return ours | self.options

    def run(self, model: _Model, request: Request) -> Result:
        """Presolve and scaling keep Glop from giving rays, so it starts over without them to get one."""
        result = self._once(model, self.settings(request))
        if result.status == Status.UNBOUNDED:
            result = self._again(result, model.lp, request, use_dual_simplex=False)
        if result.status == Status.INFEASIBLE:  # a Farkas ray comes from the dual simplex, which needs a feasible dual
            result = self._again(result, without_objective(model.lp), request, use_dual_simplex=True)
        return result

    def _again(self, claim: Result, lp: LinearProgram, request: Request, use_dual_simplex: bool) -> Result:
        plain = {"use_preprocessing": False, "use_scaling": False, "use_dual_simplex": use_dual_simplex}
        again = self._once(self.convert(lp), self.settings(request) | plain)
        iterations = (claim.iterations or 0) + (again.iterations or 0)
        return replace(again if again.status in RAY_CLAIMS else claim, iterations=iterations)

    def _once(self, model: _Model, settings: Options) -> Result:
        parameters = parameters_pb2.SolveParametersProto()
        fill([parameters.glop], settings)
        try:
            answer = model.solve(parameters)
        except StatusNotOk as error:
            return Result(None, Status.ERROR, message=self.words(Status.ERROR, error.message))
        reason = result_pb2.TerminationReasonProto.Name(answer.termination.reason).removeprefix("TERMINATION_REASON_")
        status = _STATUSES.get(reason, Status.ERROR)
        if reason in _AT_A_LIMIT:  # Glop does not say which
            status = Status.ITERATION_LIMIT if "max_number_of_iterations" in settings else Status.TIME_LIMIT
        words = f"{reason} {answer.termination.detail}".strip()
        result = Result(None, status, answer.solve_stats.simplex_iterations, message=self.words(status, words))
        result.details = {"tolerance": settings["primal_feasibility_tolerance"], "threads": settings["num_omp_threads"]}
        m, n = model.lp.A.shape
        if status == Status.INFEASIBLE and answer.dual_rays:
            result.y = _dense(answer.dual_rays[0].dual_values, m)
        elif status == Status.UNBOUNDED and answer.primal_rays:
            result.ray = _dense(answer.primal_rays[0].variable_values, n)
        elif status not in RAY_CLAIMS and answer.solutions:
            result.x = _dense(answer.solutions[0].primal_solution.variable_values, n)
            result.y = _dense(answer.solutions[0].dual_solution.dual_values, m)
        return result
