"""From what a solver claims and what its answer shows, to the status in its record."""

from dataclasses import dataclass, field
from typing import Literal

import numpy as np

from ..problems.lp import LinearProgram, Vector
from .duality import with_objective_unit
from .meter import QualityMeter
from .quality import Quality
from .rays import flaw_in_infeasibility, flaw_in_unboundedness, what_a_direction_shows, what_a_farkas_ray_shows
from .rule import FAR, DualityRule, Rule, within
from .status import RAY_CLAIMS, Status

JudgedBy = Literal["duals", "ray", "reference"]


@dataclass(frozen=True)
class Claim:
    """What a solver, or a solution file, says of an LP."""

    status: Status
    x: Vector | None = None
    y: Vector | None = None  # the rows' duals or, with a claim of infeasible, a Farkas ray
    ray: Vector | None = None  # with a claim of unbounded

    @property
    def duals(self) -> Vector | None:
        return None if self.status in RAY_CLAIMS else self.y


@dataclass(frozen=True)
class Verdict:
    status: Status
    quality: Quality = field(default_factory=Quality)
    certified: bool = False  # by duals or by a ray that passes
    cause: str = ""  # why the claim falls short
    doubt: str = ""  # why an answer that passes may be wrong all the same
    judged_by: JudgedBy | None = None  # under kkt and strict. With "reference", it fails until it is held to that.


def flaw_in_ray(lp: LinearProgram, claim: Claim, quality: Quality, rule: DualityRule, tol: float) -> str | None:
    """Why a claim of infeasible or unbounded does not pass. None if it does."""
    if claim.status == Status.INFEASIBLE:
        return flaw_in_infeasibility(lp, claim.y)
    return flaw_in_unboundedness(lp, claim.ray, has_feasible_point=within(rule.primal_figure(quality), tol))


def what_the_ray_shows(lp: LinearProgram, claim: Claim) -> str:
    """Of a claim that passes."""
    if claim.status == Status.UNBOUNDED and claim.ray is not None:
        return what_a_direction_shows(lp, claim.ray)
    return what_a_farkas_ray_shows(lp, claim.y)


def _missing(claim: Claim, rule: Rule) -> str:
    """What keeps the rule from being applied at all."""
    if claim.x is None:
        return "the solver returned no x"
    if not np.isfinite(claim.x).all():
        return "the solver's x holds NaN or infinity"
    if isinstance(rule, DualityRule):
        if claim.y is None:
            return f"the solver returned no duals (y), which the {rule.name} rule needs"
        if not np.isfinite(claim.y).all():
            return "the solver's duals (y) hold NaN or infinity"
    return ""


def is_far_out_of_bounds(quality: Quality, tol: float) -> bool:
    """Clipping is for what a solver's tolerance leaves. It must not hide a fault."""
    return (quality.worst_bound or 0.0) > FAR * tol


def is_feasible(quality: Quality, tol: float) -> bool:
    """By strict's test."""
    return within(quality.worst_row, tol) and not is_far_out_of_bounds(quality, tol)


def _without_certificate(claim: Claim, quality: Quality, lp: LinearProgram) -> Verdict | None:
    """None if it has duals or a ray, or nothing to judge."""
    if claim.status in RAY_CLAIMS:
        has_ray = (claim.y if claim.status == Status.INFEASIBLE else claim.ray) is not None
        return None if has_ray else Verdict(claim.status, quality, judged_by="reference")
    if claim.x is None or claim.y is not None or quality.worst_row is None:
        return None
    status = Status.INACCURATE if claim.status == Status.SOLVED else claim.status
    quality = with_objective_unit(quality, lp, claim.x[: len(lp.c)])
    return Verdict(status, quality, judged_by="reference")


def verdict(
    claim: Claim, meter: QualityMeter, rule: Rule, tol: float, late: bool = False, duals_optional: bool = False
) -> Verdict:
    """`late` says that the solver overran its limit, by the harness's clock."""
    quality = Quality() if claim.x is None else meter.quality(claim.x, claim.duals)
    by_duals: JudgedBy | None = "duals" if isinstance(rule, DualityRule) and claim.duals is not None else None
    if late:
        return Verdict(Status.TIME_LIMIT, quality)
    if rule.is_met(quality, tol) and not (rule.limits_clipping and is_far_out_of_bounds(quality, tol)):
        return Verdict(Status.SOLVED, quality, certified=isinstance(rule, DualityRule), judged_by=by_duals)
    bare = _without_certificate(claim, quality, meter.problem.lp) if duals_optional else None
    if claim.status in RAY_CLAIMS and isinstance(rule, DualityRule):
        if flaw := flaw_in_ray(meter.problem.lp, claim, quality, rule, tol):
            return bare or Verdict(claim.status, quality, cause=f"not certified: {flaw}", judged_by="ray")
        return Verdict(claim.status, quality, certified=True, judged_by="ray")
    if bare is not None:
        return bare
    if claim.status == Status.SOLVED and claim.x is None:
        return Verdict(Status.ERROR, quality, cause=_missing(claim, rule))
    if claim.status in (Status.SOLVED, Status.INACCURATE):
        return Verdict(Status.INACCURATE, quality, cause=_missing(claim, rule), judged_by=by_duals)
    return Verdict(claim.status, quality, judged_by=by_duals)
