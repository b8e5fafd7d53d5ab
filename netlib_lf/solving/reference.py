"""An answer without duals or a ray is held to the reference: what is known of its LP from elsewhere."""

from dataclasses import dataclass, replace

from ..checks.rule import within
from ..checks.shortfall import plain_number
from ..checks.status import RAY_CLAIMS, Status
from ..errors import joined
from .outcome import Outcome, Reference


@dataclass(frozen=True)
class KnownOptimum:
    """An LP's optimal value, or else the `obstacle` that says why it has none to go by."""

    source: Reference | None
    optimum: float | None = None
    obstacle: Outcome | None = None


def awaits_reference(run: Outcome, tol: float) -> bool:
    """Whether nothing but the reference can keep it from being right."""
    return run.judged_by == "reference" and (run.status in RAY_CLAIMS or within(run.worst_row, tol))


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
