"""What x must meet and what y must meet, in one form, so that the same code measures both.

The LP is taken as written, as a minimisation: min cᵀx + c₀, L ≤ Ax ≤ U, l ≤ x ≤ u. A is (m, n), x is (n,), y is (m,).
"""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from ..problems.lp import LinearProgram, Vector


@dataclass(frozen=True, kw_only=True)
class Constraints:
    """least ≤ matrix · point ≤ most, and lower ≤ point ≤ upper. Each row of the matrix makes one *sum*."""

    matrix: Any  # A for x, and Aᵀ for y
    rows: np.ndarray  # of each entry of the matrix
    columns: np.ndarray
    values: Vector
    least: Vector
    most: Vector
    lower: Vector
    upper: Vector
    data: Vector  # the model's own two numbers for each sum, (2, sums): L and U, or c twice

    def by_row(self, per_entry: Vector) -> Vector:
        return np.bincount(self.rows, per_entry, len(self.least)).astype(float, copy=False)

    def terms(self, point: Vector) -> Vector:
        """The magnitude of each entry's term."""
        return np.abs(self.values * point[self.columns])

    @cached_property
    def largest_entries(self) -> Vector:
        """The largest magnitude in each row of the matrix, and 1 where there is none."""
        largest = np.zeros(len(self.least))
        np.maximum.at(largest, self.rows, with_plain_type(np.abs(self.values)))
        return np.where(largest > 0, largest, 1.0)

    @cached_property
    def sizes(self) -> Vector:
        """ρ for x, and κ for y: the largest entries, but at most 1."""
        return np.minimum(self.largest_entries, 1.0)

    @cached_property
    def levels(self) -> Vector:
        """How large the data ask the point to be: each |bᵢ| / ρᵢ, or each |cⱼ| / κⱼ, that is finite and not 0."""
        return magnitudes(self.data / self.sizes)

    @cached_property
    def bounds(self) -> Vector:
        """`lower` and `upper`, (2, entries of the point)."""
        return np.array([self.lower, self.upper])


def with_plain_type(numbers: Vector) -> Vector:
    """An array that has been through a pickle has a dtype object of its own, which slows NumPy's `at` thirtyfold."""
    return np.asarray(numbers, dtype=float).view(np.float64)


def magnitudes(numbers: Vector) -> Vector:
    """Of those that are finite and not 0."""
    return np.abs(numbers[np.isfinite(numbers) & (numbers != 0)])


def constraints_of(lp: LinearProgram, c: Vector) -> tuple[Constraints, Constraints]:
    """Those on x, and those on y for the cost `c` of the minimisation.

    yᵢ > 0 needs a finite Lᵢ, and yᵢ < 0 a finite Uᵢ. Likewise, a reduced cost cⱼ − (Aᵀy)ⱼ above 0 needs a finite lⱼ,
    and one below 0 a finite uⱼ.
    """
    A = lp.A
    rows, columns = np.repeat(np.arange(A.shape[0]), np.diff(A.indptr)), A.indices.astype(np.intp)
    on_x = Constraints(
        matrix=A,
        rows=rows,
        columns=columns,
        values=A.data,
        least=lp.row_lower,
        most=lp.row_upper,
        lower=lp.lower,
        upper=lp.upper,
        data=np.array([lp.row_lower, lp.row_upper]),
    )
    on_y = Constraints(
        matrix=A.T,
        rows=columns,
        columns=rows,
        values=A.data,
        least=np.where(np.isfinite(lp.lower), -np.inf, c),
        most=np.where(np.isfinite(lp.upper), np.inf, c),
        lower=np.where(np.isfinite(lp.row_upper), -np.inf, 0.0),
        upper=np.where(np.isfinite(lp.row_lower), np.inf, 0.0),
        data=np.array([c, c]),
    )
    return on_x, on_y
