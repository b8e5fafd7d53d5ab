"""Finds the entries of a program's arrays that are exact: fractions, decimals, and numbers too long for a double.

Each function takes an array as it was `given`, and as the doubles that it has become.
"""

from collections import Counter
from collections.abc import Iterator
from decimal import Decimal
from fractions import Fraction
from numbers import Rational
from typing import Any

import numpy as np
from scipy import sparse

from ..errors import InputError

_SHORT = 2**53  # a smaller whole number is its double, and that double's shortest decimal
_LEAST_EXPONENT = -100_000  # of a decimal, whose fraction has that many digits


def as_objects(given: Any) -> np.ndarray:
    """With each entry in its own type. NumPy and pandas would make floats of integers that stand beside floats."""
    return np.asarray(given.astype(object) if hasattr(given, "dtypes") else given, dtype=object)


def _exact_value(entry: Any) -> Fraction | None:
    """None for a double."""
    if isinstance(entry, np.ndarray):
        entry = entry.item()
    if isinstance(entry, np.longdouble) and entry != float(entry):
        entry = str(entry)
    if isinstance(entry, Rational):
        return Fraction(int(entry.numerator), int(entry.denominator))
    return decimal_value(entry) if isinstance(entry, Decimal | str) else None


def as_written(number: float) -> Fraction:
    """Its shortest decimal."""
    return Fraction(Decimal(repr(float(number))))


def decimal_value(entry: Decimal | str) -> Fraction:
    try:
        decimal = Decimal(entry)
    except ArithmeticError:
        decimal = None
    if decimal is None or (decimal and decimal.adjusted() < _LEAST_EXPONENT):
        raise InputError(f"the exponent of {entry} is too far from 0 for the number to be kept exact")
    return Fraction(decimal)


def _is_long(given: Any) -> bool:
    return getattr(getattr(given, "dtype", None), "char", "") == np.dtype(np.longdouble).char


def _candidates(given: Any, doubles: np.ndarray) -> Iterator[tuple[int, Any]]:
    """The positions and entries that are worth a look. An array of ordinary numbers has none, and is not copied."""
    kind = getattr(getattr(given, "dtype", None), "kind", "O")
    if _is_long(given):
        entries = np.asarray(given).ravel()
        yield from ((k, entries[k]) for k in np.flatnonzero((entries != doubles) & np.isfinite(doubles)).tolist())
    if kind in "fb" or len(doubles) == 0:
        return
    is_candidate = np.abs(doubles) >= _SHORT
    if kind in "iu" and not is_candidate.any():
        return
    entries = as_objects(given).ravel()
    if not all(issubclass(each, int | float | np.number | None) for each in set(map(type, entries))):
        is_candidate = entries != 0
    for k in np.flatnonzero(is_candidate & np.isfinite(doubles)).tolist():
        yield k, entries[k]


def exact_entries(given: Any, doubles: np.ndarray) -> dict[int, Fraction]:
    """By their positions in the flattened array."""
    values = ((k, _exact_value(entry)) for k, entry in _candidates(given, doubles.ravel()))
    return {k: value for k, value in values if value is not None and (value.denominator > 1 or abs(value) >= _SHORT)}


def _long_integers(given: Any, matrix: sparse.csr_array) -> dict[tuple[int, int], Fraction]:
    """Of a sparse matrix, in which entries in one place add up."""
    if given.dtype.kind not in "iu":
        return {}
    listed = given.tocoo()
    if max(np.abs(data.astype(float)).max(initial=0) for data in (listed.data, matrix.data)) < _SHORT:
        return {}
    totals: Counter[tuple[int, int]] = Counter()
    for i, j, entry in zip(listed.row.tolist(), listed.col.tolist(), listed.data.tolist(), strict=True):
        totals[i, j] += entry
    doubles = dict(matrix.todok().items())
    return {
        cell: Fraction(total) for cell, total in totals.items() if abs(total) >= _SHORT or total != doubles.get(cell, 0)
    }


def exact_cells(given: Any, matrix: sparse.csr_array) -> dict[tuple[int, int], Fraction]:
    """By row and column."""
    if sparse.issparse(given):
        return _long_integers(given, matrix)
    if matrix.shape[0] == 0 or (isinstance(given, np.ndarray) and given.dtype.kind == "f" and not _is_long(given)):
        return {}
    return {divmod(k, matrix.shape[1]): value for k, value in exact_entries(given, matrix.toarray()).items()}
