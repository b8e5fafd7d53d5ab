"""Glop, the simplex method of OR-Tools. It is called through MathOpt, the interface that gives its rays."""

from copy import deepcopy
from dataclasses import replace
from typing import Any

import numpy as np
from ortools.math_opt import callback_pb2, model_parameters_pb2, model_pb2, parameters_pb2, result_pb2
from ortools.math_opt.core.python import solver as math_opt
from pybind11_abseil.status import StatusNotOk

from ...checks.status import RAY_CLAIMS
from ...problems.lp import LinearProgram, Vector
from ..base import Request, Result, Status
from .library import LibrarySolver, Options, seconds_left, simplex_tolerance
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


def _dense(vector: Any, size: int) -> Vector:
    values = np.zeros(size)
    values[np.array(vector.ids, dtype=int)] = vector.values
    return values


class Glop(LibrarySolver):
    """Options are the fields of `GlopParameters`."""

    title = "Glop"
    packages = ("ortools",)

    def convert(self, lp: LinearProgram) -> Any:
        (m, n), entries, costly = lp.A.shape, lp.A.sorted_indices().tocoo(), np.flatnonzero(lp.c)
        return model_pb2.ModelProto(
            variables={"ids": range(n), "lower_bounds": lp.lower, "upper_bounds": lp.upper, "integers": [False] * n},
            objective={"offset": lp.constant, "linear_coefficients": {"ids": costly, "values": lp.c[costly]}},
            linear_constraints={"ids": range(m), "lower_bounds": lp.row_lower, "upper_bounds": lp.row_upper},
            linear_constraint_matrix={"row_ids": entries.row, "column_ids": entries.col, "coefficients": entries.data},
        )

    def settings(self, request: Request) -> Options:
        tolerance = simplex_tolerance(request, _DEFAULT_TOLERANCE, _LEAST_TOLERANCE)
        ours: Options = {"num_omp_threads": 1, "max_time_in_seconds": seconds_left(request)}
        ours |= dict.fromkeys(["primal_feasibility_tolerance", "dual_feasibility_tolerance"], tolerance)
        return ours | self.options

    def run(self, model: Any, request: Request) -> Result:
        """Presolve and scaling keep Glop from giving rays, so it starts over without them to get one."""
        result = self._once(model, self.settings(request))
        if result.status not in RAY_CLAIMS:
            return result
        is_infeasible = result.status == Status.INFEASIBLE
        if is_infeasible:  # a Farkas ray comes from the dual simplex, which needs a feasible dual
            model = deepcopy(model)
            model.ClearField("objective")
        plain = {"use_preprocessing": False, "use_scaling": False, "use_dual_simplex": is_infeasible}
        again = self._once(model, plain | self.settings(request))
        iterations = (result.iterations or 0) + (again.iterations or 0)
        return replace(again if again.status in RAY_CLAIMS else result, iterations=iterations)

    def _once(self, model: Any, settings: Options) -> Result:
        parameters = parameters_pb2.SolveParametersProto()
        fill([parameters.glop], settings)
        try:
            answer = _solve(model, parameters)
        except StatusNotOk as error:
            return Result(None, Status.ERROR, message=self.words(Status.ERROR, error.message))
        reason = result_pb2.TerminationReasonProto.Name(answer.termination.reason).removeprefix("TERMINATION_REASON_")
        status = _STATUSES.get(reason, Status.ERROR)
        if reason in _AT_A_LIMIT:  # Glop does not say which
            status = Status.ITERATION_LIMIT if "max_number_of_iterations" in settings else Status.TIME_LIMIT
        words = f"{reason} {answer.termination.detail}".strip()
        result = Result(None, status, answer.solve_stats.simplex_iterations, message=self.words(status, words))
        result.details = {"tolerance": settings["primal_feasibility_tolerance"], "threads": settings["num_omp_threads"]}
        m, n = len(model.linear_constraints.ids), len(model.variables.ids)
        if status == Status.INFEASIBLE and answer.dual_rays:
            result.y = _dense(answer.dual_rays[0].dual_values, m)
        elif status == Status.UNBOUNDED and answer.primal_rays:
            result.ray = _dense(answer.primal_rays[0].variable_values, n)
        elif status not in RAY_CLAIMS and answer.solutions:
            result.x = _dense(answer.solutions[0].primal_solution.variable_values, n)
            result.y = _dense(answer.solutions[0].dual_solution.dual_values, m)
        return result


def _solve(model: Any, parameters: Any) -> Any:
    return math_opt.solve(
        model=model,
        solver_type=parameters_pb2.SOLVER_TYPE_GLOP,
        solver_initializer=parameters_pb2.SolverInitializerProto(),
        parameters=parameters,
        model_parameters=model_parameters_pb2.ModelSolveParametersProto(),
        message_callback=None,
        callback_registration=callback_pb2.CallbackRegistrationProto(),
        user_cb=None,
        interrupter=None,
    )
