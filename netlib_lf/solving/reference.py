"""An answer without duals or a ray is held to the reference: what is known of its LP from elsewhere."""

import math
from dataclasses import dataclass, replace

from ..checks.rule import within
from ..checks.shortfall import plain_number
from ..checks.status import RAY_CLAIMS, Status
from ..checks.verdict import is_feasible
from ..errors import joined
from .outcome import Outcome, Reference
from .proved_status import ProvedStatus, hangs_on_rounding, with_proof

_LOOSEST, _TIGHTEST = 1e-6, 1e-9
_WAY_OUT = "Under --rule strict, a solver that returns duals needs no optimum"
_NO_OPTIMUM = "compare --rule strict takes such LPs"


@dataclass(frozen=True)
class KnownOptimum:
    """An LP's optimal value, or else the `obstacle` that says why it has none to go by."""

    source: Reference | None
    optimum: float | None = None
    obstacle: Outcome | None = None


@dataclass(frozen=True, kw_only=True)
class ReferenceOutcome(Outcome):
    optimum: float | None = None
    tol: float | None = None  # at which it was certified


def needed_tolerance(tol: float) -> float:
    """p* must be known better than the answers that are held to it."""
    return min(_LOOSEST, max(tol / 10, _TIGHTEST))


def _by_the_solve(found: Outcome) -> Outcome:
    """An outcome that is solved, or else one whose message says why the LP has no optimum to go by."""
    if found.certified and found.solved:
        return found
    if found.certified:
        doubt = joined(f"the reference solve finds the LP {found.status}", found.doubt)
        return Outcome(status=found.status, certified=True, message=_NO_OPTIMUM, doubt=doubt, solution=found.solution)
    if found.status == Status.TIME_LIMIT:
        message = f"the reference solve ran out of time; raise --reference-time-limit or give --optimum. {_WAY_OUT}"
        return Outcome(status=Status.TIME_LIMIT, message=message)
    status = Status.MEMORY_LIMIT if found.status == Status.MEMORY_LIMIT else Status.ERROR
    return Outcome(status=status, message=f"the reference solve could not be certified: {found.message}. {_WAY_OUT}")


def _by_the_proof(found: Outcome, proof: ProvedStatus | None, tol: float) -> Outcome:
    """What the reference solve found, or what is proved where that differs. Only then does it hold the proof."""
    if proof is None or proof.proof == "none":
        return with_proof(found, proof, tol)
    if proof.proof == "optimal":
        proved = with_proof(ReferenceOutcome(status=Status.SOLVED, certified=True), proof, tol)
        if proved.proved_optimum is None:
            return Outcome(status=Status.ERROR, message=f"the proved optimum is too large for a double. {_WAY_OUT}")
        value = found.optimum if isinstance(found, ReferenceOutcome) else None
        is_near = value is not None and math.isclose(value, proved.proved_optimum, rel_tol=needed_tolerance(tol))
        if is_near or (found.solved and hangs_on_rounding(proof)):
            return found
        return replace(proved, optimum=proved.proved_optimum)
    if found.solved and proof.proof == "infeasible":  # only by rounding, as its answer passed strict
        return found
    solution = found.solution if found.status == proof.proof else None
    without = Outcome(status=Status(proof.proof), certified=True, message=_NO_OPTIMUM, solution=solution)
    return with_proof(without, proof, tol)


def known_optimum(reference: Outcome, proved: ProvedStatus | None, tol: float) -> KnownOptimum:
    """From a reference solve, unless a proof says otherwise."""
    found = _by_the_proof(_by_the_solve(reference), proved, tol)
    source: Reference = "proof" if found.is_proved else "highs"
    if isinstance(found, ReferenceOutcome) and found.solved:
        return KnownOptimum(source, found.optimum)
    return KnownOptimum(source, obstacle=found)


def awaits_reference(run: Outcome, tol: float) -> bool:
    """Whether nothing but the reference can keep it from being right."""
    return run.judged_by == "reference" and (run.status in RAY_CLAIMS or is_feasible(run, tol))


def _of_a_claim(run: Outcome, known: KnownOptimum) -> Outcome:
    if known.obstacle is not None and known.obstacle.certified and known.obstacle.status == run.status:
        return replace(run, certified=True, output=None, doubt=known.obstacle.doubt)
    return replace(run, message=joined("not certified: it has no ray, and the reference does not agree", run.message))


def held_to(known: KnownOptimum, run: Outcome, tol: float) -> Outcome:
    """Of a run that `awaits_reference`."""
    if run.status in RAY_CLAIMS:
        return _of_a_claim(run, known)
    if known.obstacle is not None and known.obstacle.certified:
        cause = f"it returned a point as optimal, but the LP is {known.obstacle.status}"
        return replace(run, vertex=None, message=joined(cause if run.status == Status.INACCURATE else "", run.message))
    if known.optimum is None:
        why = "" if known.obstacle is None else known.obstacle.message
        cause = joined("it returned no duals, and there is no optimum to hold it to", why)
        return replace(run, status=Status.ERROR, vertex=None, message=joined(cause, run.message))
    run = replace(run, reference_gap=run.gap_to(known.optimum))
    if within(run.reference_gap, tol):
        return replace(run, status=Status.SOLVED, output=None, stopped_early=False)
    cause = (
        f"misses strict at {plain_number(tol)}: it returned no duals, and its objective is {run.objective:.10g} "
        f"where the optimum is {known.optimum:.10g}"
    )
    return replace(run, vertex=None, message=joined(cause, run.message))
