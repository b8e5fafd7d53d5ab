"""Ticks for an axis: few enough, and short enough, that their labels cannot overlap."""

import math

from matplotlib.ticker import MaxNLocator

_MOST = 6
NARROWEST = 2.6  # an axis's upper end over its lower end; so much always holds two ticks


def log_ticks(low: float, high: float) -> list[float]:
    """1, 1.5, 2, 3, 5, 7 or 1, 2, 5 in each decade if there is room, or else powers of ten at even steps."""
    powers = range(math.floor(math.log10(low)), math.ceil(math.log10(high)) + 1)
    for digits in ((1, 1.5, 2, 3, 5, 7), (1, 2, 5)) if len(powers) <= _MOST else ():
        fine = [tick for power in powers for digit in digits if low <= (tick := float(f"{digit}e{power}")) <= high]
        if len(fine) <= _MOST:
            return fine
    inside = [power for power in powers if low <= float(f"1e{power}") <= high]
    step = math.ceil(len(inside) / _MOST)
    return [float(f"1e{power}") for power in inside if power % step == 0]


def count_ticks(high: float) -> dict[float, str]:
    """For a linear axis of whole numbers from 0, with their labels."""
    ticks = MaxNLocator(_MOST - 1, steps=[1, 2, 5, 10], integer=True).tick_values(0, high)
    return {
        float(tick): tick_label(tick) if high > 1e6 and tick else f"{tick:,.0f}" for tick in ticks if 0 <= tick <= high
    }


def tick_label(tick: float) -> str:
    if 1e-3 <= tick <= 1e5:
        return f"{tick:,g}"
    digit, power = f"{tick:.1e}".split("e")
    return f"{digit.removesuffix('.0')}e{int(power)}"
