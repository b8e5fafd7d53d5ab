"""What the paper's figures share."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from textwrap import wrap
from typing import Any, NamedTuple

from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from ...checks.status import Status
from ...report.plots.line_styles import USERS_COLOURS
from ...report.plots.style import MARKERS, Legend, Style, line_style, plain
from ...report.tables.table import CsvRow
from ...report.verdict.by_steps import on_unlike_steps
from ...results.manifest import Results
from ..added_times import COMPILED, how_it_ran, marked, on_added_times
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
_LETTERS_PER_INCH = 11  # of a title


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


def _on_unlike_steps(results: Results, shown: Sequence[SystemSeries]) -> Iterator[str]:
    for system in shown:
        for series in system.added.values():
            for beta, skm in system.series.get(PaperMethod.SKM, {}).items():
                if beta in series:
                    yield on_unlike_steps(replace(results, runs=[*series[beta].runs, *skm.runs]))


def with_legend(
    results: Results, shown: Sequence[SystemSeries], drawing: Drawing, legend: Legend, across: int
) -> Drawing:
    """Where solvers were added, the legend, the title and the data all say what sets them apart from SKM and ASKM."""
    names = sorted({name for system in shown for name in system.added})
    added = {name: [run for system in shown for run in system.added_runs(name)] for name in names}
    ways, figure = {name: how_it_ran(results, runs) for name, runs in added.items()}, drawing.figure
    legend.add_to(figure, across, lambda name: marked(name, ways.get(name)))
    if not added:
        return drawing
    notes = on_added_times(results, added), next(filter(None, _on_unlike_steps(results, shown)), "")
    width = int(_LETTERS_PER_INCH * figure.get_figwidth())
    lines = [plain(line, width) for note in notes for line in wrap(note, width, break_on_hyphens=False)]
    figure.suptitle("\n".join([figure.get_suptitle(), *lines]), fontsize=11)
    return drawing._replace(rows=[row | {"ran": ways.get(str(row["method"]), COMPILED)} for row in drawing.rows])


def mark_failure(panel: Any, x: float, y: float, status: Status, colour: str, legend: Legend) -> None:
    """A cross for divergence, a triangle for the time limit and a square for the rest, each with a legend entry."""
    marker = {Status.DIVERGED: "X", Status.TIME_LIMIT: "^"}.get(status, "s")
    words = "a run diverged" if status == Status.DIVERGED else f"a run ended as {status}"
    style: Style = {"marker": marker, "markersize": 9, "linestyle": "", "markerfacecolor": "white"}
    panel.plot(x, y, color=colour, zorder=5, **style)
    legend.marks[words] = Line2D([], [], color="black", **style)
