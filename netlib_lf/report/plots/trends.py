"""What the line plots share, and the plot of the course of a run."""

import math
from bisect import bisect_left
from collections import Counter
from dataclasses import replace
from statistics import median

import numpy as np

from ...results.manifest import Results
from ...results.measures import TIME, Measure
from ...results.records import Record
from ...results.stats import Cell, Ranking
from ...results.traces import aligned, is_traced
from ...solving.outcome import Curve
from ..tables.ranking import mean_in_words
from ..tables.table import CsvRow
from ..text import amount, brief
from .line_styles import Look
from .shapes import Axis, LinePlot, Mark, Series, Subplot, amount_axis, log_axis
from .ticks import count_ticks

_FLOOR = 1e-12
_BEYOND = 3  # times the most steps that an answer took: where an axis of steps ends at the latest
_MARKERS_ON_A_LINE = 3
PLAIN_LOOK = Look("#000000", "-", "o")
ON_MEANS = "Lower is better. A bar is the 95% interval over repeats, and an open mark holds the charge for a failure."


def mean_mark(ranking: Ranking, solver: str, x: float) -> Mark:
    solved, count = ranking.solved(solver), len(ranking.instances)
    tip = f"{solver}: {mean_in_words(ranking, solver)}; solved {solved} of {count}"
    return Mark(x, ranking.shifted_mean(solver), tip, ranking.interval_of_mean(solver), is_open=solved < count)


def line_data(panels: list[Subplot]) -> list[CsvRow]:
    return [
        {"panel": panel.title, "line": series.label, "x": mark.x if panel.x.title else panel.x.ticks[mark.x]}
        | {"y": None if math.isnan(mark.y) else mark.y, "has_failure": mark.is_open}
        | dict(zip(("low", "high"), mark.interval or (None, None), strict=True))
        for panel in panels
        for series in panel.series
        for mark in series.marks or series.markers or []
    ]


def _in_logs(run: Record, along: str) -> Record:
    """With the finite errors of its curve alone, as powers of ten. An axis of seconds has no 0."""
    assert run.curve is not None
    points = {
        x: math.log10(max(error, _FLOOR))
        for x, error in zip(run.curve[along], run.curve["error"], strict=True)
        if x is not None and (x > 0 or along == "iterations") and error is not None and math.isfinite(error)
    }
    curve: Curve = {along: [*sorted(points)], "error": [points[x] for x in sorted(points)]}
    return replace(run, curve=curve if points else None)


def _line(solver: str, traced: list[Record], measure: Measure) -> list[Mark]:
    """The median over seeds, with their range."""
    along = "seconds" if measure is TIME else "iterations"
    if not is_traced(cell := Cell([_in_logs(run, along) for run in traced])):
        return []
    grid, logs = aligned(cell, "error", along)
    lows, middles, highs = (10 ** np.percentile(logs, [0, 50, 100], axis=0)).tolist()
    return [
        Mark(x, error, f"{solver}: {brief(error)} after {amount(x, measure)}", (low, high) if len(logs) > 1 else None)
        for x, low, error, high in zip(grid.tolist(), lows, middles, highs, strict=True)
    ]


def _end(solver: str, cell: Cell, measure: Measure) -> list[Mark]:
    """Of the timed runs, if they have an error to show."""
    if not (errors := [error for run in cell.runs if math.isfinite(error := run.rule.error(run))]):
        return []
    tip = f"{solver}: {brief(median(errors))} after {amount(cell.seconds, measure)}"
    tip += "" if cell.solved else f" ({cell.status})"
    return [Mark(cell.seconds, max(median(errors), _FLOOR), tip, is_open=not cell.solved)]


def _steps_axis(ends: list[float], solved_at: list[float]) -> Axis:
    """Linear, so that a linear rate is a straight line. A run that goes on and on must not squash the others."""
    high = 1.03 * max(min(max(ends, default=1), _BEYOND * max(solved_at, default=math.inf)), 1)
    return Axis("iterations", 0.0, high, count_ticks(high), is_log=False)


def _within(end: Mark, axis: Axis, line: list[Mark]) -> Mark:
    """One that is beyond the axis goes where its line leaves it."""
    if end.x <= axis.high:
        return end
    return replace(end, x=line[-1].x, y=line[-1].y) if len(line) > 1 else replace(end, x=axis.high)


def _on_axis(series: Series, axis: Axis, stagger: float) -> Series:
    """Cut to it, and with markers on the way, which are staggered so that lines that coincide can all be seen."""
    marks = [mark for mark in series.marks if mark.x <= axis.high]
    ends = [_within(end, axis, marks) for end in series.markers or []]
    on_the_way = [mark for mark in marks if not ends or mark.x < ends[0].x]
    shares, chosen = [axis.share(mark.x) for mark in on_the_way], {}
    for k in range(_MARKERS_ON_A_LINE if on_the_way else 0):
        place = bisect_left(shares, shares[0] + (shares[-1] - shares[0]) * (k + stagger) / _MARKERS_ON_A_LINE)
        chosen[place] = on_the_way[place]
    return replace(series, marks=marks, markers=[*chosen.values(), *ends])


def _convergence_panel(results: Results, ranking: Ranking, name: str, looks: dict[str, Look]) -> Subplot:
    """Its lines are whole, and may reach beyond its axis."""
    measure, series, tol, solved_at = ranking.measure, [], results.manifest.settings.tol, []
    for solver in ranking.solvers:
        if (cell := ranking.cells.get((name, solver))) is not None:
            traced = [run for run in results.curves if (run.instance, run.solver) == (name, solver) and run.curve]
            marks, ends, tol = _line(solver, traced, measure), _end(solver, cell, measure), cell.runs[0].tol
            series += [Series(solver, looks[solver], marks, markers=ends)] if marks or ends else []
            solved_at += [run.total_seconds for run in cell.finished]
    shown = [each for own in series for each in (*own.marks, *(own.markers or []))]
    places = [each.x for each in shown]
    x = amount_axis(measure.name, places, measure) if measure is TIME else _steps_axis(places, solved_at)
    errors = [error for each in shown for error in each.interval or [each.y]]
    y = log_axis(results.manifest.settings.rule.error_name, [tol, *errors])
    return Subplot(name, x, y, series, ((x.low, tol), (x.high, tol)))


def _on_seeds(results: Results) -> str:
    seeds = Counter((run.instance, run.solver) for run in results.curves if run.curve)
    fewest, most = min(seeds.values()), max(seeds.values())
    if most == 1:
        return "A line shows one seed alone"
    return f"A line is the median of {most if fewest == most else f'{fewest} to {most}'} seeds, with their range"


def convergence_plot(results: Results, ranking: Ranking, looks: dict[str, Look]) -> LinePlot | None:
    names = dict.fromkeys(record.instance for record in results.curves if record.curve)
    if not (whole := [_convergence_panel(results, ranking, name, looks) for name in names]):
        return None
    panels = [
        replace(
            panel,
            series=[_on_axis(each, panel.x, (k + 0.5) / len(panel.series)) for k, each in enumerate(panel.series)],
        )
        for panel in whole
    ]
    note = (
        f"{_on_seeds(results)}, from separate runs that count in no ranking. A solver's last marker is the median end "
        "of its timed runs, or the edge if that is beyond it, and is open if one failed. The grey line is the "
        "tolerance. Errors below 1e-12 are drawn at 1e-12."
    )
    return LinePlot(name="convergence", title="Convergence", note=note, data=line_data(whole), panels=panels)
