"""HiGHS through highspy, on the LP as written. It runs to its own optimality test."""

import math
from dataclasses import dataclass, replace
from functools import cache
from typing import Any, ClassVar

import numpy as np

from ...checks.rule import DualityRule
from ...checks.rules import rule_named
from ...checks.status import RAY_CLAIMS
from ...errors import InputError
from ...problems.forms import Problem
from ...problems.generated import warm_up_lp
from ...problems.highs_limits import DEFAULT_TOLERANCE, SMALLEST_TOLERANCE, lifted_limits, ordinary_scales
from ...problems.highs_model import load_into
from ...problems.highs_session import highs_version, long_step, make_ready, new_highs
from ...problems.lp import LinearProgram
from ..base import Request, Result, Solver, Status, own_code
from ..built_in import HIPO
from .library import seconds_left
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
# With their defaults. A kkt_tolerance that is not at its default overrides them all, but simplex ignores it.
_TOLERANCES = {
    "primal_feasibility_tolerance": DEFAULT_TOLERANCE,
    "dual_feasibility_tolerance": DEFAULT_TOLERANCE,
    "primal_residual_tolerance": DEFAULT_TOLERANCE,
    "dual_residual_tolerance": DEFAULT_TOLERANCE,
    "optimality_tolerance": DEFAULT_TOLERANCE,
    "pdlp_optimality_tolerance": DEFAULT_TOLERANCE,
    "pdlp_d_gap_tol": DEFAULT_TOLERANCE,  # its name before 1.11
    "ipm_optimality_tolerance": 1e-8,
}


@dataclass(frozen=True)
class _Model:
    highs: Any
    lp: LinearProgram  # as HiGHS has it
    dual_sign: float  # −1 if that is the negation of a maximisation
    warnings: list[str]  # HiGHS's, from loading: each says how it altered the model, or what is wrong with it


class Highs(Solver):
    """Options are HiGHS's own, such as `presolve=off`."""

    packages = ("highspy",)
    deterministic = True
    stops_late = True
    depends_on = own_code(
        "outside/library.py",
        "outside/trivial_rays.py",
        "../problems/highs_limits.py",
        "../problems/highs_model.py",
        "../problems/highs_session.py",
    )
    method: ClassVar[str]

    def __init__(self, **options: Any) -> None:
        self.options: dict[str, Any] = {"threads": 1, "solver": self.method} | options
        _configured(self.options)

    def versions(self) -> dict[str, str]:
        """What `ipm` and `choose` run depends on whether HiPO's package is there."""
        version = HIPO.version() if self.options["solver"] in ("hipo", "ipm", "choose") else None
        return {HIPO.name: version} if version else {}

    def first_tolerance(self, request: Request) -> float:
        return DEFAULT_TOLERANCE

    def build(self, problem: Problem) -> _Model:
        warm_up(self.options["solver"], self.options["threads"])
        highs = _configured(lifted_limits(problem.lp) | self.options)  # before loading, when the limits apply
        make_ready(highs)
        _names_in_this_version()
        lp, dual_sign = problem.lp, 1.0
        if self.options["solver"] == "pdlp" and lp.sense == "max":  # older versions give these duals the wrong sign
            lp, dual_sign = replace(lp, c=-lp.c, constant=-lp.constant, sense="min"), -1.0
        return _Model(highs, lp, dual_sign, load_into(highs, lp))

    def tolerances(self, request: Request) -> dict[str, float]:
        """Those that the user gave come first, and each is tightened from there."""
        first = self.options.get("kkt_tolerance", self.first_tolerance(request))
        chosen = dict(_TOLERANCES) if first == DEFAULT_TOLERANCE else dict.fromkeys(_TOLERANCES, first)
        own = {name: self.options[name] for name in _TOLERANCES if name in self.options}
        if not own:
            chosen["kkt_tolerance"] = first
        smallest = min([SMALLEST_TOLERANCE, *own.values()])  # the interior point's may be below the others' least
        floors = dict.fromkeys(chosen, SMALLEST_TOLERANCE) | {"ipm_optimality_tolerance": smallest}
        return {name: max(value * request.tightening, floors[name]) for name, value in (chosen | own).items()}

    def time_limit(self, request: Request) -> float:
        """PDLP counts whole seconds of the wall clock, so it would stop up to a second early."""
        own = request.time_limit + 1.0 if self.options["solver"] == "pdlp" else seconds_left(request)
        return min(own, float(self.options.get("time_limit", math.inf)))

    def solve(self, model: _Model, request: Request) -> Result:
        highs, tolerances = model.highs, self.tolerances(request)
        chosen: dict[str, float] = dict(tolerances)
        if request.tightening < 1:  # the answer at its defaults was inaccurate, perhaps for the model's units
            chosen |= {name: self.options.get(name, scale) for name, scale in ordinary_scales(model.lp).items()}
        for name in chosen.keys() & _names_in_this_version():
            highs.setOptionValue(name, chosen[name])
        highs.setOptionValue("time_limit", self.time_limit(request))
        long_step(highs, highs.run)
        result = result_of(highs)
        if result.y is not None:
            result.y *= model.dual_sign
        if result.status in RAY_CLAIMS and isinstance(rule_named(request.rule), DualityRule):
            result = with_ray(highs, model.lp, result)
        result.details = {"tolerance": tolerances["primal_feasibility_tolerance"], "threads": self.options["threads"]}
        if model.warnings:
            result.details["warnings"] = model.warnings
        return result


def _configured(options: dict[str, Any]) -> Any:
    """As text, so that each option reads its own type."""
    texts = {name: str(value).lower() if isinstance(value, bool) else str(value) for name, value in options.items()}
    try:
        return new_highs(texts | {name: value for name, value in options.items() if value == math.inf})
    except ValueError as error:
        raise InputError(str(error)) from None


@cache
def _names_in_this_version() -> set[str]:
    """Of the options that we set. Any other would be logged as an error."""
    highs, names = new_highs(), (*_TOLERANCES, "kkt_tolerance", "user_objective_scale", "user_bound_scale")
    return {name for name in names if highs.getOptionType(name)[0].name == "kOk"}


@cache
def warm_up(method: str, threads: int) -> None:
    """A process's first solve pages in HiGHS's code, which is no part of any LP's time."""
    make_ready(highs := _configured({"solver": method, "threads": threads, "presolve": "off"}))
    load_into(highs, warm_up_lp())
    long_step(highs, highs.run)


def result_of(highs: Any) -> Result:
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
        _, exists, ray = long_step(highs, highs.getDualRay)
        result.y = ray if exists else None
    else:
        _, exists, ray = long_step(highs, highs.getPrimalRay)
        result.ray = ray if exists else None
        if exists and highs.getSolution().value_valid:
            result.x = np.array(highs.getSolution().col_value)
    return bool(exists)


def with_ray(highs: Any, lp: LinearProgram, result: Result) -> Result:
    """If presolve or an undecided status leaves HiGHS without a ray, plain simplex starts over."""
    if not hasattr(highs, "getDualRay"):
        if not add_trivial_ray(lp, result):
            result.message += f"; highspy {highs.version()} gives no rays"
        return result
    if _ask_for_ray(highs, result) or add_trivial_ray(lp, result):
        return result
    highs.clearSolver()
    highs.setOptionValue("presolve", "off")
    highs.setOptionValue("solver", "simplex")
    long_step(highs, highs.run)
    again = result_of(highs)
    if again.status not in RAY_CLAIMS:
        return result
    again.iterations = (again.iterations or 0) + (result.iterations or 0)
    if not _ask_for_ray(highs, again):
        add_trivial_ray(lp, again)
    return again


class _InteriorPoint(Highs):
    def first_tolerance(self, request: Request) -> float:
        """Where the rule asks for duals, it starts at the rule's tolerance, as the other interior points do."""
        return request.tol if isinstance(rule_named(request.rule), DualityRule) else DEFAULT_TOLERANCE


class HighsIpm(_InteriorPoint):
    # By name, as HiGHS's "ipm" means HiPO wherever that is installed. Before 1.12 there was only IPX, as "ipm".
    method = "ipx" if highs_version() >= (1, 12) else "ipm"


class HighsHipo(_InteriorPoint):
    method = "hipo"


class HighsSimplex(Highs):
    method = "simplex"


class HighsPdlp(Highs):
    """A first-order method pays for every digit, so it starts at the rule's tolerance, not at 1e-7."""

    method = "pdlp"

    def first_tolerance(self, request: Request) -> float:
        return request.tol
