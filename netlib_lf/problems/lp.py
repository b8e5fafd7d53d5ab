"""The LP as its author wrote it."""

from dataclasses import dataclass
from typing import Literal, TypeAlias

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

Vector: TypeAlias = NDArray[np.float64]


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class LinearProgram:
    """Minimise or maximise cᵀx + constant over row_lower ≤ Ax ≤ row_upper, lower ≤ x ≤ upper.

    A is (m, n). A missing bound is ±inf. `c` and `constant` are in the model's own sense.
    """

    A: sparse.csr_array
    c: Vector
    row_lower: Vector
    row_upper: Vector
    lower: Vector
    upper: Vector
    constant: float = 0.0
    sense: Literal["min", "max"] = "min"
    name: str = ""
    row_names: tuple[str, ...] = ()
    column_names: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()

    @property
    def sign(self) -> float:
        """The factor that turns the objective into one to minimise."""
        return -1.0 if self.sense == "max" else 1.0

    def objective(self, x: Vector) -> float:
        """The objective at x, in the model's own sense, constant included."""
        return float(self.c @ x + self.constant)

    def __repr__(self) -> str:
        m, n = self.A.shape
        return f"<LinearProgram {self.name!r}: {self.sense}, {m} rows, {n} columns, {self.A.nnz} nonzeros>"
