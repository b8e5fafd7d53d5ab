"""The optimality conditions in relative 2-norms: PDLP's test, and the one that the field publishes."""

from ..quality import Quality
from ..rule import DualityRule


class Kkt(DualityRule):
    name = "kkt"
    error_name = "largest of the two residuals and the gap"

    def primal_figure(self, quality: Quality) -> float | None:
        return quality.primal_residual

    def dual_figure(self, quality: Quality) -> float | None:
        return quality.dual_residual

    def in_words(self, tol: str, unit_rows: bool) -> str:
        return f"the relative primal residual, dual residual and duality gap are all at most {tol}"


RULE = Kkt()
