"""CVXPY's Problem, by its own reductions. Those add rows and columns for abs, max and the like."""

from typing import Any

import cvxpy as cp
import numpy as np
from cvxpy import settings
from cvxpy.reductions.solution import Solution, failure_solution
from cvxpy.reductions.solvers.conic_solvers.conic_solver import ConicSolver
from scipy import sparse

from ..checks.status import Status
from ..errors import InputError
from ..problems.lp import LinearProgram, Vector
from ..problems.names import Names
from .translation import IF_QUADRATIC, CheckedOptimum, Translation, not_an_lp

_LINEAR = (cp.constraints.Equality, cp.constraints.Inequality, cp.Zero, cp.NonNeg, cp.NonPos)
_STATUSES = {Status.INFEASIBLE: cp.INFEASIBLE, Status.UNBOUNDED: cp.UNBOUNDED}
_LONGEST_QUOTE = 80


class _Target(ConicSolver):
    """What CVXPY reduces a problem for: minimise cᵀx over bounds, equations Ax = b, and then rows Ax ≤ b."""

    MIP_CAPABLE = BOUNDED_VARIABLES = True
    MI_SUPPORTED_CONSTRAINTS = ConicSolver.SUPPORTED_CONSTRAINTS

    def name(self) -> str:
        return "NETLIB_LF"

    def import_solver(self) -> None:
        """There is nothing to import."""

    def cite(self, data: Any) -> str:
        return ""

    def solve_via_data(self, *arguments: Any, **options: Any) -> None:
        raise InputError("netlib_lf.optimize solves the problem")

    def invert(self, solution: dict[str, Any], inverse_data: Any) -> Any:
        if solution["status"] != cp.OPTIMAL:
            return failure_solution(solution["status"])
        inverted = super().invert(solution, inverse_data)
        inverted.attr = solution["statistics"]
        return inverted


_TARGET = _Target()  # while it is the same, CVXPY keeps what it has compiled of a problem with parameters


def _constraint_name(constraint: Any, position: int) -> str:
    return getattr(constraint, "label", None) or f"constraints[{position}]"


def _is_linear(constraint: Any) -> bool:
    return isinstance(constraint, _LINEAR) and constraint.is_dcp() and all(side.is_pwl() for side in constraint.args)


def _what_is_not_linear(problem: Any) -> str | None:
    if not problem.objective.is_dcp() or not problem.objective.expr.is_pwl():
        return f"its objective is not linear: {str(problem.objective)[:_LONGEST_QUOTE]}"
    for position, constraint in enumerate(problem.constraints):
        if not _is_linear(constraint):
            return f"{_constraint_name(constraint, position)} is not linear: {str(constraint)[:_LONGEST_QUOTE]}"
    for variable in problem.variables():
        if variable.attributes["PSD"] or variable.attributes["NSD"]:
            return f"{variable.name()} is a semidefinite matrix"
    return None


def _reduced(problem: Any) -> tuple[dict[str, Any], Any, Any]:
    try:
        return problem.get_problem_data(_TARGET)
    except (cp.SolverError, cp.error.DCPError) as error:
        raise not_an_lp(f"{_what_is_not_linear(problem) or error}; {IF_QUADRATIC}") from None


def _entries(name: str, shape: tuple[int, ...]) -> list[str]:
    """In CVXPY's order, in which the first index runs fastest."""
    return [f"{name}[{','.join(map(str, place[::-1]))}]" if place else name for place in np.ndindex(shape[::-1])]


def _is_at_least(constraint: Any) -> bool:
    """CVXPY keeps x >= 3 as 3 <= x, and would hand that on as −x ≤ −3."""
    is_inequality = isinstance(constraint, cp.constraints.Inequality)
    return constraint.args[0].is_constant() if is_inequality else isinstance(constraint, cp.NonNeg)


def _bounds(given: Vector | None, count: int, missing: float) -> Vector:
    return np.full(count, missing) if given is None else np.array(given, dtype=float)


class CvxpyTranslation(Translation):
    def __init__(self, problem: Any) -> None:
        data, self.chain, self.inverse = _reduced(problem)
        self.problem, self.program, self.equations = problem, data[settings.PARAM_PROB], data[ConicSolver.DIMS].zero
        turned = {constraint.id for constraint in problem.constraints if _is_at_least(constraint)}
        blocks, (m, n) = self.program.constraints, data[settings.A].shape
        self.signs = np.repeat([-1.0 if block.id in turned else 1.0 for block in blocks], [b.size for b in blocks])
        sides, is_equation = self.signs * data[settings.B], np.arange(m) < self.equations
        lower = _bounds(data[settings.LOWER_BOUNDS], n, -np.inf)
        upper = _bounds(data[settings.UPPER_BOUNDS], n, np.inf)
        booleans = [int(place[0]) for place in self.program.x.boolean_idx]
        lower[booleans], upper[booleans] = np.maximum(lower[booleans], 0), np.minimum(upper[booleans], 1)
        self.is_integer = np.isin(np.arange(n), [*booleans, *(int(place[0]) for place in self.program.x.integer_idx)])
        sign = -1.0 if isinstance(problem.objective, cp.Maximize) else 1.0
        self.lp = LinearProgram(
            A=sparse.csr_array(sparse.diags_array(self.signs, shape=(m, m)) @ data[settings.A]),
            c=sign * data[settings.C],
            row_lower=np.where(is_equation | (self.signs < 0), sides, -np.inf),
            row_upper=np.where(self.signs > 0, sides, np.inf),
            lower=lower,
            upper=upper,
            constant=sign * float(self.inverse[-1][settings.OFFSET]),
            sense="max" if sign < 0 else "min",
        )

    def names(self) -> Names:
        own = {each.id: _constraint_name(each, k) for k, each in enumerate(self.problem.constraints)}
        rows, columns = [], []
        for position, block in enumerate(self.program.constraints):
            rows += _entries(own.get(block.id, f"auxiliary{position}"), block.shape)
        for variable in self.program.variables:
            columns += _entries(variable.name(), variable.shape)
        return Names(tuple(rows), tuple(columns))

    def write_optimum(self, optimum: CheckedOptimum) -> None:
        duals = -self.lp.sign * self.signs * optimum.y
        solution = {
            "status": cp.OPTIMAL,
            "value": self.lp.sign * (optimum.objective - self.lp.constant),
            "primal": optimum.x.copy(),
            "eq_dual": duals[: self.equations],
            "ineq_dual": duals[self.equations :],
            "statistics": {settings.SOLVE_TIME: optimum.seconds, settings.NUM_ITERS: optimum.iterations},
        }
        self.problem.unpack_results(solution, self.chain, self.inverse)
        if self.is_integer.any():
            self._undo_rounding(optimum.x)

    def _undo_rounding(self, x: Vector) -> None:
        """On their way back, CVXPY may have rounded the relaxed variables."""
        solution = self.problem.solution
        for variable in self.program.variables:
            start = self.program.var_id_to_col[variable.id]
            if np.shape(solution.primal_vars.get(variable.id, [])) == variable.shape:
                solution.primal_vars[variable.id] = x[start : start + variable.size].reshape(variable.shape, order="F")
        self.problem.unpack(solution)

    def write_no_optimum(self, status: Status) -> None:
        if status in _STATUSES:
            self.problem.unpack_results({"status": _STATUSES[status]}, self.chain, self.inverse)
        else:
            clear_answer(self.problem)


class _ConstantProblem(Translation):
    """With no variable, CVXPY reduces nothing. Each constraint becomes the row 0 ≥ its violation."""

    def __init__(self, problem: Any) -> None:
        self.problem, self.is_integer, nothing = problem, np.zeros(0, dtype=bool), np.zeros(0)
        violations = np.array([np.max(constraint.violation(), initial=0.0) for constraint in problem.constraints])
        self.lp = LinearProgram(
            A=sparse.csr_array((len(violations), 0)),
            c=nothing,
            row_lower=violations,
            row_upper=np.full(len(violations), np.inf),
            lower=nothing,
            upper=nothing,
            constant=float(problem.objective.value),
            sense="max" if isinstance(problem.objective, cp.Maximize) else "min",
        )

    def names(self) -> Names:
        return Names(tuple(_constraint_name(each, k) for k, each in enumerate(self.problem.constraints)), ())

    def write_optimum(self, optimum: CheckedOptimum) -> None:
        self.problem.unpack(Solution(cp.OPTIMAL, optimum.objective, {}, {}, {}))

    def write_no_optimum(self, status: Status) -> None:
        clear_answer(self.problem)
        if status in _STATUSES:
            self.problem.unpack(Solution(_STATUSES[status], self.lp.sign * np.inf, {}, {}, {}))


def clear_answer(problem: Any) -> None:
    problem._clear_solution()  # the public way raises an error, and leaves the last answer in place


def translate(problem: Any) -> Translation:
    for parameter in problem.parameters():
        if parameter.value is None:
            raise InputError(f"the parameter {parameter.name()} has no value")
    has_variables = any(variable.size for variable in problem.variables())
    return CvxpyTranslation(problem) if has_variables else _ConstantProblem(problem)
