"""How often the baseline gate is right, with the committed baseline."""

from .common import table
from .gate import HEADERS, scratch_clone, series


def run() -> str:
    with scratch_clone() as clone:
        rows = [series(clone, "Baseline, unchanged code", 1), series(clone, "Baseline, SKM three times slower", 3)]
    return table(HEADERS, rows)
