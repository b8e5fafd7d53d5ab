"""Figures 3 to 6: the residual and the share of satisfied rows, along a run."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from ...report.plots.style import Legend, panels
from ...report.tables.table import CsvRow
from ...results.manifest import Results
from ...results.traces import aligned, is_traced
from ..series import SystemSeries, systems
from .common import Drawing, lines_of, mark_failure, with_legend


class _Measure(NamedTuple):
    column: str  # of a record's curve
    label: str
    is_share: bool


_RESIDUAL = _Measure("error", "‖(Ax − b)⁺‖₂", is_share=False)
_SATISFIED = _Measure("within_tol", "share of rows satisfied to 1e-5", is_share=True)


def _draw_beta(
    system: SystemSeries, beta: int, measure: _Measure, upper: Any, lower: Any, legend: Legend
) -> list[CsvRow]:
    """The `upper` panel is against iterations, and the `lower` against seconds."""
    top = 0.0
    rows: list[CsvRow] = []
    for line in lines_of(system):
        cell, style = line.series.get(beta), line.style
        if cell is None or not is_traced(cell):
            continue
        grid, values = aligned(cell, measure.column)
        seconds = np.median(aligned(cell, "seconds")[1], axis=0)
        exact = np.median(aligned(cell, "satisfied")[1], axis=0)
        low, middle, high = np.percentile(values, [0, 50, 100], axis=0)
        top = max(top, 1e3 * high[0])
        for panel, along in ((upper, grid), (lower, seconds)):
            (legend.lines[line.name],) = panel.plot(along, middle, **style)
            panel.fill_between(along, low, high, color=style["color"], alpha=0.2, linewidth=0)
            if measure.is_share:
                (legend.lines["with no tolerance"],) = panel.plot(along, exact, color="grey", linewidth=0.6)
            if not cell.solved:
                last = int(np.flatnonzero(middle <= top)[-1])
                mark_failure(panel, along[last], middle[last], cell.status, style["color"], legend)
        names = "iterations", "seconds", "median", "min", "max", "satisfied_exactly"
        fixed: CsvRow = {"instance": system.instance.name, "method": line.name, "beta": beta, "status": cell.status}
        for point in zip(grid.tolist(), seconds, middle, low, high, exact, strict=True):
            rows.append(fixed | dict(zip(names, point, strict=True)))
    for panel, along_label in ((upper, "iterations"), (lower, "seconds, set-up included")):
        panel.set(xlabel=along_label, ylabel=measure.label)
        panel.locator_params(axis="x", nbins=5)
        if measure.is_share:
            panel.set(ylim=(-0.03, 1.05))
        else:
            panel.set(yscale="log", ylim=(3e-6, 3 * max(top, 1)))
    upper.set_title(f"β = {beta}")
    return rows


def _draw(results: Results, number: int, system: SystemSeries, measure: _Measure) -> Drawing:
    betas = sorted({beta for series in system.series.values() for beta in series})
    figure, axes = panels(2 * len(betas), len(betas), (4.2, 2.9))
    legend, rows = Legend(), []
    for column, beta in enumerate(betas):
        rows += _draw_beta(system, beta, measure, axes[column], axes[len(betas) + column], legend)
    title = f"Figure {number}: {system.instance.name}. Median and range over seeds; recording is not timed."
    title += "\nPlateaus against time: midway, no step is taken while AAᵀ is built; "
    title += "at the end, halting tests read every row."
    figure.suptitle(title, fontsize=11)
    return with_legend(results, [system], Drawing(f"figure{number}", figure, rows), legend, 5)


def convergence(results: Results) -> Iterator[Drawing]:
    for k, system in enumerate(systems(results)):
        yield _draw(results, 3 + k, system, _RESIDUAL)
        yield _draw(results, 5 + k, system, _SATISFIED)
