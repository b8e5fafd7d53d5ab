"""`check`: the verdict on anyone's answer, with the rows and columns that are worst."""

from dataclasses import dataclass, field
from typing import Any, Literal

import numpy as np

from ..errors import joined
from ..problems.exact import ExactClaim, as_decimal, exactly
from ..problems.lp import LinearProgram, Vector, marked_if_relaxed
from ..problems.names import Names, names_of
from ..problems.rounding import Rounding
from . import duality
from .exact import flaw_in_proof
from .quality import Quality
from .rule import DualityRule, within
from .shortfall import doubt, first_suspect, plain_number, shortfall
from .status import RAY_CLAIMS, Status
from .verdict import Claim, flaw_in_ray, what_the_ray_shows

Shown = Literal["optimal", "feasible", "infeasible", "unbounded"]

_PROVED: dict[str, Shown] = {"solved": "optimal", "infeasible": "infeasible", "unbounded": "unbounded"}
_NAMED = 5  # how many offenders of each kind


@dataclass(frozen=True)
class Offender:
    name: str
    violation: float
    relative: float  # on its own scale, as the strict rule takes it


@dataclass(frozen=True, kw_only=True)
class CheckResult:
    passed: bool
    proves: Shown | None  # None unless it passed
    certified: bool  # it passed, by duals or a ray
    message: str
    rule: str
    tol: float
    objective: float | None = None
    dual_objective: float | None = None
    primal_residual: float | None = None
    dual_residual: float | None = None
    duality_gap: float | None = None
    strict_gap: float | None = None
    worst_row: float | None = None
    worst_column: float | None = None
    worst_bound: float | None = None
    worst_rows: list[Offender] = field(default_factory=list)  # that x breaks
    worst_columns: list[Offender] = field(
        default_factory=list
    )  # whose reduced cost has a sign that their bounds do not allow
    worst_bounds: list[Offender] = field(default_factory=list)  # columns that x puts outside their bounds
    worst_duals: list[Offender] = field(default_factory=list)  # rows whose dual has a sign that they do not allow
    warnings: list[str]
    rounded: Rounding | None = None  # of a proof, which is then judged for the LP with these numbers rounded
    doubt: str = field(default="", metadata={"unsent": True})  # of those, the one that the answer may be wrong


@dataclass(frozen=True)
class _Offenders:
    rows: list[Offender]
    columns: list[Offender]
    bounds: list[Offender]
    duals: list[Offender]


def _worst(names: tuple[str, ...], violations: Vector, relative: Vector) -> list[Offender]:
    order = np.argsort(-relative, kind="stable")[:_NAMED]
    return [Offender(names[k], float(abs(violations[k])), float(relative[k])) for k in order if relative[k] > 0]


@np.errstate(all="ignore")
def _offenders(lp: LinearProgram, claim: Claim, names: Names) -> _Offenders:
    if claim.x is None or not np.isfinite(claim.x).all():
        return _Offenders([], [], [], [])
    primal, dual = duality.sides_of(lp, claim.x, claim.duals)
    return _Offenders(
        rows=_worst(names.rows, primal.violations, primal.relative),
        columns=[] if dual is None else _worst(names.columns, dual.violations, dual.relative),
        bounds=_worst(names.columns, primal.clipped, primal.relatively_clipped),
        duals=[] if dual is None else _worst(names.rows, dual.clipped, dual.relatively_clipped),
    )


def _flaw_in_point(lp: LinearProgram, claim: Claim, quality: Quality, rule: DualityRule, tol: float) -> str | None:
    """Without duals, only feasibility is asked."""
    if claim.x is None:
        return "it holds no point"
    if not np.isfinite(claim.x).all():
        return "x holds NaN or infinity"
    if duality.has_crossed_bounds(lp):
        return "the model's bounds cross, so no point is feasible"
    if not within(rule.primal_figure(quality), tol):
        return joined(first_suspect(lp, claim.x, None, tol), "x breaks some rows")
    if claim.y is None:
        return None
    if not np.isfinite(claim.y).all():
        return "x is feasible, but the duals hold NaN or infinity"
    if rule.is_met(quality, tol):
        return None
    if rule.is_met(duality.certificate_quality(lp, claim.x, -claim.y), tol):
        return "x is feasible, but the duals have the wrong sign: negated, they would pass"
    if not within(rule.dual_figure(quality), tol):
        suspect = first_suspect(lp, claim.x, claim.y, tol)
        return joined(suspect, "x is feasible, but the duals are not, so they do not show it optimal")
    cause = shortfall(lp, claim.x, claim.y, quality, rule, tol)
    return f"x is feasible, but the duality gap is too large to show it optimal. It {cause}"


def _shown(lp: LinearProgram, claim: Claim, met: str) -> tuple[Shown, str]:
    """What a claim that passes has shown. `met` names the rule and its tolerance."""
    if claim.status == Status.INFEASIBLE:
        return "infeasible", f"{what_the_ray_shows(lp, claim)}; netlib-lf prove settles whether the LP is infeasible"
    if claim.status == Status.UNBOUNDED:
        return "unbounded", (
            f"x is feasible by {met}, and {what_the_ray_shows(lp, claim)}; "
            "netlib-lf prove settles whether the LP is unbounded"
        )
    if claim.y is None:
        return "feasible", f"x is feasible by {met}; with no duals, its optimality is unproven"
    return "optimal", f"x with its duals meets {met}, as an optimal answer"


def check_claim(lp: LinearProgram, claim: Claim, rule: DualityRule, tol: float, warnings: list[str]) -> CheckResult:
    """Unlike a run, whose x is clipped and handed back so, a given x must also lie within its bounds."""
    quality = Quality() if claim.x is None else duality.certificate_quality(lp, claim.x, claim.duals)
    offenders = _offenders(lp, claim, names_of(lp))
    worst_bound = max((offender.relative for offender in offenders.bounds), default=0.0)
    if claim.status != Status.INFEASIBLE and worst_bound > tol:
        flaw: str | None = f"x is outside its bounds, in column {offenders.bounds[0].name}"
    elif claim.status in RAY_CLAIMS:
        flaw = flaw_in_ray(lp, claim, quality, rule, tol)
        if flaw is not None:
            flaw = f"the claim of {claim.status} does not pass: {flaw}"
    else:
        flaw = _flaw_in_point(lp, claim, quality, rule, tol)
    proves, words = (None, flaw) if flaw else _shown(lp, claim, f"{rule.name} at {plain_number(tol)}")
    warning = ""
    if flaw is None and claim.x is not None and claim.status != Status.INFEASIBLE:
        warning = doubt(lp, claim.x, claim.duals, quality, tol)
    return CheckResult(
        passed=flaw is None,
        proves=proves,
        certified=flaw is None and proves != "feasible",
        message=marked_if_relaxed(words, lp.warnings),
        rule=rule.name,
        tol=tol,
        objective=quality.objective,
        dual_objective=quality.dual_objective,
        primal_residual=quality.primal_residual,
        dual_residual=quality.dual_residual,
        duality_gap=quality.duality_gap,
        strict_gap=quality.strict_gap,
        worst_row=quality.worst_row,
        worst_column=quality.worst_column,
        worst_bound=None if quality.worst_row is None else worst_bound,
        worst_rows=offenders.rows,
        worst_columns=offenders.columns,
        worst_bounds=offenders.bounds,
        worst_duals=offenders.duals,
        warnings=[*warnings, warning] if warning else warnings,
        doubt=warning,
    )


def check_proof(lp: LinearProgram, claim: ExactClaim) -> CheckResult:
    """No rule and no tolerance apply."""
    common: dict[str, Any] = {"rule": "exact", "tol": 0.0, "warnings": list(lp.warnings)}
    if flaw := flaw_in_proof(exactly(lp), claim):
        return CheckResult(passed=False, proves=None, certified=False, message=f"this is no proof: {flaw}", **common)
    words, objective = f"the LP is {claim.status}", None
    if claim.objective is not None:
        words, objective = f"the optimum is {as_decimal(claim.objective)}", float(as_decimal(claim.objective))
    message = marked_if_relaxed(f"it proves in exact arithmetic that {words}", lp.warnings)
    return CheckResult(
        passed=True, proves=_PROVED[claim.status], certified=True, message=message, objective=objective, **common
    )
