"""What a number of seeds can tell about the ratio of two solvers' costs."""

from collections.abc import Callable

from ..results.records import Record
from ..results.stats import Cell, mean_ratio, ratio_interval

Cost = Callable[[Record], float | None]
Span = tuple[float, float]

FOR_AN_INTERVAL = 10  # the paper's number. Fewer can all miss the long runs that decide a mean, as on stocfor1.
FOR_A_RANGE = 3
FOR_A_LONG_TAIL = 50  # on finnis, the interval from 10 or 30 seeds can lie wholly on the wrong side of 1


def number(top: Cell | None, bottom: Cell | None) -> int:
    return min(len(top.runs), len(bottom.runs)) if top and bottom else 0


def interval(top: Cell | None, bottom: Cell | None, cost: Cost) -> Span | None:
    """At 95%, if there are enough seeds to trust it."""
    return ratio_interval(top, bottom, cost) if number(top, bottom) >= FOR_AN_INTERVAL else None


def interval_or_range(top: Cell, bottom: Cell, cost: Cost) -> Span | None:
    """With too few seeds for an interval, the least and the largest ratio of any two runs."""
    if number(top, bottom) >= FOR_AN_INTERVAL:
        return ratio_interval(top, bottom, cost)
    if number(top, bottom) < FOR_A_RANGE or mean_ratio(top, bottom, cost) is None:
        return None
    above, below = ([cost(run) or 0.0 for run in cell.runs] for cell in (top, bottom))
    return min(above) / max(below), max(above) / min(below) if min(below) else float("inf")
