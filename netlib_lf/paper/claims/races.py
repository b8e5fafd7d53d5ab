"""When one solver counts as faster than another, and when a claim's cases add up to a verdict."""

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from enum import StrEnum
from statistics import fmean, geometric_mean

from ...checks.status import Status
from ...results.records import Record
from ...results.stats import Cell, finished_mean, mean_ratio
from .. import seeds
from ..seeds import Cost

MARGIN = 0.95
_CURVE_STEP = 1.12
HOLDS_FROM, IN_PART_FROM = 0.9, 1 / 3

Case = bool | None  # whether it supports the claim; None if it settles nothing
Decide = Callable[[Cell, Cell, Cost], Case]
Pairing = tuple[Sequence[Cell | None], Cell | None]  # ASKM's cells, of which the best counts, and its rival's


class Standing(StrEnum):
    HOLDS = "holds"
    IN_PART = "holds in part"
    NOT_REPRODUCED = "not reproduced"
    REFUTED = "refuted"
    INCONCLUSIVE = "inconclusive"
    NOT_MEASURED = "not measured"


def verdict_on(cases: Sequence[Case], universal: bool = False) -> Standing:
    """Open cases help neither side. `universal` says that the claim does not hold with a single exception."""
    if not cases:
        return Standing.NOT_MEASURED
    supporting, still_open = cases.count(True), cases.count(None)
    if still_open > len(cases) / 2:
        return Standing.INCONCLUSIVE
    if supporting / len(cases) >= (1.0 if universal else HOLDS_FROM):
        return Standing.HOLDS
    if supporting / len(cases) >= IN_PART_FROM:
        return Standing.IN_PART
    return Standing.NOT_REPRODUCED if (supporting + still_open) / len(cases) < IN_PART_FROM else Standing.INCONCLUSIVE


def verdict_on_theorem(cases: Sequence[Case]) -> Standing:
    return Standing.REFUTED if False in cases else verdict_on(cases)


def solve_seconds(run: Record) -> float | None:
    return run.seconds


def total_seconds(run: Record) -> float:
    return run.total_seconds


def iterations(run: Record) -> float | None:
    return run.iterations


def mean_cost(cell: Cell | None, cost: Cost) -> float:
    """Infinite unless every run finished."""
    mean = finished_mean(cell, cost)
    return math.inf if mean is None else mean


def least_cost(cell: Cell, cost: Cost) -> float:
    """A run that we stopped would have cost at least what it had by then. Other failures never end."""
    stopped = Status.TIME_LIMIT, Status.ITERATION_LIMIT
    costs = [cost(run) if run.is_right or run.status in stopped else None for run in cell.runs]
    return fmean(math.inf if each is None else each for each in costs)


def best_of(cells: Iterable[Cell], cost: Cost) -> Cell:
    return min(cells, key=lambda cell: (mean_cost(cell, cost), least_cost(cell, cost)))


def is_faster(ours: Cell, theirs: Cell, cost: Cost) -> Case:
    own, other = mean_cost(ours, cost), mean_cost(theirs, cost)
    if own < math.inf and own <= MARGIN * least_cost(theirs, cost):
        return True
    if other < math.inf and least_cost(ours, cost) > MARGIN * other:
        return False
    return None


def is_clearly_faster(ours: Cell, theirs: Cell, cost: Cost) -> Case:
    """Where both finished, a lead needs their ratio's span below 1, and its absence needs it above the margin."""
    case = is_faster(ours, theirs, cost)
    finished = [cell for cell in (ours, theirs) if mean_cost(cell, cost) < math.inf]
    if len(finished) < 2:  # a run that timed out is not repeated, so only the other side has seeds to count
        return case if finished and len(finished[0].runs) >= seeds.FOR_A_RANGE else None
    span = seeds.interval_or_range(ours, theirs, cost)
    if span is not None and case and span[1] < 1:
        return True
    return False if span is not None and span[0] > MARGIN else None


def is_surely_faster(ours: Cell, theirs: Cell, cost: Cost) -> Case:
    """For costs with so long a tail that a few seeds say nothing."""
    return is_clearly_faster(ours, theirs, cost) if seeds.number(ours, theirs) >= seeds.FOR_A_LONG_TAIL else None


def is_faster_on_a_curve(ours: Cell, theirs: Cell, cost: Cost) -> Case:
    """A curve's points are 12% apart, which can hide a lead."""
    case = is_clearly_faster(ours, theirs, cost)
    could_be_hidden = mean_cost(ours, cost) <= MARGIN * _CURVE_STEP * mean_cost(theirs, cost)
    return None if case is False and could_be_hidden else case


@dataclass(frozen=True, kw_only=True)
class Race:
    """ASKM against a rival, in one cost."""

    cases: list[Case]
    ratio: float | None  # the geometric mean, over the cases in which both finished
    askm_unfinished: int
    rival_unfinished: int


def says_something(cell: Cell) -> bool:
    """A crash is a fault of ours, and no evidence about a method."""
    return cell.status != Status.ERROR


def race(pairings: Iterable[Pairing], cost: Cost, decide: Decide = is_clearly_faster) -> Race:
    pairs = []
    for candidates, theirs in pairings:
        ours = [cell for cell in candidates if cell and says_something(cell)]
        if ours and theirs and says_something(theirs):
            pairs.append((best_of(ours, cost), theirs))
    ratios = [ratio for ours, theirs in pairs if (ratio := mean_ratio(ours, theirs, cost))]
    return Race(
        cases=[decide(ours, theirs, cost) for ours, theirs in pairs],
        ratio=geometric_mean(ratios) if ratios else None,
        askm_unfinished=sum(not ours.solved for ours, _ in pairs),
        rival_unfinished=sum(not theirs.solved for _, theirs in pairs),
    )
