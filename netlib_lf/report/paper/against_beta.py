"""Figures 1, 2 and 7: what a run costs, and what it returns, against β."""

from collections.abc import Callable, Iterator
from statistics import fmean
from typing import Any, NamedTuple

from ...bench.records import Record
from ...bench.stats import Cell, total_seconds
from ...bench.store import Results
from ..style import MARKERS, add_legend, line_style, panels, plain, plain_ticks
from .common import ASKM_ONE, METHODS, Drawing, by_beta, failures_last, mark_failure

_STYLES = {name: k for k, name in enumerate((*METHODS, "askm-tuned", "highs-simplex", "highs-ipm"))}
_STYLES[ASKM_ONE] = _STYLES["highs-ipm"]  # never in one figure; the next colour is too like SKM's


class Measure(NamedTuple):
    column: str
    label: str
    value: Callable[[Record], float | None]
    scale: str = "log"


_SECONDS = Measure("total_seconds", "seconds, set-up included", total_seconds)
_ITERATIONS = Measure("iterations", "iterations", lambda run: run["iterations"])
_RESIDUAL = Measure("residual_norm", "‖(Ax)⁺‖₂ at the end", lambda run: run["residual_norm"])
_NORM = Measure("x_norm", "‖x‖ at the end", lambda run: run["x_norm"], "linear")
_ACCURACY = Measure("training_accuracy", "training accuracy", lambda run: run["strictly_satisfied"], "linear")


def _summary(cell: Cell, measure: Measure) -> tuple[float, float, float] | None:
    """Mean, least and largest over the finished runs; if there are none, over where the others stopped."""
    values = [value for run in cell.finished or cell.runs if (value := measure.value(run)) is not None]
    return (fmean(values), min(values), max(values)) if values else None


def _draw_method(panel: Any, name: str, series: dict[int, Cell], measure: Measure, handles: dict[str, Any]) -> None:
    k = _STYLES[name]
    style = line_style(k)
    points = {beta: summary for beta, cell in series.items() if (summary := _summary(cell, measure))}
    if measure not in (_SECONDS, _ITERATIONS):  # a point that has blown up says nothing
        points = {beta: summary for beta, summary in points.items() if series[beta].status != "diverged"}
    if 0 in points:
        if measure is not _SECONDS:
            return
        handles[name] = panel.axhline(points[0][0], **style)
        panel.axhspan(*points[0][1:], color=style["color"], alpha=0.12, linewidth=0)
    elif done := {beta: summary for beta, summary in points.items() if series[beta].finished}:
        means = [mean for mean, _, _ in done.values()]
        bars = [
            [max(mean - low, 0) for mean, low, _ in done.values()],
            [max(high - mean, 0) for mean, _, high in done.values()],
        ]
        handles[name] = panel.errorbar(list(done), means, bars, marker=MARKERS[k], markersize=4, capsize=3, **style)
    else:
        (handles[name],) = panel.plot([], [], marker=MARKERS[k], markersize=4, **style)
    for beta, (mean, _, _) in points.items():
        if not series[beta].solved:
            mark_failure(panel, beta or k - 2, mean, series[beta].status, style["color"], handles)


def _draw(name: str, title: str, systems: dict[str, dict[str, dict[int, Cell]]], measures: list[Measure]) -> Drawing:
    figure, axes = panels(len(systems) * len(measures), len(systems), (4.2, 2.9))
    handles: dict[str, Any] = {}
    rows = []
    for column, (instance, methods) in enumerate(systems.items()):
        largest = max(beta for series in methods.values() for beta in series)
        for row, measure in enumerate(measures):
            panel = axes[row * len(systems) + column]
            panel.set(xscale="log", yscale=measure.scale, xlabel="sample size β", ylabel=measure.label)
            panel.set_xlim(0.7, 1.5 * max(largest, 10))
            for method in sorted(methods, key=_STYLES.__getitem__):
                _draw_method(panel, method, methods[method], measure, handles)
            if measure is _ACCURACY:
                panel.set_ylim(0, 1.02)
            elif measure is _NORM:
                panel.set_ylim(0, 1.15 * panel.get_ylim()[1])
            elif measure.scale == "log":
                plain_ticks(panel)
        axes[column].set_title(plain(instance, 40), fontsize=11)
        for method, series in methods.items():
            for beta, cell in series.items():
                line: dict[str, Any] = {
                    "instance": instance,
                    "method": method,
                    "beta": beta or None,
                    "status": cell.status,
                }
                line |= {
                    "solved_runs": len(cell.finished),
                    "runs": len(cell.runs),
                    "setup_seconds": cell.median("setup_seconds"),
                }
                for measure in measures:
                    values = _summary(cell, measure) or (None,) * 3
                    line |= {measure.column + end: v for end, v in zip(("", "_min", "_max"), values, strict=True)}
                rows.append(line)
    figure.suptitle(f"{title}\nMean and range over seeds; a failed run is marked where it stopped", fontsize=11)
    add_legend(figure, failures_last(handles))
    return Drawing(name, figure, rows)


def random_systems(results: Results) -> Iterator[Drawing]:
    systems = by_beta(results.runs)
    for number, kind in enumerate(("correlated", "Gaussian"), 1):
        if chosen := {name: methods for name, methods in systems.items() if name.startswith(kind)}:
            title = f"Figure {number}: {kind} systems, to ‖(Ax − b)⁺‖₂ ≤ 1e-5"
            yield _draw(f"figure{number}", title, chosen, [_SECONDS, _ITERATIONS])


def classification(results: Results) -> Iterator[Drawing]:
    if chosen := {name: methods for name, methods in by_beta(results.runs).items() if METHODS[0] in methods}:
        title = "Figure 7: Ax ≤ 0 from labelled data, to a threshold on ‖(Ax)⁺‖₂"
        yield _draw("figure7", title, chosen, [_SECONDS, _RESIDUAL, _NORM, _ACCURACY])
