"""Each row nearly met on its own scale, as under strict, and the objective near the known optimal value."""

from ..quality import Quality
from ..rule import Rule, StepTest


class FirstAccuracy(Rule):
    """All rows in one norm, so that one large right-hand side hides any broken row."""

    name = "accuracy-1"
    error_name = "larger of residual and gap"
    figure_names = ("primal_residual", "objective_gap")
    step_test = StepTest.RESIDUAL_AND_GAP

    def figures(self, quality: Quality) -> list[float | None]:
        return [quality.primal_residual, quality.objective_gap]

    def in_words(self, tol: str, unit_rows: bool) -> str:
        return f"the relative row violation and the relative objective gap are both at most {tol}"


class Accuracy(Rule):
    name = "accuracy"
    error_name = "larger of worst row and gap"
    figure_names = ("worst_row", "reference_gap")
    step_test = StepTest.ROWS_AND_GAP
    edition = 2
    earlier = (FirstAccuracy(),)

    def figures(self, quality: Quality) -> list[float | None]:
        if quality.reference_gap is None:  # a record of edition 1
            return self.earlier[0].figures(quality)
        return [quality.worst_row, quality.reference_gap]

    def in_words(self, tol: str, unit_rows: bool) -> str:
        return f"each row's relative violation, and the relative objective gap, are all at most {tol}"


RULE = Accuracy()
