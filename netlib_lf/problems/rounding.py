"""The numbers of a file that say more than their doubles do. A proof takes them as they are written.

A reader only sets aside the texts that could be such. They are judged here, once a proof needs to know.
"""

import sys
from collections.abc import Callable, Container, Iterator
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property
from typing import NamedTuple

import numpy as np

from .arrays import PLAINLY_INFINITE

SAFE_LENGTH = sys.float_info.dig  # a text that is no longer comes back from its double,
TINY = sys.float_info.min  # unless it is below this, where doubles have fewer digits
NOWHERE = -1  # for the row of a bound or a cost, and the column of a right-hand side
LOWER, UPPER = 1, 2  # the sides that a limit sets
SIDES = {">": LOWER, "<": UPPER, "=": LOWER | UPPER}

_SHOWN = 40  # characters of a number


def double_of(text: str) -> float:
    return float(text.lower().replace("d", "e"))


def is_rounded(text: str) -> bool:
    """Not if it is its double's shortest decimal, or that double printed to any number of digits, or infinite."""
    text = text.lower().replace("d", "e")
    double, digits = float(text), text.partition("e")[0].replace(".", "").lstrip("+-").strip("0")
    if not digits or abs(double) >= PLAINLY_INFINITE:
        return False
    if double == 0:
        return True
    written = Decimal(text)
    return written != Decimal(f"{double:.{len(digits) - 1}e}") and written != Decimal(repr(double))


@dataclass(frozen=True, kw_only=True)
class Rounding:
    """How many numbers of a file were rounded, and the first of them."""

    count: int
    text: str  # cut short if it is very long
    double: float
    line: int
    row: str | None
    column: str | None

    def __str__(self) -> str:
        names = (("row", self.row), ("column", self.column))
        place = ", ".join([f"line {self.line}", *(f"{kind} {name!r}" for kind, name in names if name is not None)])
        change = f"{self.text} ({place}) became {self.double!r}"
        if self.count == 1:
            return f"1 number was rounded to a double: {change}"
        return f"{self.count:,} numbers were rounded to doubles; the first, {change}"

    @property
    def caveat(self) -> str:
        """What the verdict on a proof of version 1 must add."""
        return f"only for the LP as read, in which {self}"


class LongNumber(NamedTuple):
    text: str
    line: int
    row: int
    column: int
    sides: int  # of a limit: LOWER, UPPER or both. A coefficient has 0.
    is_negative: int  # as it counts in the LP, whatever the sign of the text


@dataclass(frozen=True, eq=False)
class Batch:
    """Numbers in the order of the file."""

    texts: np.ndarray | list[str]  # the array holds bytes
    places: np.ndarray  # for each, the fields of `LongNumber` after its text

    def noted(self, which: np.ndarray) -> Iterator[LongNumber]:
        for k, place in zip(which.tolist(), self.places[which].tolist(), strict=True):
            text = self.texts[k]
            yield LongNumber(text if isinstance(text, str) else text.decode(), *place)

    def where(self, test: Callable[[str], bool]) -> np.ndarray:
        texts = self.texts if isinstance(self.texts, list) else [text.decode() for text in self.texts.tolist()]
        passed = set(filter(test, set(texts)))
        return np.flatnonzero([text in passed for text in texts])


@dataclass(frozen=True, eq=False, kw_only=True)
class LongNumbers:
    """What a reader set aside, with its own names for the rows and columns."""

    batches: list[Batch]
    rows: tuple[str, ...]
    columns: tuple[str, ...]
    objective: int | None  # its row
    constant_sign: int = 1  # that turns a number on that row into the constant
    ignored_rows: frozenset[int] = frozenset()
    binaries: frozenset[int] = frozenset()  # whose bounds were narrowed to [0, 1]
    read_sums: int  # how many of the LP's `sums`, the first, are the reader's own

    def _noted(self, select: Callable[[Batch], np.ndarray]) -> list[LongNumber]:
        found = (each for batch in self.batches for each in batch.noted(select(batch)))
        return sorted((each for each in found if each.row not in self.ignored_rows), key=lambda each: each.line)

    @cached_property
    def _rounded(self) -> list[LongNumber]:
        return self._noted(lambda batch: batch.where(is_rounded))

    def rounding(self) -> Rounding | None:
        if not self._rounded:
            return None
        text, line, i, j, *_ = self._rounded[0]
        return Rounding(
            count=len(self._rounded),
            text=text if len(text) <= _SHOWN else f"{text[: _SHOWN - 11]}...{text[-8:]}",
            double=double_of(text),
            line=line,
            row=None if i == NOWHERE else self.rows[i],
            column=None if j == NOWHERE else self.columns[j],
        )

    def has_rounded(self, rows: Container[str], columns: Container[str]) -> bool:
        """In any of these. Only their own texts are judged."""
        i = [k for k, name in enumerate(self.rows) if name in rows]
        j = [k for k, name in enumerate(self.columns) if name in columns]
        found = self._noted(
            lambda batch: np.flatnonzero(np.isin(batch.places[:, 1], i) | np.isin(batch.places[:, 2], j))
        )
        return any(is_rounded(each.text) for each in found)

    def all(self) -> list[LongNumber]:
        return self._noted(lambda batch: np.arange(len(batch.texts)))
