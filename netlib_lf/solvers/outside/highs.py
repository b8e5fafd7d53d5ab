"""HiGHS through highspy, on the LP as written. It runs to its own optimality test, whatever the rule."""

import math
from dataclasses import dataclass
from typing import Any, ClassVar

import highspy
import numpy as np

from ...checks.rule import DualityRule
from ...checks.rules import rule_named
from ...checks.status import RAY_CLAIMS
from ...errors import InputError
from ...problems.forms import Problem
from ...problems.highs_limits import DEFAULT_TOLERANCE, SMALLEST_TOLERANCE, lifted_limits
from ...problems.highs_model import load_into, quiet_highs
from ...problems.lp import LinearProgram
from ..base import Request, Result, Solver, Status
from .trivial_rays import add_trivial_ray

_STATUSES = {
    "kOptimal": Status.SOLVED,
    "kUnknown": Status.INACCURATE,  # it has a point, but that fails HiGHS's own final check
    "kInfeasible": Status.INFEASIBLE,
    "kUnboundedOrInfeasible": Status.INFEASIBLE,
    "kUnbounded": Status.UNBOUNDED,
    "kTimeLimit": Status.TIME_LIMIT,
    "kIterationLimit": Status.ITERATION_LIMIT,
    "kMemoryLimit": Status.MEMORY_LIMIT,
}
# Simplex goes by these alone. The other methods go by kkt_tolerance, unless that has its default.
_FEASIBILITY_TOLERANCES = ("primal_feasibility_tolerance", "dual_feasibility_tolerance")


@dataclass(frozen=True)
class _Model:
    highs: Any
    lp: LinearProgram
    warnings: list[str]  # HiGHS's, from loading: each says how it altered the model, or what is wrong with it


class Highs(Solver):
    """Options are HiGHS's own, such as `presolve=off`."""

    packages = ("highspy",)
    deterministic = True
    method: ClassVar[str]

    def __init__(self, **options: Any) -> None:
        self.options: dict[str, Any] = {"threads": 1, "solver": self.method} | options
        _configured(self.options)

    def first_tolerance(self, request: Request) -> float:
        return DEFAULT_TOLERANCE

    def build(self, problem: Problem) -> _Model:
        highspy.Highs.resetGlobalScheduler(True)  # or the first run's thread count would bind all later ones
        highs = _configured(lifted_limits(problem.lp) | self.options)  # before loading, when the limits apply
        return _Model(highs, problem.lp, load_into(highs, problem.lp))

    def _set_tolerances(self, highs: Any, request: Request) -> float:
        first = self.options.get("kkt_tolerance", self.first_tolerance(request))
        tolerance = max(first * request.tightening, SMALLEST_TOLERANCE)
        highs.setOptionValue("kkt_tolerance", tolerance)
        for name in _FEASIBILITY_TOLERANCES:
            own = self.options.get(name, min(first, DEFAULT_TOLERANCE))
            highs.setOptionValue(name, max(own * request.tightening, SMALLEST_TOLERANCE))
        return tolerance

    def solve(self, model: _Model, request: Request) -> Result:
        highs = model.highs
        tolerance = self._set_tolerances(highs, request)
        highs.setOptionValue("time_limit", float(request.time_limit))
        highs.run()
        result = _result(highs)
        if result.status in RAY_CLAIMS and isinstance(rule_named(request.rule), DualityRule):
            result = _with_ray(model, result)
        result.details = {"tolerance": tolerance, "threads": self.options["threads"]}
        if model.warnings:
            result.details["warnings"] = model.warnings
        return result


def _configured(options: dict[str, Any]) -> Any:
    highs = quiet_highs()
    for key, value in options.items():
        text = str(value).lower() if isinstance(value, bool) else str(value)
        if highs.setOptionValue(key, value if value == math.inf else text) != highspy.HighsStatus.kOk:
            raise InputError(f"HiGHS refuses the option {key}={value}")
    return highs


def _result(highs: Any) -> Result:
    code, info, solution = highs.getModelStatus(), highs.getInfo(), highs.getSolution()
    counts = [info.simplex_iteration_count, info.ipm_iteration_count, info.pdlp_iteration_count]
    status = _STATUSES.get(code.name, Status.ERROR)
    return Result(
        x=np.array(solution.col_value) if solution.value_valid else None,
        y=np.array(solution.row_dual) if solution.dual_valid and status not in RAY_CLAIMS else None,
        status=status,
        iterations=sum(max(count, 0) for count in counts),
        message="" if status == Status.SOLVED else f"HiGHS: {highs.modelStatusToString(code)}",
    )


def _ask_for_ray(highs: Any, result: Result) -> bool:
    """Where HiGHS has no ray at hand, it runs simplex for one."""
    if result.status == Status.INFEASIBLE:
        _, exists, ray = highs.getDualRay()
        result.y = ray if exists else None
    else:
        _, exists, ray = highs.getPrimalRay()
        result.ray = ray if exists else None
        if exists and highs.getSolution().value_valid:
            result.x = np.array(highs.getSolution().col_value)
    return bool(exists)


def _with_ray(model: _Model, result: Result) -> Result:
    """If presolve or an undecided status leaves HiGHS without a ray, plain simplex starts over."""
    highs = model.highs
    if _ask_for_ray(highs, result) or add_trivial_ray(model.lp, result):
        return result
    highs.clearSolver()
    highs.setOptionValue("presolve", "off")
    highs.setOptionValue("solver", "simplex")
    highs.run()
    again = _result(highs)
    if again.status not in RAY_CLAIMS:
        return result
    again.iterations = (again.iterations or 0) + (result.iterations or 0)
    if not _ask_for_ray(highs, again):
        add_trivial_ray(model.lp, again)
    return again


class HighsIpm(Highs):
    method = "ipm"


class HighsSimplex(Highs):
    method = "simplex"


class HighsPdlp(Highs):
    """A first-order method pays for every digit, so it starts at the rule's tolerance, not at 1e-7."""

    method = "pdlp"

    def first_tolerance(self, request: Request) -> float:
        return request.tol
