"""HiGHS through highspy, on the LP as written. It runs to its own optimality test, whatever the rule."""

from typing import Any, ClassVar

import highspy
import numpy as np

from ...errors import InputError
from ...problems.forms import Problem
from ...problems.highs_model import quiet_highs, to_highs
from ..base import Request, Result, Solver, Status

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
DEFAULT_TOLERANCE, SMALLEST_TOLERANCE = 1e-7, 1e-10  # HiGHS's own


class Highs(Solver):
    """Options are HiGHS's own, such as `presolve=off`."""

    packages = ("highspy",)
    deterministic = True
    method: ClassVar[str]

    def __init__(self, **options: Any) -> None:
        self.options: dict[str, Any] = {"threads": 1, "solver": self.method} | options
        self._configure(quiet_highs())

    def _configure(self, highs: Any) -> None:
        for key, value in self.options.items():
            text = str(value).lower() if isinstance(value, bool) else str(value)
            if highs.setOptionValue(key, text) != highspy.HighsStatus.kOk:
                raise InputError(f"HiGHS refuses the option {key}={value}")

    def first_tolerance(self, request: Request) -> float:
        return DEFAULT_TOLERANCE

    def build(self, problem: Problem) -> Any:
        highspy.Highs.resetGlobalScheduler(True)  # or the first run's thread count would bind all later ones
        highs = to_highs(problem.lp)
        self._configure(highs)
        return highs

    def solve(self, model: Any, request: Request) -> Result:
        tolerance = self.options.get("kkt_tolerance", self.first_tolerance(request))
        tolerance = max(tolerance * request.tightening, SMALLEST_TOLERANCE)
        model.setOptionValue("kkt_tolerance", tolerance)
        model.setOptionValue("time_limit", float(request.time_limit))
        model.run()
        code, info, solution = model.getModelStatus(), model.getInfo(), model.getSolution()
        counts = [info.simplex_iteration_count, info.ipm_iteration_count, info.pdlp_iteration_count]
        return Result(
            x=np.array(solution.col_value) if solution.value_valid else None,
            status=_STATUSES.get(code.name, Status.ERROR),
            iterations=sum(max(count, 0) for count in counts),
            message="" if code.name == "kOptimal" else f"HiGHS: {model.modelStatusToString(code)}",
            details={"tolerance": tolerance, "threads": self.options["threads"]},
        )


class HighsIpm(Highs):
    method = "ipm"


class HighsSimplex(Highs):
    method = "simplex"


class HighsPdlp(Highs):
    """A first-order method pays for every digit, so it starts at the rule's tolerance, not at 1e-7."""

    method = "pdlp"

    def first_tolerance(self, request: Request) -> float:
        return request.tol
