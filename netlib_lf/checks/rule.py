"""What a rule is. Each rule is one file in rules/."""

import math
from abc import ABC, abstractmethod
from enum import Enum, auto

from .quality import Quality

FAR = 100  # times the tolerance: an answer that strict finds so far off is doubtful, whichever rule it meets


class StepTest(Enum):
    """The tests that the projection solvers can make in their own loops, far more cheaply than the full check."""

    LARGEST_VIOLATION = auto()  # max(Āx − b̄) ≤ tol · max(Āx₀ − b̄)
    VIOLATION_NORM = auto()  # ‖(Āx − b̄)⁺‖₂ ≤ tol
    RESIDUAL_AND_GAP = auto()  # primal_residual ≤ tol and objective_gap ≤ tol
    ROWS_AND_GAP = auto()  # worst_row ≤ tol and reference_gap ≤ tol


ACCURACY_TESTS = (StepTest.RESIDUAL_AND_GAP, StepTest.ROWS_AND_GAP)


class Rule(ABC):
    """What an answer must meet to count as solved: some figures of its quality, each at most a tolerance."""

    name: str  # for --rule, and in records
    error_name: str  # for the axis of a plot
    needs_optimum = True  # p* is found beforehand, and solvers are told it
    stops_early = False  # it can be met far from any solution, so that being first to meet it is no win
    limits_clipping = False  # an x that is far outside its bounds fails, even if it is right once clipped
    on_plain_systems = False  # whether nl.skm and nl.askm take it
    figure_names: tuple[str, ...] = ()  # for messages: the fields of Quality that `figures` returns
    edition = 1  # raised when its test changes, so that verdicts of different tests are never mixed
    earlier: tuple["Rule", ...] = ()  # editions that stored baselines are still judged by
    default_tol = 1e-4
    step_test: StepTest | None = None  # the same test. Without one, a solver makes the full check now and then.

    @abstractmethod
    def figures(self, quality: Quality) -> list[float | None]:
        """Those that must be at most the tolerance."""

    @abstractmethod
    def in_words(self, tol: str, unit_rows: bool) -> str:
        """The end of a sentence that begins "A run is solved when"."""

    def at_edition(self, edition: int) -> "Rule":
        """Itself, unless that edition is still at hand."""
        return next((rule for rule in self.earlier if rule.edition == edition), self)

    def named_figures(self, quality: Quality) -> dict[str, float | None]:
        if not self.figure_names:
            return {self.error_name: self.error(quality)}
        return dict(zip(self.figure_names, self.figures(quality), strict=True))

    def error(self, quality: Quality) -> float:
        """The largest of the figures, or NaN if one is missing."""
        figures = [math.nan if figure is None else figure for figure in self.figures(quality)]
        return math.nan if any(map(math.isnan, figures)) else max(figures)

    def is_met(self, quality: Quality, tol: float) -> bool:
        return self.error(quality) <= tol

    def __repr__(self) -> str:
        return f"<the {self.name} rule>"


class DualityRule(Rule):
    """A rule that x and its duals y meet together. It needs no optimal value, and accepts rays as answers too."""

    needs_optimum = False

    def primal_figure(self, quality: Quality) -> float | None:
        """How far x is from feasible. It is the first of three figures."""
        return self.figures(quality)[0]

    def dual_figure(self, quality: Quality) -> float | None:
        """How far y is from feasible. It is the second, and the gap is the last."""
        return self.figures(quality)[1]


def within(figure: float | None, tol: float) -> bool:
    return figure is not None and figure <= tol
