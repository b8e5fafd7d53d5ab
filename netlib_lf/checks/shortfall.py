"""In words: which figure an answer fails, and on which row or column."""

from dataclasses import dataclass, replace

import numpy as np

from ..errors import joined
from ..problems.lp import LinearProgram, Vector
from ..problems.names import names_of
from .duality import gap_parts, has_crossed_bounds, sides_of
from .quality import Quality
from .rule import FAR, DualityRule, Rule, within
from .rules.strict import RULE as STRICT
from .sides import Side
from .status import RAY_CLAIMS, Status
from .verdict import Claim, Verdict, is_feasible, what_the_ray_shows

_CUT_SHORT = Status.TIME_LIMIT, Status.ITERATION_LIMIT, Status.STALLED
_EXPLAINS = 0.1  # clipping that moves a sum by this share of the worst figure accounts for it


def plain_number(tol: float) -> str:
    """As people write a tolerance: 1e-4."""
    return np.format_float_scientific(tol, trim="-", exp_digits=1)


@dataclass(frozen=True)
class WorstPlaces:
    """Where x and y are at their worst. Each method returns the end of a sentence."""

    lp: LinearProgram
    primal: Side
    dual: Side | None

    def row(self, weights: Vector) -> str:
        i = int(np.argmax(np.abs(weights)))
        return f"row {names_of(self.lp).rows[i]} is off by {abs(self.primal.violations[i]):.3g}"

    def column(self, dual: Side, weights: Vector) -> str:
        j = int(np.argmax(np.abs(weights)))
        return f"the reduced cost of column {names_of(self.lp).columns[j]} is off by {abs(dual.violations[j]):.3g}"

    def gap(self, dual: Side, counts_losses: bool) -> str:
        parts, names = gap_parts(self.lp, self.primal, dual), names_of(self.lp)
        places = [f"row {name}" for name in names.rows] + [f"column {name}" for name in names.columns]
        if counts_losses and parts.losses.sum() > abs(parts.slackness.sum()):
            k = int(np.argmax(parts.losses))
            amount = f"{parts.losses[k]:.3g}" if np.isfinite(parts.losses[k]) else "any amount"
            return f"a small violation in {places[k]} could change the objective by {amount}"
        return f"the largest part of it is in {places[int(np.argmax(np.abs(parts.slackness)))]}"

    def of(self, figure: str) -> str:
        """Empty for a figure that has no one place."""
        if figure == "worst_row":
            return self.row(self.primal.relative)
        if figure == "primal_residual":
            return self.row(self.primal.violations)
        if self.dual is None:
            return ""
        if figure == "worst_column":
            return self.column(self.dual, self.dual.relative)
        if figure == "dual_residual":
            return self.column(self.dual, self.dual.violations)
        if figure in ("duality_gap", "strict_gap"):
            return self.gap(self.dual, counts_losses=figure == "strict_gap")
        return ""


@np.errstate(all="ignore")
def _failures(lp: LinearProgram | None, x: Vector, y: Vector | None, figures: dict[str, float]) -> list[str]:
    places = None if lp is None else WorstPlaces(lp, *sides_of(lp, x[: len(lp.c)], y))
    clauses = []
    for name, value in figures.items():
        place = "" if places is None else places.of(name)
        clauses.append(f"{name} is {value:.2g}" + (f", as {place}" if place else ""))
    return clauses


def _over(limit: float, rule: Rule, quality: Quality) -> dict[str, float]:
    figures = rule.named_figures(quality)
    return {name: value for name, value in figures.items() if value is not None and not within(value, limit)}


def shortfall(lp: LinearProgram | None, x: Vector, y: Vector | None, quality: Quality, rule: Rule, tol: float) -> str:
    """Of a finite x that fails the rule. `lp` is None for a plain system, whose rows have no names."""
    suspect = "" if lp is None or rule.needs_optimum else first_suspect(lp, x, y, tol)
    figures = _over(tol, rule, quality)
    if not figures and lp is not None:
        j = int(np.argmax(sides_of(lp, x[: len(lp.c)], None)[0].relatively_clipped))
        suspect = f"column {names_of(lp).columns[j]} is {x[j]:.3g}, far outside its bounds"
    is_the_cause = suspect and lp is not None and first_suspect(lp, x, y, _EXPLAINS * max(figures.values(), default=0))
    failures = _failures(None if is_the_cause else lp, x, y, figures)
    return f"misses {rule.name} at {plain_number(tol)}: {joined(suspect, *failures)}"


def _matters(side: Side, tol: float) -> int | None:
    """The entry whose clipping moves some sum most, if by more than the tolerance on that sum's scale."""
    constraints = side.constraints
    scales = constraints.sizes * side.unit + np.abs(side.nearest)
    moves = constraints.terms(side.clipped) / scales[constraints.rows]
    return int(constraints.columns[np.argmax(moves)]) if moves.max(initial=0.0) > tol else None


@np.errstate(all="ignore")
def first_suspect(lp: LinearProgram, x: Vector, y: Vector | None, tol: float) -> str:
    """Of an answer that fails: what the check has clipped, since the figures then show only the consequences."""
    if not np.isfinite(x).all() or has_crossed_bounds(lp):
        return ""
    (primal, dual), names = sides_of(lp, x[: len(lp.c)], y), names_of(lp)
    found = []
    if (j := _matters(primal, tol)) is not None:
        found.append(f"column {names.columns[j]} is outside its bounds by {abs(primal.clipped[j]):.3g}, and is clipped")
    if dual is not None and (i := _matters(dual, tol)) is not None:
        found.append(
            f"the dual of row {names.rows[i]} has the wrong sign ({lp.sign * dual.clipped[i]:.3g}), and counts as 0"
        )
    return joined(*found)


def doubt(lp: LinearProgram | None, x: Vector, y: Vector | None, quality: Quality, tol: float) -> str:
    """Of an answer that meets its rule: a warning if strict finds it far off, and otherwise nothing."""
    figures = _over(FAR * tol, STRICT, quality)
    if not figures:
        return ""
    worst = _failures(lp, x, y, figures)[0]
    return f"this answer may be wrong: {worst}; --rule strict would not accept it"


def explained(found: Verdict, claim: Claim, lp: LinearProgram | None, rule: Rule, tol: float) -> Verdict:
    """With the cause of an inaccurate answer, how near one at a limit came, or the doubt about one that passes."""
    if found.certified and found.status in RAY_CLAIMS and lp is not None:
        return replace(found, doubt=what_the_ray_shows(lp, claim))
    if claim.x is None or found.cause:
        return found
    if found.status == Status.SOLVED:
        return replace(found, doubt=doubt(lp, claim.x, claim.duals, found.quality, tol))
    if found.status in _CUT_SHORT and lp is not None and isinstance(rule, DualityRule):
        figures = [f"{name.replace('_', ' ')} {value:.1e}" for name, value in _over(tol, rule, found.quality).items()]
        return replace(found, cause=f"it came as near as {', '.join(figures)}" if figures else "")
    if found.status != Status.INACCURATE:
        return found
    if found.judged_by == "reference" and is_feasible(found.quality, tol):
        return found
    if lp is not None and has_crossed_bounds(lp):
        return replace(found, cause="the model's bounds cross, so no point is feasible")
    return replace(found, cause=shortfall(lp, claim.x, claim.duals, found.quality, rule, tol))
