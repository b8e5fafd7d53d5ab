"""Optimal values from reference solves, and their cache."""

from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

from .. import __version__
from ..checks.status import Status
from ..errors import InputError
from ..files import cache_folder, fingerprint, write_atomically
from ..results.codec import Malformed, as_page, from_plain, parse
from ..results.records import Outcome
from ..workers.lane import Lane
from ..workers.messages import FindOptimum, Limit, Model, Optimum

_LOOSEST, _TIGHTEST = 1e-6, 1e-9
_WAY_OUT = "--rule kkt needs no optimum"


def needed_tolerance(tol: float) -> float:
    """p* must be known better than the answers that are held to it."""
    return min(_LOOSEST, max(tol / 10, _TIGHTEST))


def _cached(path: Path, needed: float) -> Optimum | None:
    try:
        found = from_plain(parse(path.read_bytes()), Optimum)
    except (OSError, Malformed):
        return None
    return found if found.certified and found.tol is not None and found.tol <= needed else None


def find_optimum(lane: Lane, model: Model, tol: float, time_limit: float, announce: Callable[[], None]) -> Outcome:
    """An Optimum that is solved, or else an Outcome whose message says why the LP has none to go by."""
    needed = needed_tolerance(tol)
    path = cache_folder() / "optima" / f"{fingerprint([model.sha256, __version__])}.json"
    found: Outcome | None = _cached(path, needed)
    if found is None:
        announce()
        found = lane.ask(FindOptimum(model, Limit(time_limit, needed)))
        if found.certified:
            with suppress(InputError):  # a read-only cache only costs time
                write_atomically(path, as_page(found))
    if found.certified and found.solved:
        return found
    if found.certified:
        message = f"the reference solve certified the LP as {found.status}; compare --rule kkt takes such LPs"
        return Outcome(status=found.status, certified=True, message=message, solution=found.solution)
    if found.status == Status.TIME_LIMIT:
        message = (
            f"the reference solve ran out of time ({time_limit:g} s); raise --reference-time-limit or give "
            f"--optimum. {_WAY_OUT}"
        )
        return Outcome(status=Status.TIME_LIMIT, message=message)
    status = Status.MEMORY_LIMIT if found.status == Status.MEMORY_LIMIT else Status.ERROR
    return Outcome(status=status, message=f"the reference solve could not be certified: {found.message}. {_WAY_OUT}")
