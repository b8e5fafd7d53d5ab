"""PDLP as its authors ship it in OR-Tools: a first-order method."""

from typing import Any

import numpy as np
from ortools.pdlp import solve_log_pb2, solvers_pb2
from ortools.pdlp.python import pdlp
from scipy import sparse

from ...problems.lp import LinearProgram
from ..base import Request, Result, Status, own_code
from .library import LibrarySolver, Options, seconds_left
from .protos import fill

_STATUSES = {
    "OPTIMAL": Status.SOLVED,
    "PRIMAL_INFEASIBLE": Status.INFEASIBLE,
    "DUAL_INFEASIBLE": Status.UNBOUNDED,
    "PRIMAL_OR_DUAL_INFEASIBLE": Status.UNBOUNDED,  # the search for a point then decides
    "TIME_LIMIT": Status.TIME_LIMIT,
    "ITERATION_LIMIT": Status.ITERATION_LIMIT,
    "KKT_MATRIX_PASS_LIMIT": Status.ITERATION_LIMIT,
    "NUMERICAL_ERROR": Status.INACCURATE,
}
_RAY_TOLERANCE = 1e-8  # its default


class OrtoolsPdlp(LibrarySolver):
    """Options are the fields of `PrimalDualHybridGradientParams`, of its termination criteria, and `use_glop`."""

    title = "PDLP"
    packages = ("ortools",)
    depends_on = (*LibrarySolver.depends_on, *own_code("outside/protos.py"))

    def convert(self, lp: LinearProgram) -> Any:
        program = pdlp.QuadraticProgram()
        program.objective_vector, program.objective_offset = lp.c, lp.constant
        program.constraint_matrix = sparse.csc_matrix(lp.A)
        program.constraint_lower_bounds, program.constraint_upper_bounds = lp.row_lower, lp.row_upper
        program.variable_lower_bounds, program.variable_upper_bounds = lp.lower, lp.upper
        return program

    def settings(self, request: Request) -> Options:
        ours: Options = {"num_threads": 1, "time_sec_limit": seconds_left(request)}
        ours |= dict.fromkeys(["eps_optimal_absolute", "eps_optimal_relative"], request.solver_tol)
        ours |= dict.fromkeys(["eps_primal_infeasible", "eps_dual_infeasible"], _RAY_TOLERANCE * request.tightening)
        return ours | self.options

    def run(self, program: Any, request: Request) -> Result:
        parameters, settings = solvers_pb2.PrimalDualHybridGradientParams(), self.settings(request)
        criteria = parameters.termination_criteria
        fill([criteria.simple_optimality_criteria, criteria, parameters, parameters.presolve_options], settings)
        answer = pdlp.primal_dual_hybrid_gradient(program, parameters)
        log = answer.solve_log
        reason = solve_log_pb2.TerminationReason.Name(log.termination_reason).removeprefix("TERMINATION_REASON_")
        status = _STATUSES.get(reason, Status.ERROR)
        words = f"{reason} {log.termination_string}".strip()
        result = Result(None, status, log.iteration_count, message=self.words(status, words))
        result.details = {"tolerance": settings["eps_optimal_relative"], "threads": settings["num_threads"]}
        x, y = np.array(answer.primal_solution), np.array(answer.dual_solution)
        if status == Status.UNBOUNDED:
            result.ray = x
        elif status == Status.INFEASIBLE:
            result.y = y
        elif status != Status.ERROR:
            result.x, result.y = x, y
        return result
