"""Wins, ties and losses of one solver against another, over several LPs."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal

from ..report.text import figure
from ..results.stats import Cell, mean_ratio
from . import seeds
from .claims.races import least_cost, says_something
from .seeds import Cost

RULE = (
    "A win or a loss needs the 95% interval of the ratio on one side of 1; a tie means only that these seeds cannot "
    f"tell. Below {seeds.FOR_AN_INTERVAL} seeds the range of the runs stands for the interval, and below "
    f"{seeds.FOR_A_RANGE} nothing is decided."
)


def _is_out_of_reach(finished: Cell, failed: Cell, cost: Cost) -> bool:
    costs = [cost(run) or 0.0 for run in finished.runs]
    return len(costs) >= seeds.FOR_A_RANGE and says_something(failed) and least_cost(failed, cost) > max(costs)


def _result(own: Cell | None, rival: Cell | None, cost: Cost) -> Literal["wins", "ties", "losses", "undecided"]:
    if own is None or rival is None:
        return "undecided"
    if own.solved and not rival.solved:
        return "wins" if _is_out_of_reach(own, rival, cost) else "undecided"
    if rival.solved and not own.solved:
        return "losses" if _is_out_of_reach(rival, own, cost) else "undecided"
    if (span := seeds.interval_or_range(own, rival, cost)) is None:
        return "undecided"
    return "wins" if span[1] < 1 else "losses" if span[0] > 1 else "ties"


@dataclass(frozen=True, kw_only=True)
class Score:
    wins: int = 0
    ties: int = 0
    losses: int = 0
    undecided: int = 0

    @classmethod
    def of(cls, pairs: Iterable[tuple[Cell | None, Cell | None]], cost: Cost) -> "Score":
        """For the first of each pair."""
        return cls(**Counter[str](_result(own, rival, cost) for own, rival in pairs))

    def in_words(self) -> str:
        """To follow a solver's name."""
        total = self.wins + self.ties + self.losses + self.undecided
        if self.undecided == total:
            return f"has no result on {total} of {total} LPs"
        rest = f", with {self.undecided} undecided" if self.undecided else ""
        return f"wins on {self.wins} of {total} LPs, ties on {self.ties} and loses on {self.losses}{rest}"


def ratio_figures(top: Cell | None, bottom: Cell | None, cost: Cost) -> list[str]:
    """The ratio, and then its interval's ends if it has one, with digits enough to show their side of 1."""
    ends = seeds.interval(top, bottom, cost) or ()

    def digits(end: float) -> int:
        return next((number for number in (2, 3) if float(f"{end:.{number}g}") != 1 or end == 1), 4)

    return [figure(value, max(map(digits, ends), default=2)) for value in (mean_ratio(top, bottom, cost), *ends)]
