"""Ticks for a logarithmic axis: few enough, and short enough, that their labels cannot overlap."""

import math
from typing import Any

from matplotlib.ticker import NullLocator

_MOST = 6
_NARROWEST = 5  # an axis's upper end over its lower end; so much always holds two ticks


def log_ticks(low: float, high: float) -> list[float]:
    """1, 2, 5, 10 and so on if there is room, or else powers of ten at even steps."""
    powers = range(math.floor(math.log10(low)), math.ceil(math.log10(high)) + 1)
    fine = [tick for power in powers for digit in (1, 2, 5) if low <= (tick := float(f"{digit}e{power}")) <= high]
    if len(fine) <= _MOST:
        return fine
    inside = [power for power in powers if low <= float(f"1e{power}") <= high]
    step = math.ceil(len(inside) / _MOST)
    return [float(f"1e{power}") for power in inside if power % step == 0]


def _label(tick: float) -> str:
    if 1e-3 <= tick <= 1e5:
        return f"{tick:,g}"
    digit, power = f"{tick:.0e}".split("e")
    return f"{digit}e{int(power)}"


def label_log_axis(axis: Any) -> None:
    """Call it when all is drawn. Matplotlib would label the minor ticks of a short axis too, one over the other."""
    low, high = axis.get_view_interval()
    if not 0 < low <= high < math.inf:  # nothing could be drawn on it
        low, high = 1.0, 10.0
    if high < _NARROWEST * low:
        middle = math.sqrt(low * high)
        low, high = middle / math.sqrt(_NARROWEST), middle * math.sqrt(_NARROWEST)
    ticks = log_ticks(low, high)
    axis.set_ticks(ticks, [_label(tick) for tick in ticks])
    axis.set_minor_locator(NullLocator())
    axis.axes.set(**{f"{axis.axis_name}lim": (low, high)})
