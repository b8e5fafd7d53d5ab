"""From what a solver claims and what its answer shows, to the status in its record."""

from .quality import Quality
from .rule import Rule
from .status import Status


def verdict(claimed: Status, quality: Quality | None, rule: Rule, tol: float, late: bool) -> Status:
    """`quality` is None if the solver returned no x. `late` says that it overran its limit by the harness's clock."""
    if late:
        return Status.TIME_LIMIT
    if quality is not None and rule.is_met(quality, tol):
        return Status.SOLVED
    if claimed != Status.SOLVED:
        return claimed
    return Status.ERROR if quality is None else Status.INACCURATE
