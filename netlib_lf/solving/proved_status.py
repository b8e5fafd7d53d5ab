"""What a proof says of an LP, and what follows for the answers that solvers gave on it.

An answer that the proof contradicts is "right but for rounding", and counts, if two things hold. Every row and column
is within 100 times the tolerance. And a tiny change of the LP's numbers would undo the proof: for an optimum, one in
their last digits; for a conflict, that or one within the tolerance, both as an amount and as a share of its limits. A
claim of unbounded, with a point that passes, has the same allowance on an infeasible LP. A claim of infeasible never
has.
"""

import math
from collections.abc import Iterable
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import TypeVar

from ..checks.rule import FAR
from ..checks.status import RAY_CLAIMS, Status
from ..errors import joined
from ..problems.exact import ExactClaim, as_decimal
from .outcome import Outcome, Proved

AnyRun = TypeVar("AnyRun", bound=Outcome)

# An objective error that no rule excuses. On an ill-conditioned LP, a sound answer can have a smaller one.
_GROSS = 0.01
_ROUNDING = 1e-13  # with a smaller margin, the last digits of the LP's numbers decide its optimum


@dataclass(frozen=True)
class ProvedStatus:
    proof: Proved
    optimum: Fraction | None = None  # to 32 digits
    caveat: str = ""  # why there is no proof
    margin: float | None = None  # about the relative change of those numbers that would undo the proof


def status_of(claim: ExactClaim, margin: float | None) -> ProvedStatus:
    """Of a claim that the verifier has passed."""
    if claim.objective is None:
        return ProvedStatus("infeasible" if claim.status == "infeasible" else "unbounded", margin=margin)
    return ProvedStatus("optimal", claim.objective, margin=margin)


def proved_status_in(run: Outcome) -> ProvedStatus | None:
    """The one that a record holds, if that is a proof."""
    if not run.is_proved or run.proof is None:
        return None
    return ProvedStatus(run.proof, None if run.proved_optimum is None else Fraction(run.proved_optimum))


def truth(run: Outcome) -> str:
    """Of a run whose LP is proved."""
    if run.proof != "optimal":
        return f"the LP is proved {run.proof}"
    return "the LP is proved to have " + (
        "an optimum" if run.proved_optimum is None else f"the optimum {run.proved_optimum:.12g}"
    )


def objective_gap(low: float, high: float) -> float:
    """As the rules measure gaps."""
    return (high - low) / (1 + abs(low) + abs(high))


def calls_for_proof(runs: Iterable[Outcome], tol: float) -> bool:
    """Of the answers on one LP: whether one says that it has no optimum, or is inexact, or two are far apart."""
    runs = list(runs)
    if any(run.status in RAY_CLAIMS or run.is_inexact for run in runs):
        return True
    objectives = [run.objective for run in runs if run.is_shown_optimal and run.objective is not None]
    return bool(objectives) and objective_gap(min(objectives), max(objectives)) > FAR * tol


def is_sound(run: Outcome, tol: float) -> bool:
    """Whether its figures show that it nearly meets every row and column."""
    return run.worst_row is not None and max(run.worst_row, run.worst_column or 0.0) <= FAR * tol


def hangs_on_rounding(proved: ProvedStatus) -> bool:
    """Whether the optimum does, as where two equations are the same but for their last digits."""
    return proved.margin is not None and proved.margin <= _ROUNDING


def differs(run: Outcome, tol: float) -> bool:
    """Whether the proof says something else of the LP than this answer, which meets its rule."""
    gap = None if run.proved_optimum is None else run.gap_to(run.proved_optimum)  # on the objective's own scale
    return run.proof != "optimal" or max(run.objective_error or 0.0, gap or 0.0) > max(FAR * tol, _GROSS)


def _is_within_rounding(run: Outcome, proved: ProvedStatus, tol: float) -> bool:
    """Of an answer that differs from the proof: whether it is right for an LP that differs only by rounding."""
    if run.worst_row is not None and not is_sound(run, tol):  # a baseline keeps no such figure
        return False
    if proved.proof == "optimal":
        return hangs_on_rounding(proved)
    return proved.margin is None or proved.margin <= tol


def _objective_error(run: Outcome, proved: ProvedStatus) -> float | None:
    if run.objective_error is not None:
        return run.objective_error
    if proved.optimum is None or run.objective is None or not math.isfinite(run.objective) or run.status in RAY_CLAIMS:
        return None
    return float(abs(Fraction(run.objective) - proved.optimum) / (1 + abs(proved.optimum)))


def _noted(run: AnyRun, words: str, is_doubt: bool = False) -> AnyRun:
    return replace(run, message=joined(words, run.message), doubt=words if is_doubt else run.doubt)


def _under_a_proof(run: AnyRun, proved: ProvedStatus, tol: float) -> AnyRun:
    optimum = math.inf if proved.optimum is None else float(as_decimal(proved.optimum))
    run = replace(run, proof=proved.proof, proved_optimum=optimum if math.isfinite(optimum) else None)
    run = replace(run, objective_error=_objective_error(run, proved))
    words = truth(run)
    if run.status in RAY_CLAIMS and run.status == run.proof:
        return _noted(replace(run, doubt=""), words)
    has_a_point = run.status == Status.UNBOUNDED and run.certified
    if has_a_point and run.proof == "infeasible" and _is_within_rounding(run, proved, tol):
        return _noted(run, f"its point and its ray pass, but in exact arithmetic {words}", is_doubt=True)
    if run.status in RAY_CLAIMS:
        failed = replace(run, certified=False, refuted=True)
        return _noted(failed, f"the claim of {run.status} is false: {words}", is_doubt=True)
    if not run.is_shown_optimal:  # the other rules promise no optimum, or go by the one that they were given
        return run
    if not differs(run, tol):
        return run
    if _is_within_rounding(run, proved, tol):
        return _noted(run, f"this answer meets the rule, but in exact arithmetic {words}", is_doubt=True)
    failed = replace(run, status=Status.INACCURATE, certified=False, refuted=True)
    return _noted(failed, f"this answer meets the rule, but is wrong: {words}", is_doubt=True)


def with_proof(run: AnyRun, proved: ProvedStatus | None, tol: float) -> AnyRun:
    """What a proof refutes is a failure, whatever check it has passed."""
    if proved is None or run.is_proved or run.proof == proved.proof:
        return run
    if proved.proof != "none":
        return _under_a_proof(run, proved, tol)
    run = replace(run, proof="none")
    if run.status in RAY_CLAIMS and run.certified:
        return _noted(run, joined(run.doubt, proved.caveat), is_doubt=True)
    return run
