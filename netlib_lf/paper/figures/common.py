"""What the paper's figures share."""

from typing import Any, NamedTuple

from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from ...checks.status import Status
from ...report.plots.line_styles import USERS_COLOURS
from ...report.plots.style import MARKERS, Legend, Style, line_style
from ...report.tables.table import CsvRow
from ..series import PaperMethod, Series, SystemSeries

# Each method's colour, dashes and marker. Two that share them are never in one figure.
STYLES = {
    PaperMethod.SKM: 0,
    PaperMethod.ASKM: 1,
    PaperMethod.ASKM_MIN: 2,
    PaperMethod.TUNED: 3,
    PaperMethod.SIMPLEX: 4,
    PaperMethod.IPM: 5,
    PaperMethod.PDLP: 6,
    PaperMethod.ASKM_ZETA_ONE: 5,
}


class Line(NamedTuple):
    """One method's runs on one system."""

    name: str
    series: Series
    style: Style
    marker: str
    place: int  # tells apart the marks of solvers without β


def lines_of(system: SystemSeries) -> list[Line]:
    own = sorted(system.series, key=STYLES.__getitem__)
    lines = [Line(m.value, system.series[m], line_style(STYLES[m]), MARKERS[STYLES[m]], STYLES[m]) for m in own]
    for k, name in enumerate(sorted(system.added)):
        style = {"color": USERS_COLOURS[k % len(USERS_COLOURS)], "linestyle": "-", "linewidth": 2.4}
        lines.append(Line(name, system.added[name], style, MARKERS[-1 - k % len(MARKERS)], len(STYLES) + k))
    return lines


class Drawing(NamedTuple):
    name: str
    figure: Figure
    rows: list[CsvRow]


def mark_failure(panel: Any, x: float, y: float, status: Status, colour: str, legend: Legend) -> None:
    """A cross for divergence, a triangle for the time limit and a square for the rest, each with a legend entry."""
    marker = {Status.DIVERGED: "X", Status.TIME_LIMIT: "^"}.get(status, "s")
    words = "a run diverged" if status == Status.DIVERGED else f"a run ended as {status}"
    style: Style = {"marker": marker, "markersize": 9, "linestyle": "", "markerfacecolor": "white"}
    panel.plot(x, y, color=colour, zorder=5, **style)
    legend.marks[words] = Line2D([], [], color="black", **style)
