"""The LP as its author wrote it."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any, Literal, Self, TypeAlias, TypeVar

import numpy as np
from scipy import sparse

from ..errors import InputError
from .arrays import (
    INFINITE_FROM,
    PLAINLY_INFINITE,
    Vector,
    bound_pairs,
    column_bounds,
    flattened,
    refuse_unmeetable,
    rows_and_sides,
)
from .exact_entries import as_objects, exact_cells, exact_entries
from .rounding import LongNumbers, Rounding

Part: TypeAlias = Literal["A", "c", "constant", "row_lower", "row_upper", "lower", "upper"]

RELAXED = "results are for the LP relaxation"  # ends the warning that an integer model gets


def is_relaxed(warnings: Iterable[str]) -> bool:
    return any(RELAXED in text for text in warnings)


def marked_if_relaxed(status: str, warnings: Iterable[str]) -> str:
    return f"{status} (LP relaxation)" if is_relaxed(warnings) else status


@dataclass(frozen=True, kw_only=True)
class Sum:
    """A number that a reader added up from several in the file, or that a program gave exactly.

    A reader places it by names, and a program's arrays by positions. It counts only while the LP still holds `rounded`.
    """

    part: Part
    row: str | int = ""
    column: str | int = ""
    rounded: float
    exact: Fraction


def sums_in_vector(part: Part, given: Any, doubles: Vector, first_row: int = 0) -> Iterator[Sum]:
    """The exact entries among those `given`, which have become `doubles`."""
    for k, exact in exact_entries(given, doubles).items():
        row = first_row + k if part in ("row_lower", "row_upper") else ""
        column = k if part in ("c", "lower", "upper") else ""
        yield Sum(part=part, row=row, column=column, rounded=float(doubles[k]), exact=exact)


def sums_in_matrix(given: Any, matrix: sparse.csr_array | None, first_row: int = 0) -> Iterator[Sum]:
    if matrix is not None and (cells := exact_cells(given, matrix)):
        doubles = matrix[tuple(np.array(list(cells)).T)].tolist()
        for ((i, j), exact), rounded in zip(cells.items(), doubles, strict=True):
            yield Sum(part="A", row=first_row + i, column=j, rounded=rounded, exact=exact)


def _one_above_the_other(parts: list[sparse.csr_array], columns: int) -> sparse.csr_array:
    if len(parts) > 1:
        return sparse.vstack(parts, format="csr")
    return parts[0] if parts else sparse.csr_array((0, columns))


def _sums_in_bounds(pairs: Any, lower: Vector, upper: Vector) -> Iterator[Sum]:
    if not isinstance(pairs, np.ndarray) or pairs.dtype.kind != "f":
        given = np.broadcast_to(as_objects(pairs).reshape(-1, 2), (len(lower), 2))
        yield from sums_in_vector("lower", given[:, 0], lower)
        yield from sums_in_vector("upper", given[:, 1], upper)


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
    long_numbers: LongNumbers | None = None  # of its file, for `rounding_of`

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
        """From the arguments of `scipy.optimize.linprog`, which are copied. The rows of A_ub come first.

        Solvers get doubles. A proof takes each Fraction, Decimal and int as it is given.
        """
        cost = flattened("c", c)
        if len(cost) == 0 or not np.isfinite(cost).all():
            raise InputError("c must hold at least one number, and no infinity")
        if sense not in ("min", "max"):
            raise InputError(f"sense must be 'min' or 'max', not {sense!r}")
        inequalities, at_most = rows_and_sides("ub", A_ub, b_ub, len(cost))
        equalities, exactly = rows_and_sides("eq", A_eq, b_eq, len(cost))
        row_lower, row_upper = np.append(np.full(len(at_most), -np.inf), exactly), np.append(at_most, exactly)
        pairs = bound_pairs(bounds)
        lower, upper = column_bounds(pairs, len(cost))
        refuse_unmeetable("b_ub and b_eq", row_lower, row_upper)
        refuse_unmeetable("bounds", lower, upper)
        lp = cls(
            A=_one_above_the_other([part for part in (inequalities, equalities) if part is not None], len(cost)),
            c=cost,
            row_lower=row_lower,
            row_upper=row_upper,
            lower=lower,
            upper=upper,
            sense=sense,
            name=str(name),
            sums=(
                *sums_in_vector("c", c, cost),
                *sums_in_matrix(A_ub, inequalities),
                *sums_in_vector("row_upper", b_ub, at_most),
                *sums_in_matrix(A_eq, equalities, len(at_most)),
                *sums_in_vector("row_lower", b_eq, exactly, len(at_most)),
                *sums_in_vector("row_upper", b_eq, exactly, len(at_most)),
                *_sums_in_bounds(pairs, lower, upper),
            ),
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


def part_of(lp: LinearProgram, rows: np.ndarray, columns: np.ndarray) -> LinearProgram:
    """These rows and columns, in this order, as doubles."""
    return replace(
        lp,
        A=lp.A[rows][:, columns].sorted_indices(),
        c=lp.c[columns],
        lower=lp.lower[columns],
        upper=lp.upper[columns],
        row_lower=lp.row_lower[rows],
        row_upper=lp.row_upper[rows],
        row_names=tuple(lp.row_names[i] for i in rows) if lp.row_names else (),
        column_names=tuple(lp.column_names[j] for j in columns) if lp.column_names else (),
        sums=(),
    )


def rounding_of(lp: LinearProgram) -> Rounding | None:
    """None unless the LP is from a file with numbers that say more than their doubles do."""
    return None if lp.long_numbers is None else lp.long_numbers.rounding()


_Lp = TypeVar("_Lp", bound=LinearProgram)


def with_infinities(lp: _Lp) -> _Lp:
    """The LP with each limit of 1e20 or more made infinite, as it is when a file is read."""
    limits: dict[str, Any] = {name: getattr(lp, name) for name in ("row_lower", "row_upper", "lower", "upper")}
    sizes, warnings = np.abs(np.concatenate(list(limits.values()))), lp.warnings
    if not np.any((sizes >= INFINITE_FROM) & (sizes < np.inf)):
        return lp
    if len(doubtful := sizes[(sizes >= INFINITE_FROM) & (sizes < PLAINLY_INFINITE)]):
        warnings = (*warnings, f"{doubtful[0]:g} is read as infinite, as is any limit of 1e20 or more")
    for name, limit in limits.items():
        limits[name] = np.where(np.abs(limit) < INFINITE_FROM, limit, np.copysign(np.inf, limit))
    return replace(lp, warnings=warnings, **limits)
