"""A plot by Matplotlib, for its PDF and PNG."""

import math
import textwrap
from typing import Any

import numpy as np
from matplotlib.colors import ListedColormap
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from ..text import abridged
from .line_styles import Look
from .shapes import Axis, DotPlot, LinePlot, Mark, Plot, Series, Subplot, TimeMap
from .style import Legend, panels, plain

_LETTERS_AN_INCH = 16  # in a legend
_LONGEST_LABEL = 56
_MOST_NAMES = 100  # under a map
_TIE = "#e8eef5"


def _shortened(label: str) -> str:
    return abridged(label, _LONGEST_LABEL)


def _add_legend(figure: Figure, handles: dict[str, object], most_across: int = 4, **options: Any) -> None:
    """In as many columns as fit. The figure grows by the legend's rows, so that the plot keeps its size."""
    if handles:
        longest, (width, height) = min(max(map(len, handles)), _LONGEST_LABEL), figure.get_size_inches()
        across = max(1, min(int(width / (0.7 + longest / _LETTERS_AN_INCH)), most_across))
        figure.set_size_inches(width, height + 0.2 * math.ceil(len(handles) / across))
        Legend(handles).add_to(figure, across, shown=_shortened, **options)


def _set_axis(axes: Any, which: str, axis: Axis) -> None:
    axes.set(**{f"{which}scale": "log" if axis.is_log else "linear", f"{which}label": plain(axis.title, 90)})
    labels = [plain(label, 30).replace(" (", "\n(") for label in axis.ticks.values()]
    getattr(axes, f"set_{which}ticks")(list(axis.ticks), labels, fontsize=9)
    axes.set(**{f"{which}lim": (axis.low, axis.high)})
    axes.minorticks_off()


def _marker(look: Look, is_open: bool) -> dict[str, Any]:
    return look.style | {"linestyle": "", "markerfacecolor": "white" if is_open else look.colour, "zorder": 3}


def _coordinates(marks: list[Mark]) -> tuple[list[float], list[float]]:
    return [mark.x for mark in marks], [mark.y for mark in marks]


def _draw_series(axes: Any, series: Series) -> None:
    if series.line != "none":
        drawstyle = "steps-post" if series.line == "steps" else "default"
        axes.plot(*_coordinates(series.marks), drawstyle=drawstyle, **series.look.style | {"marker": ""})
    band = [] if series.markers is None else [(mark.x, *mark.interval) for mark in series.marks if mark.interval]
    if band:
        axes.fill_between(*zip(*band, strict=True), color=series.look.colour, alpha=0.15, linewidth=0)
    markers = series.marks if series.markers is None else series.markers
    for is_open in (False, True):
        chosen = [mark for mark in markers if mark.is_open == is_open]
        axes.plot(*_coordinates(chosen), clip_on=series.line != "none", **_marker(series.look, is_open))
    for mark in markers:
        if mark.interval is not None and not band:
            axes.plot([mark.x] * 2, mark.interval, color=series.look.colour, linewidth=1)


def _draw_panel(axes: Any, panel: Subplot) -> None:
    if panel.guide is not None:
        axes.plot(*zip(*panel.guide, strict=True), color="grey", linewidth=0.8)
    for series in panel.series:
        _draw_series(axes, series)
    axes.set_title(plain(panel.title, 36))
    _set_axis(axes, "x", panel.x)
    _set_axis(axes, "y", panel.y)


def _of_lines(plot: LinePlot) -> Figure:
    is_wide = len(plot.panels) == 1 or any(len(panel.x.ticks) > 7 for panel in plot.panels)
    height = 4.2 if plot.name == "pair" or len(plot.legend) > 6 else 3.2
    figure, all_axes = panels(len(plot.panels), 1 if is_wide else 3, size=(7.0 if is_wide else 4.2, height))
    for axes, panel in zip(all_axes, plot.panels, strict=True):
        _draw_panel(axes, panel)
    handles: dict[str, object] = {label: Line2D([], [], **each.look.style) for label, each in plot.legend.items()}
    _add_legend(figure, handles, handlelength=3.2)
    return figure


def _of_dots(plot: DotPlot) -> Figure:
    row_height = 0.24 if (most := max((len(row.dots) for row in plot.rows), default=1)) <= 1 else max(0.4, 0.125 * most)
    figure, (axes,) = panels(1, size=(8.0, min(0.5 + row_height * len(plot.rows), 60)))
    for place, row in enumerate(plot.rows):
        if row.tie is not None:
            above, below = (0 <= k < len(plot.rows) and plot.rows[k].tie == row.tie for k in (place - 1, place + 1))
            axes.axhspan(place - (0.5 if above else 0.4), place + (0.5 if below else 0.4), color=_TIE, linewidth=0)
        for k, dot in enumerate(row.dots):
            height = place + 0.22 * (k - (len(row.dots) - 1) / 2)
            axes.plot(dot.interval or [], [height] * 2 if dot.interval else [], color=dot.look.colour, linewidth=1.6)
            axes.plot(dot.value, height, **_marker(dot.look, dot.is_open))
    if plot.guide is not None:
        axes.axvline(plot.guide, color="black", linewidth=0.8)
    _set_axis(axes, "x", plot.axis)
    places = range(len(plot.rows))
    axes.set_yticks(places, [plain(_shortened(row.label)) for row in plot.rows], fontsize=9)
    axes.set_ylim(len(plot.rows) - 0.5, -0.5)
    if len(plot.headers) > 1:
        figures = axes.secondary_yaxis("right")
        figures.set_ticks(places, [plain(";  ".join(row.figures)) for row in plot.rows], fontsize=9)
        figures.tick_params(length=0)
        figures.spines["right"].set_visible(False)
        axes.annotate(";  ".join(plot.headers[1:]), (1, 1), (4, 2), "axes fraction", "offset points", fontsize=9)
    _add_legend(figure, {label: Line2D([], [], **_marker(look, False)) for label, look in plot.legend.items()})
    if plot.note and not plot.legend:
        figure.supxlabel("\n".join(plain(line, 130) for line in textwrap.wrap(plot.note, 125)), fontsize=8)
    return figure


def _of_a_map(plot: TimeMap) -> Figure:
    shades, is_named = np.array(plot.shades), len(plot.instances) <= _MOST_NAMES
    width = min(max(7.0, 2.5 + 0.1 * len(plot.instances)), 12.0)
    figure, (axes,) = panels(1, size=(width, min(0.7 + 0.24 * len(plot.solvers), 60)))
    colours = ListedColormap([shade.colour for shade in plot.legend])
    axes.imshow(shades, cmap=colours, vmin=-0.5, vmax=len(plot.legend) - 0.5, aspect="auto", interpolation="none")
    rows, columns = np.nonzero(shades == len(plot.legend) - 1)
    axes.plot(columns, rows, "x", color="black", markersize=4 if is_named else 2)
    axes.set_yticks(range(len(plot.solvers)), [plain(_shortened(solver)) for solver in plot.solvers], fontsize=9)
    names = [plain(abridged(name, 20)) for name in plot.instances] if is_named else []
    axes.set_xticks(range(len(names)), names, rotation=90, fontsize=6 if len(names) > 40 else 9)
    axes.grid(False)
    used = [plot.legend[k] for k in np.unique(shades)]
    _add_legend(figure, {shade.words: Patch(facecolor=shade.colour, edgecolor="grey") for shade in used}, 9)
    return figure


def drawn(plot: Plot) -> Figure:
    if isinstance(plot, DotPlot):
        return _of_dots(plot)
    if isinstance(plot, TimeMap):
        return _of_a_map(plot)
    assert isinstance(plot, LinePlot)
    return _of_lines(plot)
