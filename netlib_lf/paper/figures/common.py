"""What the paper's figures share."""

from typing import Any, NamedTuple

from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from ...checks.status import Status
from ...report.style import Legend, Style
from ...report.tables import CsvRow
from ..series import Method

# Each method's colour, dashes and marker. Two that share them are never in one figure.
STYLES = {
    Method.SKM: 0,
    Method.ASKM: 1,
    Method.ASKM_MIN: 2,
    Method.TUNED: 3,
    Method.SIMPLEX: 4,
    Method.IPM: 5,
    Method.PDLP: 6,
    Method.ASKM_ZETA_ONE: 5,
}


class Drawing(NamedTuple):
    name: str
    figure: Figure
    rows: list[CsvRow]


def mark_failure(panel: Any, x: float, y: float, status: Status, colour: str, legend: Legend) -> None:
    """A cross for divergence and an open triangle for anything else, with one legend entry for each."""
    marker, words = ("X", "a run diverged") if status == Status.DIVERGED else ("^", f"a run ended as {status}")
    style: Style = {"marker": marker, "markersize": 9, "linestyle": "", "markerfacecolor": "white"}
    panel.plot(x, y, color=colour, zorder=5, **style)
    legend.marks[words] = Line2D([], [], color="black", **style)
