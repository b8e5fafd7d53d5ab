"""The mean against a swept number. A line joins only variants that are alike in all else."""

import math
from collections import defaultdict
from contextlib import suppress
from dataclasses import replace

from ...results.stats import Ranking
from ..labels import LabelParts
from ..tables.table import CsvRow
from .line_styles import Look, nth_look
from .shapes import Axis, LinePlot, Series, Subplot, amount_axis, log_axis
from .trends import ON_MEANS, PLAIN_LOOK, line_data, mean_mark

_MOST_TICKS = 7
_WIDE = 20  # the largest swept value over the smallest, from which the axis is not linear

Line = dict[float, str]  # by the number: the solver's label
Sweep = dict[str, Line]  # by what else is set


def _what_else(parts: LabelParts, swept: str, siblings: list[LabelParts]) -> str:
    """Without the options that all its siblings share."""
    others = [
        f"{key}={value}"
        for key, value in sorted(parts.options.items())
        if key != swept and any(sibling.options.get(key) != value for sibling in siblings)
    ]
    return ", ".join([*others, parts.origin] if parts.origin else others)


def _sweeps(variants: dict[str, LabelParts]) -> dict[tuple[str, str], Sweep]:
    """By solver and option: those that take two numbers or more while all else stays the same."""
    found: defaultdict[tuple[str, str], Sweep] = defaultdict(lambda: defaultdict(dict))
    for label, parts in variants.items():
        siblings = [other for other in variants.values() if other.name == parts.name]
        for key, text in parts.options.items():
            with suppress(ValueError):
                if math.isfinite(number := float(text)):
                    found[parts.name, key][_what_else(parts, key, siblings)][number] = label
    lines = {key: {others: line for others, line in sweep.items() if len(line) > 1} for key, sweep in found.items()}
    return {key: sweep for key, sweep in lines.items() if sweep}


def _linear_axis(title: str, low: float, high: float) -> Axis:
    return Axis(title, low - (high - low) / 25, high + (high - low) / 25, {}, is_log=False)


def _swept_axis(option: str, values: list[float]) -> tuple[Axis, dict[float, float]]:
    """With each value's place on it. A wide range that holds 0 or less fits no scale, and is spaced evenly."""
    sizes, places = [abs(value) for value in values if value], {value: value for value in values}
    if max(sizes) < _WIDE * min(sizes):
        axis = _linear_axis(option, values[0], values[-1])
    elif values[0] > 0:
        axis = log_axis(option, values)
    else:
        axis = _linear_axis(f"{option}, not to scale", 0, len(values) - 1)
        places = {value: float(place) for place, value in enumerate(values)}
    ticks: dict[float, str] = {}
    for value, place in places.items():
        if all(axis.share(place) - axis.share(tick) >= 0.8 / _MOST_TICKS for tick in ticks):
            ticks[place] = f"{value:g}"
    return replace(axis, ticks=ticks), places


def _y_axis(series: list[Series], ranking: Ranking) -> Axis:
    marks = [mark for each in series for mark in each.marks]
    ends = [min(max(end, mark.y / 3), mark.y * 3) for mark in marks for end in mark.interval or [mark.y]]
    return amount_axis(f"mean {ranking.measure.name}", ends, ranking.measure)


def sweep_plot(ranking: Ranking, variants: dict[str, LabelParts]) -> LinePlot | None:
    """`variants` has every option of each solver, by its label."""
    panels, data, looks = [], list[CsvRow](), dict[str, Look]()
    for (solver, option), sweep in _sweeps({label: variants[label] for label in ranking.solvers}).items():
        x, places = _swept_axis(option, sorted({number for line in sweep.values() for number in line}))
        series = []
        for others, line in sorted(sweep.items()):
            name = others or ("otherwise plain" if len(sweep) > 1 else "")
            look = looks.setdefault(name, nth_look(len(looks))) if name else PLAIN_LOOK
            series.append(Series(name, look, [mean_mark(ranking, line[at], places[at]) for at in sorted(line)]))
        panels.append(Subplot(solver, x, _y_axis(series, ranking), series))
        value_at: dict[object, float] = {place: value for value, place in places.items()}
        data += [{"option": option} | row | {"x": value_at[row["x"]]} for row in line_data(panels[-1:])]
    return LinePlot(name="sweep", title="The sweep", note=ON_MEANS, data=data, panels=panels) if panels else None
