"""What can go wrong, and the checks of numeric arguments that every layer shares."""

import math
import os
import signal
import sys
import traceback
import warnings
from collections.abc import Iterable
from itertools import takewhile
from numbers import Integral, Real
from typing import Any


class InputError(ValueError):
    """A file, argument or setting cannot be used. The command exits with status 2."""


class MeasurementError(RuntimeError):
    """The input was fine but measuring failed. The command exits with status 3."""


class ModelWarning(UserWarning):
    """A model file was read in one of several possible ways, or was relaxed; or an answer that passed may be wrong."""


def warn_of(doubt: str) -> None:
    """At the line that called into this package."""
    if doubt:
        callers = (frame.f_globals.get("__name__", "") for frame, _ in traceback.walk_stack(sys._getframe()))
        own = takewhile(lambda module: module.partition(".")[0] in (__package__, "contextlib"), callers)
        warnings.warn(doubt, ModelWarning, stacklevel=len(list(own)) + 1)


def with_its_place(error: BaseException) -> str:
    """An unforeseen exception in one line, in place of a traceback."""
    frame = traceback.extract_tb(error.__traceback__)[-1]
    return f"{type(error).__name__}: {str(error)[:900]} ({os.path.basename(frame.filename)}, line {frame.lineno})"


def how_it_ended(status: int) -> str:
    """Of a process. Where Unix has a signal, Windows has a status from 0xC0000000 on."""
    if status < 0:
        return f"was ended by signal {-status} ({signal.strsignal(-status)})"
    return f"crashed with exception {status:#x}" if status >= 0xC0000000 else f"exited with status {status}"


def joined(*messages: str) -> str:
    return "; ".join(filter(None, messages))


def either(words: Iterable[str]) -> str:
    """The choices, as "a, b or c"."""
    *others, last = words
    return f"{', '.join(others)} or {last}" if others else last


def _is_whole(value: Any) -> bool:
    if isinstance(value, float):
        return value.is_integer()
    return isinstance(value, Integral) and not isinstance(value, bool)


def whole(name: str, value: Any, low: int, high: float = math.inf) -> int:
    """Return `value` as an int in [low, high], or refuse it by name."""
    if not _is_whole(value) or not low <= value <= high:
        span = f"of at least {low}" if high == math.inf else f"from {low} to {high}"
        raise InputError(f"{name} must be a whole number {span}, not {value!r}")
    return int(value)


def finite(name: str, value: Any, low: float = -math.inf, *, strict: bool = False) -> float:
    """Return `value` as a finite float of at least `low` (above it if `strict`), or refuse it by name."""
    number = float(value) if isinstance(value, Real) and not isinstance(value, bool) else math.nan
    in_range = number > low if strict else number >= low
    if math.isfinite(number) and in_range:
        return number
    span = f" above {low:g}" if strict else f" of at least {low:g}"
    if low == -math.inf:
        span = ""
    raise InputError(f"{name} must be a finite number{span}, not {value!r}")
