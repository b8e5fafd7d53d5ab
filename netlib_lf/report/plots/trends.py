"""What the line plots share, and the plot of the course of a run."""

import math

from ...results.manifest import Results
from ...results.measures import TIME
from ...results.stats import Ranking
from ..tables.ranking import mean_in_words
from ..tables.table import CsvRow
from ..text import amount, brief
from .line_styles import Look
from .shapes import LinePlot, Mark, Series, Subplot, amount_axis, log_axis

_FLOOR = 1e-12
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


def _convergence_panel(results: Results, ranking: Ranking, name: str, looks: dict[str, Look]) -> Subplot:
    along, series, tol = "seconds" if ranking.measure is TIME else "iterations", [], results.manifest.settings.tol
    curves = {record.solver: record.curve for record in results.curves if record.instance == name and record.curve}

    def mark(solver: str, x: float, error: float) -> Mark:
        return Mark(x, max(error, _FLOOR), f"{solver}: {brief(error)} after {amount(x, ranking.measure)}")

    for solver in ranking.solvers:
        if (cell := ranking.cells.get((name, solver))) is not None:
            run, curve = cell.runs[0], curves.get(solver, {along: [], "error": []})
            points = zip(curve[along], curve["error"], strict=True)
            marks = [mark(solver, x, error) for x, error in points if x and error is not None and math.isfinite(error)]
            error, tol = run.rule.error(run), run.tol
            ends = [mark(solver, run.total_seconds, error)] if math.isfinite(error) else []
            series += [Series(solver, looks[solver], marks, markers=ends)] if marks or ends else []
    shown = [each for own in series for each in (*own.marks, *(own.markers or []))]
    x = amount_axis(ranking.measure.name, [each.x for each in shown], ranking.measure)
    y = log_axis(results.manifest.settings.rule.error_name, [tol, *(each.y for each in shown)])
    return Subplot(name, x, y, series, ((x.low, tol), (x.high, tol)))


def convergence_plot(results: Results, ranking: Ranking, looks: dict[str, Look]) -> LinePlot | None:
    names = dict.fromkeys(record.instance for record in results.curves if record.curve)
    panels = [_convergence_panel(results, ranking, name, looks) for name in names]
    note = (
        "Lines come from separate runs that count in no ranking. A marker is where a solver's first timed run ended, "
        "and the grey line is the tolerance. Errors below 1e-12 are drawn at 1e-12."
    )
    plot = LinePlot(name="convergence", title="Convergence", note=note, data=line_data(panels), panels=panels)
    return plot if panels else None
