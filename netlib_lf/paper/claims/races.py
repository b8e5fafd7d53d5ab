"""When one solver counts as faster than another, and when a claim's cases add up to a verdict."""

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from enum import StrEnum
from statistics import fmean, geometric_mean

from ...bench.records import Record
from ...bench.stats import Cell, finished_mean, mean_ratio
from ...checks.status import Status

MARGIN = 0.95
HOLDS_FROM, IN_PART_FROM = 0.9, 1 / 3

Cost = Callable[[Record], float | None]
Pairing = tuple[Sequence[Cell | None], Cell | None]  # ASKM's cells, of which the best counts, and its rival's


class Verdict(StrEnum):
    HOLDS = "holds"
    IN_PART = "holds in part"
    NOT_REPRODUCED = "not reproduced"
    NOT_MEASURED = "not measured"


def verdict_on(cases: Sequence[bool], universal: bool = False) -> Verdict:
    """`universal` says that one counterexample is too many."""
    if not cases:
        return Verdict.NOT_MEASURED
    needed = 1.0 if universal else HOLDS_FROM
    if fmean(cases) >= needed:
        return Verdict.HOLDS
    if fmean(cases) >= IN_PART_FROM:
        return Verdict.IN_PART
    return Verdict.NOT_REPRODUCED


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


@dataclass(frozen=True, kw_only=True)
class Race:
    """ASKM against a rival. The ratios are geometric means, over the cases in which both finished."""

    wins: list[bool]
    cost_ratio: float | None
    iteration_ratio: float | None
    askm_unfinished: int
    rival_unfinished: int


def _says_something(cell: Cell | None) -> bool:
    """A crash is a fault of ours, and no evidence about a method's speed."""
    return cell is not None and cell.status != Status.ERROR


def race(pairings: Iterable[Pairing], cost: Cost) -> Race:
    pairs = []
    for candidates, theirs in pairings:
        ours = [cell for cell in candidates if _says_something(cell)]
        if ours and _says_something(theirs):
            pairs.append((min(ours, key=lambda cell: mean_cost(cell, cost)), theirs))
    costs = [(mean_cost(ours, cost), mean_cost(theirs, cost)) for ours, theirs in pairs]

    def ratio_in(measure: Cost) -> float | None:
        ratios = [ratio for ours, theirs in pairs if (ratio := mean_ratio(ours, theirs, measure))]
        return geometric_mean(ratios) if ratios else None

    return Race(
        wins=[ours < math.inf and ours <= MARGIN * theirs for ours, theirs in costs],
        cost_ratio=ratio_in(cost),
        iteration_ratio=ratio_in(iterations),
        askm_unfinished=sum(ours == math.inf for ours, _ in costs),
        rival_unfinished=sum(theirs == math.inf for _, theirs in costs),
    )
