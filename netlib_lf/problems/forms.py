"""LP → standard form → feasibility form."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
from scipy import sparse

from ..errors import InputError, finite
from .lp import LinearProgram, Vector
from .validation import validated


@dataclass(frozen=True, eq=False)
class StandardForm:
    """Minimise cᵀx over Ax = b, lower ≤ x ≤ upper. The LP's own `columns` come first, then the slacks."""

    A: sparse.csr_array
    b: Vector
    c: Vector
    lower: Vector
    upper: Vector
    columns: int

    def with_slacks(self, x: Vector) -> Vector:
        """Extend a point of the LP by the slacks, within their bounds, that suit it best."""
        full = np.zeros(len(self.c))
        full[: self.columns] = x
        own = slice(self.columns, None)
        wanted = ((self.b - self.A @ full) @ self.A)[own]  # a slack's column is ± a unit vector
        full[own] = np.clip(wanted, self.lower[own], self.upper[own])
        return full


def minimisation(lp: LinearProgram) -> LinearProgram:
    """The LP itself, or the negation of a maximisation."""
    return lp if lp.sense == "min" else replace(lp, c=-lp.c, constant=-lp.constant, sense="min")


def to_standard(lp: LinearProgram) -> StandardForm:
    """Give each inequality or ranged row one slack column, and negate a maximisation."""
    m, n = lp.A.shape
    has_upper, has_lower = np.isfinite(lp.row_upper), np.isfinite(lp.row_lower)
    rows = np.flatnonzero(lp.row_lower != lp.row_upper)
    signs = np.where(has_upper[rows], 1.0, -1.0)
    slacks = sparse.csr_array((signs, (rows, np.arange(len(rows)))), shape=(m, len(rows)))
    return StandardForm(
        A=sparse.hstack([lp.A, slacks], format="csr"),
        b=np.where(has_upper, lp.row_upper, np.where(has_lower, lp.row_lower, 0.0)),
        c=np.concatenate([lp.sign * lp.c, np.zeros(len(rows))]),
        lower=np.concatenate([lp.lower, np.where((has_upper | has_lower)[rows], 0.0, -np.inf)]),
        upper=np.concatenate([lp.upper, (lp.row_upper - lp.row_lower)[rows]]),
        columns=n,
    )


def feasibility_shape(lp: LinearProgram) -> tuple[int, int]:
    """The shape of Ā, without building it."""
    m, n = lp.A.shape
    n += int(np.count_nonzero(lp.row_lower != lp.row_upper))
    return 2 * m + 2 * n + 1, n


@dataclass(eq=False)
class Problem:
    """Find x with Ax ≤ b: the feasibility form of an LP, or a system in its own right.

    `optimum` is the LP's, in its own sense and with its constant. It is 0 for a plain system, and None under
    the rules that withhold it.
    """

    A: Any  # a dense array or a csr_array
    b: Vector
    optimum: float | None = 0.0
    origin: LinearProgram | None = None
    solution: Vector | None = None  # a feasible point, where the system was built around one
    writer: Callable[[LinearProgram], Path] | None = field(default=None, init=False, repr=False)  # set for a run
    has_start: bool = field(default=False, init=False, repr=False)  # whether the request will have one
    withheld: set[str] = field(default_factory=set, init=False, repr=False)  # what was read, but lacks the optimum

    @cached_property
    def lp(self) -> LinearProgram:
        """The LP that this form came from. For a plain system: minimise 0 over Ax ≤ b."""
        if self.origin is not None:
            return self.origin
        m, n = self.A.shape
        return LinearProgram(
            A=sparse.csr_array(self.A),
            c=np.zeros(n),
            row_lower=np.full(m, -np.inf),
            row_upper=self.b,
            lower=np.full(n, -np.inf),
            upper=np.full(n, np.inf),
        )

    @cached_property
    def path(self) -> Path:
        """An MPS file of `lp`, written when first asked for and removed after the run. Ask in the untimed `build`."""
        if self.writer is None:
            raise InputError("problem.path exists only during a run; elsewhere, use write_mps(problem.lp, path)")
        return self.writer(self.lp)

    @cached_property
    def standard(self) -> StandardForm:
        return to_standard(self.lp)

    @cached_property
    def row_norms(self) -> Vector:
        return row_norms(self.A)


def row_norms(A: Any) -> Vector:
    """Euclidean lengths of the rows of a dense or CSR matrix, with no copy of a dense one."""
    if not sparse.issparse(A):
        return np.sqrt(np.einsum("ij,ij->i", A, A))
    squares = np.zeros(A.shape[0])
    filled = np.flatnonzero(np.diff(A.indptr))
    squares[filled] = np.add.reduceat(A.data * A.data, A.indptr[filled])
    return np.sqrt(squares)


def to_feasibility(lp: LinearProgram, optimum: float) -> Problem:
    """Return Ā = [A; −A; I; −I; cᵀ] and b̄ = [b; −b; u; −l; p*] of the standard form, as `.A` and `.b`.

    `optimum` is in the LP's own sense, constant included. Every row is present: a missing bound is b̄ = inf.
    """
    if not isinstance(lp, LinearProgram):
        raise InputError(f"to_feasibility takes a LinearProgram, such as read_mps gives, not {type(lp).__name__}")
    problem = feasibility_form(validated(lp), finite("optimum", optimum))
    problem.origin = lp
    return problem


def feasibility_form(lp: LinearProgram, optimum: float) -> Problem:
    """`to_feasibility`, for an LP that a reader made or that is validated."""
    form = to_standard(lp)
    problem = Problem(_stacked(form), _right_side(form, lp.sign * (optimum - lp.constant)), optimum, lp)
    problem.standard = form
    return problem


def _stacked(form: StandardForm) -> sparse.csr_array:
    identity = sparse.eye_array(len(form.c), format="csr")
    cost = sparse.csr_array(form.c[None, :])
    return sparse.vstack([form.A, -form.A, identity, -identity, cost], format="csr")


def _right_side(form: StandardForm, least_cost: float) -> Vector:
    return np.concatenate([form.b, -form.b, form.upper, -form.lower, [least_cost]])


class WithoutOptimum(Problem):
    """An LP whose optimum nobody is told. Ā and b̄ are built only if asked for, and the last entry of b̄ is inf."""

    def __init__(self, lp: LinearProgram) -> None:
        self.origin, self.withheld = lp, set()

    @property
    def optimum(self) -> None:  # type: ignore[override]
        self.withheld.add("problem.optimum")

    @cached_property
    def A(self) -> sparse.csr_array:
        return _stacked(self.standard)

    @cached_property
    def b(self) -> Vector:  # type: ignore[override]
        self.withheld.add("problem.b")
        return _right_side(self.standard, np.inf)
