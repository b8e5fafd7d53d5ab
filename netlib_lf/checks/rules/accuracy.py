"""Nearly feasible on the LP as written, and near the known optimal value."""

from ..quality import Quality
from ..rule import Rule, StepTest


class Accuracy(Rule):
    name = "accuracy"
    error_name = "larger of residual and gap"
    figure_names = ("primal_residual", "objective_gap")
    step_test = StepTest.RESIDUAL_AND_GAP

    def figures(self, quality: Quality) -> list[float | None]:
        return [quality.primal_residual, quality.objective_gap]

    def in_words(self, tol: str, unit_rows: bool) -> str:
        return f"the relative row violation and the relative objective gap are both at most {tol}"


RULE = Accuracy()
