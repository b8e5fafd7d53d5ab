"""Optimal values from reference solves, and their cache."""

import math
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from .. import __version__
from ..checks.status import Status
from ..errors import InputError, joined
from ..files import cache_folder, fingerprint, write_atomically
from ..results.codec import Malformed, as_page, from_plain, parse
from ..solving.outcome import Outcome
from ..solving.proved_status import ProvedStatus, hangs_on_rounding, with_proof
from .executor import Executor
from .messages import FindOptimum, InstanceSource, Limit, ReferenceOutcome

_LOOSEST, _TIGHTEST = 1e-6, 1e-9
_WAY_OUT = "Under --rule strict, a solver that returns duals needs no optimum"
_NO_OPTIMUM = "compare --rule strict takes such LPs"


def needed_tolerance(tol: float) -> float:
    """p* must be known better than the answers that are held to it."""
    return min(_LOOSEST, max(tol / 10, _TIGHTEST))


def _cached(path: Path, needed: float) -> ReferenceOutcome | None:
    try:
        found = from_plain(parse(path.read_bytes()), ReferenceOutcome)
    except (OSError, Malformed):
        return None
    return found if found.certified and found.tol is not None and found.tol <= needed else None


def find_optimum(
    executor: Executor, model: InstanceSource, tol: float, time_limit: float, announce: Callable[[], None]
) -> Outcome:
    """An Optimum that is solved, or else an Outcome whose message says why the LP has none to go by."""
    needed = needed_tolerance(tol)
    path = cache_folder() / "optima" / f"{fingerprint([model.sha256, __version__])}.json"
    found: Outcome | None = _cached(path, needed)
    if found is None:
        announce()
        found = executor.ask(FindOptimum(model, Limit(time_limit, needed)))
        if found.certified:
            with suppress(InputError):  # a read-only cache only costs time
                write_atomically(path, as_page(found))
    if found.certified and found.solved:
        return found
    if found.certified:
        doubt = joined(f"the reference solve finds the LP {found.status}", found.doubt)
        return Outcome(status=found.status, certified=True, message=_NO_OPTIMUM, doubt=doubt, solution=found.solution)
    if found.status == Status.TIME_LIMIT:
        message = (
            f"the reference solve ran out of time ({time_limit:g} s); raise --reference-time-limit or give "
            f"--optimum. {_WAY_OUT}"
        )
        return Outcome(status=Status.TIME_LIMIT, message=message)
    status = Status.MEMORY_LIMIT if found.status == Status.MEMORY_LIMIT else Status.ERROR
    return Outcome(status=status, message=f"the reference solve could not be certified: {found.message}. {_WAY_OUT}")


def with_the_proof(found: Outcome, proved_status: ProvedStatus | None, tol: float) -> Outcome:
    """What `find_optimum` found, or what is proved where that differs. Only then does the outcome hold the proof."""
    if proved_status is None or proved_status.proof == "none":
        return with_proof(found, proved_status, tol)
    if proved_status.proof == "optimal":
        proved = with_proof(ReferenceOutcome(status=Status.SOLVED, certified=True), proved_status, tol)
        if proved.proved_optimum is None:
            return Outcome(status=Status.ERROR, message=f"the proved optimum is too large for a double. {_WAY_OUT}")
        value = found.optimum if isinstance(found, ReferenceOutcome) else None
        is_near = value is not None and math.isclose(value, proved.proved_optimum, rel_tol=needed_tolerance(tol))
        if is_near or (found.solved and hangs_on_rounding(proved_status)):
            return found
        return replace(proved, optimum=proved.proved_optimum)
    if found.solved and proved_status.proof == "infeasible":  # only by a hair, as its answer passed strict
        return found
    solution = found.solution if found.status == proved_status.proof else None
    without = Outcome(status=Status(proved_status.proof), certified=True, message=_NO_OPTIMUM, solution=solution)
    return with_proof(without, proved_status, tol)
