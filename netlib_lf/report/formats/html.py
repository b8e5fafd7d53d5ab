"""A page as one HTML file that needs no network.

Its plots are SVG with positions in percent, so that they fit any width with letters of one size, and need no script.
Plotting libraries draw at a fixed size, or only by script. The scripts in templates/ add what a reader can do.
"""

import math
import re
from decimal import ROUND_CEILING, Context
from functools import cache
from itertools import groupby

import jinja2
from markupsafe import Markup, escape

from ...results.measures import TIME
from ..page import Page
from ..plots.shapes import Axis, Mark, ProfilePlot, Series, Subplot, TimeMap
from ..text import abridged, printable

_MOST_MARKS = 200  # of a line that has markers of its own
_MOST_ROWS = 4000  # of the table of each instance, beyond which the page would be slow to open
_LONGEST_REASON = 300  # letters, in a tip
_ROUNDING_UP = Context(prec=4, rounding=ROUND_CEILING)
_DASHES = {"-": "none", "--": "7 4", "-.": "9 3 2 3", ":": "2 3"}
# Matplotlib's markers, as outlines around the origin.
_SHAPES = {
    "o": "M-4 0a4 4 0 1 0 8 0a4 4 0 1 0-8 0",
    "s": "M-3.5-3.5h7v7h-7z",
    "D": "M0-5L5 0 0 5-5 0z",
    "d": "M0-5.5L3.5 0 0 5.5-3.5 0z",
    "^": "M0-5L5 4H-5z",
    "v": "M0 5L5-4H-5z",
    "<": "M-5 0L4-5V5z",
    ">": "M5 0L-4-5V5z",
    "P": "M-1.5-5h3v3.5H5v3H1.5V5h-3V1.5H-5v-3h3.5z",
    "X": "M0-2L2.5-4.5 4.5-2.5 2 0 4.5 2.5 2.5 4.5 0 2-2.5 4.5-4.5 2.5-2 0-4.5-2.5-2.5-4.5z",
    "*": "M0-6L1.6-2 5.7-1.9 2.5.8 3.5 4.9 0 2.6-3.5 4.9-2.5.8-5.7-1.9-1.6-2z",
    "p": "M0-5L4.8-1.5 2.9 4H-2.9L-4.8-1.5z",
    "h": "M0-4.8L4.2-2.4V2.4L0 4.8-4.2 2.4V-2.4z",
}


def _percent(share: float) -> str:
    return f"{100 * share:.2f}"


def _across(value: float, axis: Axis) -> str:
    return _percent(axis.share(value))


def _down(value: float, axis: Axis) -> str:
    return _percent(1 - axis.share(value))


def _thinned(series: Series) -> list[Mark]:
    """The marks that the page draws. The plot's CSV file has them all."""
    step = 1 if series.markers is None else math.ceil(len(series.marks) / _MOST_MARKS) or 1
    return [*series.marks[:-2:step], *series.marks[-2:]]


def _path(series: Series, panel: Subplot) -> str:
    commands = []
    for is_gap, marks in groupby(_thinned(series), key=lambda mark: math.isnan(mark.y)):
        if not is_gap:
            first, *others = [(_across(mark.x, panel.x), _down(mark.y, panel.y)) for mark in marks]
            joint = "H{}V{}" if series.line == "steps" else "L{} {}"
            commands += ["M{} {}".format(*first), *(joint.format(*point) for point in others)]
    return "".join(commands)


def _cells(time_map: TimeMap, shade: int, outline: str = "h1v1h-1z") -> str:
    """All of one shade as one path, which keeps a map of thousands of instances light."""
    rows = enumerate(time_map.shades)
    return "".join(f"M{x} {y}{outline}" for y, row in rows for x, each in enumerate(row) if each == shade)


def _map_data(time_map: TimeMap) -> dict[str, object]:
    amounts = [[each if isinstance(each, str) else float(f"{each:.6g}") for each in row] for row in time_map.amounts]
    names = {"solvers": list(map(printable, time_map.solvers)), "instances": list(map(printable, time_map.instances))}
    reasons = [{k: abridged(printable(why), _LONGEST_REASON) for k, why in row.items()} for row in time_map.reasons]
    leads = [[lead and (lead.ratio, lead.instances) for lead in row] for row in time_map.leads]
    measure = {"isTime": time_map.measure is TIME, "asMuch": time_map.measure.as_much}
    return {**names, "amounts": amounts, "reasons": reasons, "leads": leads, **measure}


def _profile_data(plot: ProfilePlot) -> dict[str, object]:
    """Rounded up, since a ratio of 2.0003 is not within 2."""
    ratios = [[float(_ROUNDING_UP.create_decimal(repr(ratio))) for ratio in own] for own in plot.ratios]
    return {"count": plot.instances, "ratios": ratios, "low": plot.panels[0].y.low, "high": plot.panels[0].y.high}


def _breakable(text: str) -> Markup:
    """A label with options may break after a colon or an equals sign, and so need not in mid-word."""
    return Markup("<wbr>").join(escape(piece) for piece in re.split(r"(?<=\w:)(?=\w+=)|(?<=\w=)", printable(text)))


def _first_sentence(text: str) -> tuple[str, str]:
    first, stop, rest = text.partition(". ")
    return first + stop.strip(), rest


@cache
def _template() -> jinja2.Template:
    loader = jinja2.PackageLoader(__package__)
    environment = jinja2.Environment(loader=loader, autoescape=True, trim_blocks=True, lstrip_blocks=True)
    environment.filters |= {"printable": printable, "breakable": _breakable, "first_sentence": _first_sentence}
    environment.filters |= {"across": _across, "down": _down, "thinned": _thinned, "path": _path, "cells": _cells}
    environment.filters |= {"abridged": abridged, "profile_data": _profile_data}
    environment.filters |= {"map_data": _map_data, "percent": _percent, "shape": list(_SHAPES).index}
    environment.tests["gap"] = math.isnan
    environment.globals |= {"DASHES": _DASHES, "SHAPES": _SHAPES.values(), "MOST_ROWS": _MOST_ROWS}
    return environment.get_template("report.html")


def as_html(page: Page) -> str:
    return _template().render(page=page)
