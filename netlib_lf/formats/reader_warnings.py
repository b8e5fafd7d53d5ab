"""What the readers of both formats say about a file that they read, and the conventions that they share."""

import math
from collections import Counter

import numpy as np

from ..problems.arrays import INFINITE_FROM, PLAINLY_INFINITE
from ..problems.lp import RELAXED
from .source import quote


class Remarks:
    """Keeps the first warning of each kind, and counts the rest."""

    def __init__(self) -> None:
        self._first: dict[str, str] = {}
        self._counts: Counter[str] = Counter()

    def warn(self, kind: str, text: str) -> None:
        self._first.setdefault(kind, text)
        self._counts[kind] += 1

    def texts(self) -> tuple[str, ...]:
        texts = []
        for kind, text in self._first.items():
            more = self._counts[kind] - 1
            texts.append(f"{text} (and {more} more like it)" if more else text)
        return tuple(texts)

    def limit(self, value: float, line: int) -> float:
        """A bound or a right-hand side, as it is meant."""
        if abs(value) < INFINITE_FROM:
            return value
        if abs(value) < PLAINLY_INFINITE:
            self.warn("huge", f"line {line}: {value:g} is read as infinite, as is any limit of 1e20 or more")
        return math.copysign(math.inf, value)

    def crossed(self, column: str) -> None:
        self.warn("crossed", f"the bounds of column {quote(column)} cross, so the LP is infeasible")

    def relaxed(self, integers: int) -> None:
        if integers:
            self.warn("integer", f"integer columns ({integers}) are relaxed to continuous ones: {RELAXED}")


def filled(size: int, default: float, given: dict[int, float]) -> np.ndarray:
    values = np.full(size, default)
    values[np.fromiter(given, np.intp, len(given))] = np.fromiter(given.values(), float, len(given))
    return values
