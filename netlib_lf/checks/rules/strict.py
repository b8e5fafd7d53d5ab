"""The optimality conditions for each row and column on its own scale, so that a large one hides no other."""

from ..quality import Quality
from ..rule import DualityRule


class Strict(DualityRule):
    name = "strict"
    error_name = "largest of worst row, worst column and gap"
    figure_names = ("worst_row", "worst_column", "strict_gap")
    edition = 3
    limits_clipping = True
    default_tol = 1e-6

    def figures(self, quality: Quality) -> list[float | None]:
        gap = quality.duality_gap if quality.strict_gap is None else quality.strict_gap  # edition 1 had no own gap
        return [quality.worst_row, quality.worst_column, gap]

    def in_words(self, tol: str, unit_rows: bool) -> str:
        return f"each row's and each column's relative violation, and the duality gap, are all at most {tol}"


RULE = Strict()
