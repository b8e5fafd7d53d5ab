"""What can go wrong, and the checks of numeric arguments that every layer shares."""

import math
from numbers import Integral, Real
from typing import Any


class InputError(ValueError):
    """A file, argument or setting cannot be used. The command exits with status 2."""


class MeasurementError(RuntimeError):
    """The input was fine but measuring failed. The command exits with status 3."""


class ModelWarning(UserWarning):
    """A model file was read in one of several possible ways, or was relaxed."""


def whole(name: str, value: Any, low: int, high: float = math.inf) -> int:
    """Return `value` as an int in [low, high], or refuse it by name."""
    integral = isinstance(value, Integral) or (isinstance(value, float) and value.is_integer())
    if isinstance(value, bool) or not integral or not low <= value <= high:
        span = f"of at least {low}" if high == math.inf else f"from {low} to {high}"
        raise InputError(f"{name} must be a whole number {span}, not {value!r}")
    return int(value)


def finite(name: str, value: Any, low: float = -math.inf, *, strict: bool = False) -> float:
    """Return `value` as a finite float of at least `low` (above it if `strict`), or refuse it by name."""
    number = float(value) if isinstance(value, Real) and not isinstance(value, bool) else math.nan
    if not math.isfinite(number) or number < low or (strict and number == low):
        span = "" if low == -math.inf else f" {'above' if strict else 'of at least'} {low:g}"
        raise InputError(f"{name} must be a finite number{span}, not {value!r}")
    return number
