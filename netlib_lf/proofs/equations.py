"""The exact solution of a sparse square system of whole numbers.

A factorisation in floating point gives some 30 bits of the solution at a time, while the residual is kept exactly
(Wan, 2006). With enough bits, a continued fraction finds the denominator. A system that floating point cannot handle
goes to FLINT as a dense one.
"""

import math
from dataclasses import dataclass

import numpy as np
from flint import fmpq_mat, fmpz
from scipy import sparse
from scipy.sparse.linalg import splu

from .deadline import seconds_left

Whole = np.ndarray  # of Python's integers

_BITS = 48  # of each correction. Its rounding errors then leave a residual no larger than a row's sum.
_LARGEST_ROW_SUM = 2**60  # up to which a residual fits 64 bits, so that sums which wrap around still give it
_LEAST_GAIN = 4  # bits a step
_SURE = 40  # bits that must be to spare before a fraction is believed
_LARGEST_DENSE = 4000
_DENSE_IN_A_SECOND = 200  # rows. FLINT cannot be stopped, and its time grows with their cube or faster.


class Singular(Exception):
    """The system has no single solution, or is too large and ill-conditioned to tell."""


def zeros(length: int) -> Whole:
    return np.zeros(length, dtype=object)


@dataclass(frozen=True)
class Matrix:
    rows: np.ndarray  # of each entry
    columns: np.ndarray
    entries: Whole
    shape: tuple[int, int]

    @property
    def transposed(self) -> "Matrix":
        return Matrix(self.columns, self.rows, self.entries, self.shape[::-1])

    def times(self, vector: Whole) -> Whole:
        used, sums = (vector != 0)[self.columns], zeros(self.shape[0])
        np.add.at(sums, self.rows[used], self.entries[used] * vector[self.columns[used]])
        return sums

    def part(self, has_row: np.ndarray, has_column: np.ndarray) -> "Matrix":
        kept = has_row[self.rows] & has_column[self.columns]
        rows, columns = np.cumsum(has_row) - 1, np.cumsum(has_column) - 1
        shape = int(has_row.sum()), int(has_column.sum())
        return Matrix(rows[self.rows[kept]], columns[self.columns[kept]], self.entries[kept], shape)

    def compressed(self, values: np.ndarray) -> sparse.csc_array:
        return sparse.csc_array((values, (self.rows.astype(np.intc), self.columns.astype(np.intc))), shape=self.shape)


def _denominator(value: int, error: int, bits: int) -> int | None:
    """Of the simplest fraction within error / 2^bits of value / 2^bits. None if that could be chance."""
    before, remainder = fmpz(1) << bits, fmpz(value % (1 << bits))
    earlier, denominator = fmpz(0), fmpz(1)
    most_bits = (bits - error.bit_length() - _SURE) // 2
    while (length := denominator.bit_length()) <= most_bits:
        if remainder.bit_length() <= length + error.bit_length():
            return int(denominator)
        quotient, rest = divmod(before, remainder)
        before, remainder = remainder, rest
        earlier, denominator = denominator, quotient * denominator + earlier
    return None


def _joined(steps: list[tuple[np.ndarray, int]]) -> tuple[Whole, int]:
    """Corrections, each after a shift by its bits, as one. Halving keeps the work near linear."""
    if len(steps) == 1:
        return steps[0][0].astype(object), steps[0][1]
    (high, high_bits), (low, low_bits) = _joined(steps[: len(steps) // 2]), _joined(steps[len(steps) // 2 :])
    return (high << low_bits) + low, high_bits + low_bits


class _Expansion:
    """The solution in binary, to ever more places: 2^bits · solution = the steps joined + the residual's solution."""

    def __init__(self, matrix: Matrix, right: Whole) -> None:
        self.matrix, sizes = matrix, np.abs(matrix.entries.astype(float))
        self.row_sums = np.bincount(matrix.rows, sizes, len(right))
        self.factor = splu(matrix.compressed(matrix.entries.astype(float) / self.row_sums[matrix.rows]))
        self.weights = np.random.default_rng(0).integers(1, 2**10, len(right))  # of a sum that has the denominator
        self.bits, self.residual = 0, right
        whole_part = self._whole_part()
        self.steps, self.sum = [(whole_part, 0)], int(whole_part @ self.weights)
        self.narrow = None
        if self.row_sums.max() < _LARGEST_ROW_SUM:
            self.narrow, self.residual = (
                matrix.compressed(matrix.entries.astype(np.int64)),
                self.residual.astype(np.int64),
            )

    def _estimate(self) -> int:
        """Solves for the residual. Returns the bits of the largest entry of that."""
        self.rest = self.factor.solve(self.residual.astype(float) / self.row_sums)
        if not math.isfinite(largest := np.abs(self.rest).max()):
            raise FloatingPointError
        return math.frexp(largest + 1)[1]

    def _whole_part(self) -> Whole:
        whole, size = zeros(len(self.residual)), self._estimate()
        while True:
            excess = max(size - _BITS, 0)
            step = np.rint(np.ldexp(self.rest, -excess)).astype(np.int64).astype(object) << excess
            whole, self.residual = whole + step, self.residual - self.matrix.times(step)
            before, size = size, self._estimate()
            if not excess:
                self.size = size
                return whole
            if size > before - _LEAST_GAIN:
                raise FloatingPointError

    def extend(self, bits: int) -> None:
        while self.bits < bits:
            seconds_left()
            if (gain := _BITS - self.size) < _LEAST_GAIN:
                raise FloatingPointError
            step = np.rint(np.ldexp(self.rest, gain)).astype(np.int64)
            product = self.matrix.times(step.astype(object)) if self.narrow is None else self.narrow @ step
            self.residual = (self.residual << gain) - product
            high, low = divmod(step, 2**24)  # so that the weighted sums cannot overflow
            self.sum = (self.sum << gain) + (int(high @ self.weights) << 24) + int(low @ self.weights)
            self.steps.append((step, gain))
            self.bits, self.size = self.bits + gain, self._estimate()

    def _first_places(self, bits: int) -> tuple[Whole, int]:
        count = int(np.searchsorted(np.cumsum([gain for _, gain in self.steps]), bits)) + 1
        return _joined(self.steps[:count])

    def as_fractions(self) -> tuple[Whole, int] | None:
        """A guess at the numerators and their denominator, if the places so far allow one."""
        denominator = _denominator(self.sum, int(self.weights.sum()) << (self.size + 1), self.bits)
        if denominator is None:
            return None
        values, bits = self._first_places(denominator.bit_length() + 2 * _BITS + 3 * _SURE)
        return _over_one_denominator(values, bits, denominator)


def _over_one_denominator(values: Whole, bits: int, denominator: int) -> tuple[Whole, int] | None:
    """The weighted sum's denominator may lack a small factor, which the first entry that needs it then shows."""
    factor = fmpz(denominator)
    products = np.array([int(factor * value) for value in values], dtype=object)
    for _ in range(len(values) + 1):
        numerators, error = (products + (1 << bits >> 1)) >> bits, denominator << (_BITS + 1)
        off = np.flatnonzero(np.abs(products - (numerators << bits)) > error)
        if len(off) == 0:
            return numerators, denominator
        if (more := _denominator(products[off[0]], error, bits)) in (None, 1):
            return None
        products, denominator = products * more, denominator * more
    return None


def _by_expansion(matrix: Matrix, right: Whole) -> tuple[Whole, int]:
    expansion, bits = _Expansion(matrix, right), 200
    most_bits = 2 * np.log2(expansion.row_sums).sum() + 1000  # by Hadamard's bound on the determinant
    while True:
        expansion.extend(bits)
        found = expansion.as_fractions()
        if found is not None and np.array_equal(matrix.times(found[0]), right * found[1]):
            return found
        if bits > most_bits:
            raise FloatingPointError
        bits += bits // 2


def _by_flint(matrix: Matrix, right: Whole) -> tuple[Whole, int]:
    if len(right) > min(_LARGEST_DENSE, _DENSE_IN_A_SECOND * seconds_left() ** (1 / 3)):
        raise Singular
    dense = fmpq_mat(*matrix.shape)
    for i, j, entry in zip(matrix.rows.tolist(), matrix.columns.tolist(), matrix.entries, strict=True):
        dense[i, j] += entry
    try:
        numerators, denominator = dense.solve(fmpq_mat(len(right), 1, right.tolist())).numer_denom()
    except ZeroDivisionError:
        raise Singular from None
    return np.array([int(entry) for entry in numerators.entries()], dtype=object), int(denominator)


@np.errstate(all="ignore")
def solve_exactly(matrix: Matrix, right: Whole) -> tuple[Whole, int]:
    """The numerators, and their positive denominator."""
    seconds_left()
    if len(right) == 0:
        return right, 1
    divisors = zeros(len(right))
    np.gcd.at(divisors, matrix.rows, matrix.entries)
    if not divisors.all():
        raise Singular
    factor = math.lcm(*set(divisors // np.gcd(divisors, right)))
    matrix = Matrix(matrix.rows, matrix.columns, matrix.entries // divisors[matrix.rows], matrix.shape)
    right = right * factor // divisors
    try:
        numerators, denominator = _by_expansion(matrix, right)
    except (FloatingPointError, OverflowError, RuntimeError):  # SuperLU raises the last on a singular matrix
        numerators, denominator = _by_flint(matrix, right)
    return numerators, denominator * factor
