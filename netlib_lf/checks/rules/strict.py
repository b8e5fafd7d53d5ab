"""The optimality conditions for each row and column on its own scale, so that a large one hides no other."""

from ..quality import Quality
from ..rule import DualityRule


class Strict(DualityRule):
    name = "strict"
    error_name = "largest of worst row, worst column and gap"

    def primal_figure(self, quality: Quality) -> float | None:
        return quality.worst_row

    def dual_figure(self, quality: Quality) -> float | None:
        return quality.worst_column

    def in_words(self, tol: str, unit_rows: bool) -> str:
        return f"each row's and each column's relative violation, and the duality gap, are all at most {tol}"


RULE = Strict()
