"""The halting rule of the paper's Table 1: the largest violation has shrunk by a factor since the start."""

from ..quality import Quality
from ..rule import Rule, StepTest


class Paper(Rule):
    name = "paper"
    stops_early = True
    error_name = "violation ratio"
    on_plain_systems = True
    step_test = StepTest.LARGEST_VIOLATION

    def figures(self, quality: Quality) -> list[float | None]:
        return [quality.violation_ratio]

    def in_words(self, tol: str, unit_rows: bool) -> str:
        rows = "Ā’s unit rows" if unit_rows else "Ā"
        return f"the largest violation of {rows}, over that at x₀, is at most {tol}"


RULE = Paper()
