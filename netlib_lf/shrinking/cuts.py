"""The ways to make an LP smaller or plainer. Each lists the places where it could, and applies to some of them."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import partial

import numpy as np
from scipy import sparse

from ..problems.exact import Rationals, as_written
from ..problems.lp import LinearProgram, Vector, part_of

Places = np.ndarray  # of indices


@dataclass(frozen=True)
class Cut:
    places: Callable[[LinearProgram], Places]
    apply: Callable[[LinearProgram, Places, Rationals | None], LinearProgram]  # also given a proved point, if any


def _rows(lp: LinearProgram) -> Places:
    return np.arange(lp.A.shape[0])


def _columns(lp: LinearProgram) -> Places:
    return np.arange(lp.A.shape[1])


def _with(values: Vector, places: Places, new: Vector | float) -> Vector:
    changed = values.copy()
    changed[places] = new
    return changed


def _drop_rows(lp: LinearProgram, rows: Places, _: Rationals | None) -> LinearProgram:
    """A column that is in no row any more loses its cost, or it would often make the LP unbounded."""
    smaller = part_of(lp, np.delete(_rows(lp), rows), _columns(lp))
    emptied = np.setdiff1d(lp.A.indices, smaller.A.indices)
    return replace(smaller, c=_with(smaller.c, emptied, 0.0))


def _shifted(limits: Vector, shifts: dict[int, Fraction]) -> Vector:
    shifted = limits.copy()
    for i, shift in shifts.items():
        if np.isfinite(limits[i]):
            shifted[i] = float(as_written(limits[i]) - shift)
    return shifted


def _fix_columns(lp: LinearProgram, columns: Places, point: Rationals | None) -> LinearProgram:
    """At the proved point, which keeps an optimum; without one, as near to 0 as they may be. Emptied rows go too."""
    shifts: dict[int, Fraction] = {}
    by_column = sparse.csc_array(lp.A)
    for j in columns.tolist():
        if point is None:
            value = as_written(min(max(0.0, lp.lower[j]), lp.upper[j]))
        else:
            value = Fraction(point.numerators[j], point.denominator)
        span = slice(by_column.indptr[j], by_column.indptr[j + 1])
        if value:
            for i, entry in zip(by_column.indices[span].tolist(), by_column.data[span], strict=True):
                shifts[i] = shifts.get(i, Fraction(0)) + as_written(entry) * value
    moved = replace(lp, row_lower=_shifted(lp.row_lower, shifts), row_upper=_shifted(lp.row_upper, shifts))
    kept = np.delete(_columns(lp), columns)
    is_emptied = (np.diff(lp.A.indptr) > 0) & (np.diff(lp.A[:, kept].indptr) == 0)
    return part_of(moved, np.flatnonzero(~is_emptied), kept)


def _zero_entries(lp: LinearProgram, entries: Places, _: Rationals | None) -> LinearProgram:
    A = sparse.coo_array(lp.A)
    values, rows, columns = (np.delete(part, entries) for part in (A.data, A.row, A.col))
    return replace(lp, A=sparse.csr_array((values, (rows, columns)), A.shape))


def _setting(part: str, value: float, where: Callable[[LinearProgram], np.ndarray]) -> Cut:
    """Entries of one of the LP's vectors get this value."""

    def apply(lp: LinearProgram, places: Places, _: Rationals | None) -> LinearProgram:
        return replace(lp, **{part: _with(getattr(lp, part), places, value)})  # type: ignore[arg-type]

    return Cut(lambda lp: np.flatnonzero(where(lp)), apply)


def _is_two_sided(lp: LinearProgram) -> np.ndarray:
    return np.isfinite(lp.row_lower) & np.isfinite(lp.row_upper)


def _numbers(lp: LinearProgram) -> np.ndarray:
    """All of them, in pairs. Two limits share a pair, so that an equation stays one when it is rounded."""
    firsts = np.concatenate([lp.A.data, lp.c, lp.row_lower, lp.lower])
    seconds = np.concatenate([lp.A.data, lp.c, lp.row_upper, lp.upper])
    return np.column_stack([firsts, seconds])


def _rounded(numbers: np.ndarray, digits: int) -> np.ndarray:
    """To so many significant digits. With none, to ±1."""
    if digits == 0:
        return np.where(np.isfinite(numbers), np.sign(numbers), numbers)
    return np.array([float(f"{number:.{digits}g}") for number in numbers.flat]).reshape(numbers.shape)


def _longer_than(digits: int, lp: LinearProgram) -> Places:
    numbers = _numbers(lp)
    return np.flatnonzero((_rounded(numbers, digits) != numbers).any(axis=1))


def _round(digits: int, lp: LinearProgram, places: Places, _: Rationals | None) -> LinearProgram:
    numbers = _numbers(lp)
    numbers[places] = _rounded(numbers[places], digits)
    m, n = lp.A.shape
    entries, costs, sides, bounds = np.split(numbers, np.cumsum([lp.A.nnz, n, m]))
    A = sparse.csr_array((entries[:, 0].copy(), lp.A.indices, lp.A.indptr), lp.A.shape)
    return replace(
        lp, A=A, c=costs[:, 0], row_lower=sides[:, 0], row_upper=sides[:, 1], lower=bounds[:, 0], upper=bounds[:, 1]
    )


SMALLER = (
    Cut(_rows, _drop_rows),
    Cut(_columns, _fix_columns),
    _setting("c", 0.0, lambda lp: lp.c != 0),
)
PLAINER = (
    Cut(lambda lp: np.arange(lp.A.nnz), _zero_entries),
    Cut(lambda lp: np.flatnonzero([lp.constant]), lambda lp, *_: replace(lp, constant=0.0)),
    _setting("upper", np.inf, lambda lp: np.isfinite(lp.upper)),
    _setting("lower", 0.0, lambda lp: (lp.lower != 0) & (lp.upper >= 0)),
    _setting("row_lower", -np.inf, _is_two_sided),
    _setting("row_upper", np.inf, _is_two_sided),
    *(Cut(partial(_longer_than, digits), partial(_round, digits)) for digits in (0, 1, 2, 3, 5, 8)),
)
