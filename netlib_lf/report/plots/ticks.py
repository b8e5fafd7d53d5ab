"""Ticks for a logarithmic axis: few enough, and short enough, that their labels cannot overlap."""

import math

_MOST = 6
NARROWEST = 2.6  # an axis's upper end over its lower end; so much always holds two ticks


def log_ticks(low: float, high: float) -> list[float]:
    """1, 1.5, 2, 3, 5, 7 or 1, 2, 5 in each decade if there is room, or else powers of ten at even steps."""
    powers = range(math.floor(math.log10(low)), math.ceil(math.log10(high)) + 1)
    for digits in ((1, 1.5, 2, 3, 5, 7), (1, 2, 5)):
        fine = [tick for power in powers for digit in digits if low <= (tick := float(f"{digit}e{power}")) <= high]
        if len(fine) <= _MOST:
            return fine
    inside = [power for power in powers if low <= float(f"1e{power}") <= high]
    step = math.ceil(len(inside) / _MOST)
    return [float(f"1e{power}") for power in inside if power % step == 0]


def tick_label(tick: float) -> str:
    if 1e-3 <= tick <= 1e5:
        return f"{tick:,g}"
    digit, power = f"{tick:.1e}".split("e")
    return f"{digit.removesuffix('.0')}e{int(power)}"
