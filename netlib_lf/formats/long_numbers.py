"""Sets aside, for both readers, the texts of numbers that may say more than their doubles do.

A proof takes 9007199254740993, 0.33333333333333333333 and 1e-400 as they are written. A double that is only printed
at length, such as 1.000000000000000056e-01, is its shortest decimal. So 2⁶⁰ in full is 1152921504606847000, unless
the file has a number of the first kind: then every whole number is itself. A number below 1e-100000 is refused.
"""

import math
from array import array

import numpy as np

from ..problems.rounding import NOWHERE, SAFE_LENGTH, TINY, Batch
from .scanning import Words

SHORTEST = len("1e-400")  # of the texts that can be rounded


class Collector:
    """Only a proof needs the texts. Unless it `is_on`, it does nothing.

    A `value` has the sign with which the number counts in the LP. `sides` are those that a limit sets.
    """

    def __init__(self, is_on: bool) -> None:
        self.is_on = is_on
        self._batches: list[Batch] = []
        self._texts: list[str] = []  # of those that came one by one
        self._places = array("i")

    def note(
        self,
        text: str,
        value: float,
        line: int,
        row: int = NOWHERE,
        column: int = NOWHERE,
        sides: int = 0,
        replaces: bool = False,
    ) -> None:
        """A bound that `replaces` another is kept however short it is, as that one may be long."""
        if self.is_on and (len(text) > SAFE_LENGTH or (-TINY < value < TINY and len(text) >= SHORTEST) or replaces):
            self._texts.append(text)
            self._places.extend((line, row, column, sides, math.copysign(1, value) < 0))

    def note_words(
        self,
        words: Words,
        which: np.ndarray,
        values: np.ndarray,
        rows: np.ndarray | int = NOWHERE,
        columns: np.ndarray | int = NOWHERE,
        sides: np.ndarray | int = 0,
    ) -> None:
        """`note` for many words. On a line, those that come first are to be noted first."""
        if not self.is_on:
            return
        lengths = words.lengths[which]
        kept = np.flatnonzero((lengths > SAFE_LENGTH) | ((np.abs(values) < TINY) & (lengths >= SHORTEST)))
        if len(kept):
            packed, places = words.packed(which[kept]), np.empty((len(kept), 5), np.intc)
            places[:, 0] = words.first_number + np.searchsorted(words.first, which[kept], side="right") - 1
            for k, field in enumerate((rows, columns, sides, np.signbit(values)), 1):
                places[:, k] = np.broadcast_to(field, len(which))[kept]
            self._batches.append(Batch(packed.view(f"S{8 * packed.shape[1]}").ravel(), places))

    def batches(self) -> list[Batch]:
        single = Batch(self._texts, np.array(self._places).reshape(-1, 5))
        return [*self._batches, single] if self._texts else self._batches
