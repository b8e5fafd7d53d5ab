"""Figures 1, 2 and 7: what a run costs, and what it returns, against β."""

from collections.abc import Callable, Iterator
from statistics import fmean
from textwrap import fill
from typing import Any, NamedTuple

from ...checks.status import Status
from ...report.plots.style import Legend, panels, plain, plain_ticks
from ...report.tables.table import CsvRow
from ...results.manifest import Results
from ...results.records import Record
from ...results.stats import Cell
from ..series import PaperMethod, SystemSeries, systems
from .common import Drawing, Line, lines_of, mark_failure, with_legend


class Quantity(NamedTuple):
    column: str
    label: str
    value: Callable[[Record], float | None]
    scale: str = "log"


_SECONDS = Quantity("total_seconds", "seconds, set-up included", lambda run: run.total_seconds)
_ITERATIONS = Quantity("iterations", "iterations", lambda run: run.iterations)
_RESIDUAL = Quantity("residual_norm", "‖(Ax)⁺‖₂ at the end", lambda run: run.residual_norm)
_NORM = Quantity("x_norm", "‖x‖ at the end", lambda run: run.x_norm, "linear")
_ACCURACY = Quantity("training_accuracy", "training accuracy", lambda run: run.strictly_satisfied, "linear")


def _summary(cell: Cell, measure: Quantity) -> tuple[float, float, float] | None:
    """Mean, least and largest over the finished runs; if there are none, over where the others stopped."""
    values = [value for run in cell.finished or cell.runs if (value := measure.value(run)) is not None]
    return (fmean(values), min(values), max(values)) if values else None


def _draw_method(panel: Any, line: Line, measure: Quantity, legend: Legend) -> None:
    series, style = line.series, line.style
    points = {beta: summary for beta, cell in series.items() if (summary := _summary(cell, measure))}
    if measure not in (_SECONDS, _ITERATIONS):  # a point that has blown up says nothing
        points = {beta: summary for beta, summary in points.items() if series[beta].status != Status.DIVERGED}
    if 0 in points:
        if measure is not _SECONDS:
            return
        legend.lines[line.name] = panel.axhline(points[0][0], **style)
        panel.axhspan(*points[0][1:], color=style["color"], alpha=0.12, linewidth=0)
    elif done := {beta: summary for beta, summary in points.items() if series[beta].finished}:
        means = [mean for mean, _, _ in done.values()]
        bars = [
            [max(mean - low, 0) for mean, low, _ in done.values()],
            [max(high - mean, 0) for mean, _, high in done.values()],
        ]
        legend.lines[line.name] = panel.errorbar(
            list(done), means, bars, marker=line.marker, markersize=4, capsize=3, **style
        )
    else:
        (legend.lines[line.name],) = panel.plot([], [], marker=line.marker, markersize=4, **style)
    for beta, (mean, _, _) in points.items():
        if not series[beta].solved:
            place = beta or line.place - 2  # the marks of solvers without β stand side by side at the left
            mark_failure(panel, place, mean, series[beta].status, style["color"], legend)


def _draw_panel(panel: Any, system: SystemSeries, measure: Quantity, legend: Legend) -> None:
    largest = max(beta for series in system.series.values() for beta in series)
    panel.set(xscale="log", yscale=measure.scale, xlabel="sample size β", ylabel=measure.label)
    panel.set_xlim(0.7, 1.5 * max(largest, 10))
    for line in lines_of(system):
        _draw_method(panel, line, measure, legend)
    if measure is _ACCURACY:
        panel.set_ylim(0, 1.02)
    elif measure is _NORM:
        panel.set_ylim(0, 1.15 * panel.get_ylim()[1])
    elif measure.scale == "log":
        plain_ticks(panel)


def _csv_rows(system: SystemSeries, measures: list[Quantity]) -> Iterator[CsvRow]:
    for name, series in {**{method.value: each for method, each in system.series.items()}, **system.added}.items():
        for beta, cell in series.items():
            row: CsvRow = {
                "instance": system.instance.name,
                "method": name,
                "beta": beta or None,
                "status": cell.status,
                "solved_runs": len(cell.finished),
                "runs": len(cell.runs),
                "setup_seconds": cell.median("setup_seconds"),
            }
            for measure in measures:
                mean, least, largest = _summary(cell, measure) or (None, None, None)
                row |= {measure.column: mean, f"{measure.column}_min": least, f"{measure.column}_max": largest}
            yield row


def _draw(results: Results, name: str, title: str, chosen: list[SystemSeries], measures: list[Quantity]) -> Drawing:
    figure, axes = panels(len(chosen) * len(measures), len(chosen), (4.2, 2.9))
    legend = Legend()
    for column, system in enumerate(chosen):
        for row, measure in enumerate(measures):
            _draw_panel(axes[row * len(chosen) + column], system, measure, legend)
        axes[column].set_title(fill(plain(system.instance.name, 80), 40), fontsize=11)
    title += ".\nMean and range over seeds; a failed run is marked where it stopped."
    figure.suptitle(title, fontsize=11)
    rows = [row for system in chosen for row in _csv_rows(system, measures)]
    return with_legend(results, chosen, Drawing(name, figure, rows), legend, 4)


def random_systems(results: Results, suffix: str = "", how: str = "") -> Iterator[Drawing]:
    for number, kind, word in ((1, "correlated", "correlated"), (2, "gaussian", "Gaussian")):
        if chosen := [system for system in systems(results) if system.kind == kind]:
            title = f"Figure {number}: {word} systems, until the violations have a norm of 1e-5{how}"
            yield _draw(results, f"figure{number}{suffix}", title, chosen, [_SECONDS, _ITERATIONS])


def in_numpy(results: Results) -> Iterator[Drawing]:
    return random_systems(results, "-numpy", ", in NumPy")


def classification(results: Results) -> Iterator[Drawing]:
    for scaled, name, data in ((False, "figure7", "labelled data"), (True, "figure7-scaled", "scaled features")):
        if chosen := [s for s in systems(results) if PaperMethod.SKM in s.series and s.is_scaled == scaled]:
            title = f"Figure 7: Ax ≤ 0 from {data}, to a threshold on the norm of the violations"
            yield _draw(results, name, title, chosen, [_SECONDS, _RESIDUAL, _NORM, _ACCURACY])
