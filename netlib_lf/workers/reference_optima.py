"""Optimal values from reference solves, and their cache."""

from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

from .. import __version__
from ..errors import InputError
from ..files import cache_folder, fingerprint, write_atomically
from ..results.codec import Malformed, as_page, from_plain, parse
from ..solving.outcome import Outcome
from ..solving.reference import ReferenceOutcome, needed_tolerance
from .executor import Executor
from .messages import FindOptimum, InstanceSource, Limit


def _cached(path: Path, needed: float) -> ReferenceOutcome | None:
    try:
        found = from_plain(parse(path.read_bytes()), ReferenceOutcome)
    except (OSError, Malformed):
        return None
    return found if found.certified and found.tol is not None and found.tol <= needed else None


def find_optimum(
    executor: Executor, model: InstanceSource, tol: float, time_limit: float, announce: Callable[[], None]
) -> Outcome:
    needed = needed_tolerance(tol)
    path = cache_folder() / "optima" / f"{fingerprint([model.sha256, __version__])}.json"
    found: Outcome | None = _cached(path, needed)
    if found is None:
        announce()
        found = executor.ask(FindOptimum(model, Limit(time_limit, needed)))
        if found.certified:
            with suppress(InputError):  # a read-only cache only costs time
                write_atomically(path, as_page(found))
    return found
