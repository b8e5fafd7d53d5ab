"""The LP as its author wrote it."""

from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any, Literal, Self, TypeVar

import numpy as np
from scipy import sparse

from ..errors import InputError
from .arrays import INFINITE_FROM, PLAINLY_INFINITE, Vector, column_bounds, flattened, refuse_unmeetable, rows_and_sides


@dataclass(frozen=True, kw_only=True)
class Sum:
    """A number that a reader added up from several in the file. It counts only while the LP still holds `rounded`."""

    part: Literal["A", "c", "constant", "row_lower", "row_upper"]
    row: str = ""
    column: str = ""
    rounded: float
    exact: Fraction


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
    sums: tuple[Sum, ...] = ()  # for exact proofs, in which 0.1 + 0.2 is 0.3

    @classmethod
    def from_arrays(
        cls,
        c: Any,
        A_ub: Any = None,
        b_ub: Any = None,
        A_eq: Any = None,
        b_eq: Any = None,
        bounds: Any = (0, None),
        *,
        sense: Literal["min", "max"] = "min",
        name: str = "",
    ) -> Self:
        """From the arguments of `scipy.optimize.linprog`, which are copied. The rows of A_ub come first."""
        cost = flattened("c", c)
        if len(cost) == 0 or not np.isfinite(cost).all():
            raise InputError("c must hold at least one number, and no infinity")
        if sense not in ("min", "max"):
            raise InputError(f"sense must be 'min' or 'max', not {sense!r}")
        inequalities, at_most = rows_and_sides("ub", A_ub, b_ub, len(cost))
        equalities, exactly = rows_and_sides("eq", A_eq, b_eq, len(cost))
        row_lower, row_upper = np.append(np.full(len(at_most), -np.inf), exactly), np.append(at_most, exactly)
        lower, upper = column_bounds(bounds, len(cost))
        refuse_unmeetable("b_ub and b_eq", row_lower, row_upper)
        refuse_unmeetable("bounds", lower, upper)
        lp = cls(
            A=sparse.vstack([inequalities, equalities], format="csr"),
            c=cost,
            row_lower=row_lower,
            row_upper=row_upper,
            lower=lower,
            upper=upper,
            sense=sense,
            name=str(name),
        )
        return with_infinities(lp)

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


_Lp = TypeVar("_Lp", bound=LinearProgram)


def with_infinities(lp: _Lp) -> _Lp:
    """The LP with each limit of 1e20 or more made infinite, as it is when a file is read."""
    limits: dict[str, Any] = {name: getattr(lp, name) for name in ("row_lower", "row_upper", "lower", "upper")}
    sizes, warnings = np.abs(np.concatenate(list(limits.values()))), lp.warnings
    if len(doubtful := sizes[(sizes >= INFINITE_FROM) & (sizes < PLAINLY_INFINITE)]):
        warnings = (*warnings, f"{doubtful[0]:g} is read as infinite, as is any limit of 1e20 or more")
    for name, limit in limits.items():
        limits[name] = np.where(np.abs(limit) < INFINITE_FROM, limit, np.copysign(np.inf, limit))
    return replace(lp, warnings=warnings, **limits)
