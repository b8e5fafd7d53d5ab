"""The optimality conditions in relative 2-norms: PDLP's test, and the one that the field publishes."""

from ..quality import Quality
from ..rule import DualityRule


class Kkt(DualityRule):
    name = "kkt"
    error_name = "largest of the two residuals and the gap"
    figure_names = ("primal_residual", "dual_residual", "duality_gap")

    def figures(self, quality: Quality) -> list[float | None]:
        return [quality.primal_residual, quality.dual_residual, quality.duality_gap]

    def in_words(self, tol: str, unit_rows: bool) -> str:
        return f"the relative primal residual, dual residual and duality gap are all at most {tol}"


RULE = Kkt()
