"""What a plot shows, with no word on how it is drawn."""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from typing import Literal

from ...results.measures import TIME, Measure
from ...results.stats import Lead
from ..tables.table import CsvRow
from .line_styles import Look
from .ticks import NARROWEST, log_ticks, tick_label

_MARGIN = 0.03  # of an axis's length, at each end


@dataclass(frozen=True)
class Axis:
    title: str
    low: float
    high: float
    ticks: dict[float, str]
    is_log: bool = True

    def share(self, value: float) -> float:
        """Of the way along it. What lies beyond an end is put there."""
        value = min(max(value, self.low), self.high)
        if self.is_log:
            return math.log(value / self.low) / math.log(self.high / self.low)
        return (value - self.low) / (self.high - self.low)


def log_axis(title: str, values: Iterable[float | None], label: Callable[[float], str] = tick_label) -> Axis:
    shown = [value for value in values if value is not None and 1e-150 < value < 1e150] or [1.0]
    low, high = min(shown), max(shown)
    room = max((high / low) ** _MARGIN, math.sqrt(NARROWEST * low / high))
    low, high = low / room, high * room
    return Axis(title, low, high, {tick: label(tick) for tick in log_ticks(low, high)})


def _time_label(seconds: float) -> str:
    return f"{seconds * 1e3:g} ms" if seconds < 1 else f"{seconds:,g} s"


def amount_axis(title: str, values: Iterable[float | None], measure: Measure) -> Axis:
    return log_axis(title, values, _time_label if measure is TIME else tick_label)


@dataclass(frozen=True)
class Mark:
    x: float
    y: float  # NaN leaves a gap in a line
    tip: str  # its figures, for whoever points at it
    interval: tuple[float, float] | None = None  # of y
    is_open: bool = False  # it holds a failure


@dataclass(frozen=True)
class Series:
    label: str
    look: Look
    marks: list[Mark]
    line: Literal["straight", "steps", "none"] = "straight"
    markers: list[Mark] | None = None  # where its markers go, if not on all the marks


@dataclass(frozen=True)
class Subplot:
    title: str
    x: Axis
    y: Axis
    series: list[Series]
    guide: tuple[tuple[float, float], tuple[float, float]] | None = None  # a grey line between two points


@dataclass(frozen=True, kw_only=True)
class Plot:
    name: str  # of its files
    title: str
    note: str  # how to read it
    data: list[CsvRow]


@dataclass(frozen=True, kw_only=True)
class LinePlot(Plot):
    panels: list[Subplot]

    @property
    def legend(self) -> dict[str, Series]:
        return {series.label: series for panel in self.panels for series in panel.series if series.label}


@dataclass(frozen=True, kw_only=True)
class ProfilePlot(LinePlot):
    """With what a page needs to draw it on another axis, and to read it at any factor."""

    ratios: list[list[float]]  # for each line, in rising order
    instances: int


@dataclass(frozen=True)
class Dot:
    value: float
    look: Look
    tip: str
    interval: tuple[float, float] | None = None
    is_open: bool = False


@dataclass(frozen=True)
class DotRow:
    place: str
    label: str
    dots: list[Dot]
    figures: list[str]
    tie: int | None = None  # rows that share this number are drawn as a group


@dataclass(frozen=True, kw_only=True)
class DotPlot(Plot):
    axis: Axis
    rows: list[DotRow]
    headers: list[str]  # of the label, and of the figures
    legend: dict[str, Look] = field(default_factory=dict)
    guide: float | None = None


@dataclass(frozen=True)
class Shade:
    words: str
    colour: str


@dataclass(frozen=True, kw_only=True)
class TimeMap(Plot):
    """Its cells are by solver, and then by instance."""

    solvers: list[str]
    instances: list[str]
    amounts: list[list[float | str]]  # what it took, or else how it failed
    reasons: list[dict[int, str]]  # why it failed, where its record says
    leads: list[list[Lead | None]]  # by solver: the lead over it of each solver before it
    shades: list[list[int]]  # places in `legend`, whose last is for failures
    legend: list[Shade]
    measure: Measure
