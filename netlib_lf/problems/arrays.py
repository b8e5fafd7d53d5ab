"""Arrays that come from a program, in the types that the package works with."""

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from ..errors import InputError
from .exact_entries import as_objects
from .sparse_structure import hint_at_extra_column, refuse_malformed

Vector: TypeAlias = NDArray[np.float64]

INFINITE_FROM = 1e20  # a bound or right-hand side of this size stands for infinity, as it does in HiGHS and linprog
PLAINLY_INFINITE = 1e30  # and from here on, that needs no warning


def _as_floats(name: str, value: Any) -> Vector:
    try:
        if np.iscomplexobj(value):
            raise TypeError("it is complex")
        return np.asarray(value, dtype=float)
    except (TypeError, ValueError, OverflowError) as error:
        raise InputError(f"{name} must hold real numbers: {error}") from None


def as_vector(name: str, value: Any, length: int, each: str) -> Vector:
    """`value` as floats, of which there must be `length`: one for `each`."""
    vector = _as_floats(name, value)
    if vector.shape != (length,):
        raise InputError(f"{name} has shape {vector.shape}, but needs one entry for each {each} ({length})")
    return vector


def flattened(name: str, value: Any) -> Vector:
    """A copy of a number, or of a row or column of numbers."""
    vector = np.atleast_1d(_as_floats(name, value).squeeze()).copy()
    if vector.ndim != 1:
        raise InputError(f"{name} must be a vector, but has shape {vector.shape}")
    if np.isnan(vector).any():
        raise InputError(f"{name} must hold no NaN or None")
    return vector


def _compressed(dense: Vector) -> sparse.csr_array:
    """SciPy's own way, through COO, takes as long as solving a tiny LP."""
    rows, columns = dense.nonzero()
    index = np.int32 if dense.size < 2**31 else np.int64
    starts = np.searchsorted(rows, np.arange(len(dense) + 1)).astype(index)
    return sparse.csr_array((dense[rows, columns], columns.astype(index), starts), shape=dense.shape)


def as_matrix(name: str, value: Any) -> sparse.csr_array:
    """A copy of a dense or sparse matrix, with no repeated or zero entries."""
    if not sparse.issparse(value):
        value = _as_floats(name, value)
    elif np.iscomplexobj(value):
        raise InputError(f"{name} must hold real numbers: it is complex")
    else:
        refuse_malformed(name, value)
    if value.ndim != 2 or value.shape[1] == 0:
        raise InputError(f"{name} must be a matrix with at least one column, but has shape {value.shape}")
    if sparse.issparse(value):
        matrix = sparse.csr_array(value, dtype=float, copy=True)
        matrix.sum_duplicates()
        matrix.eliminate_zeros()
    else:
        matrix = _compressed(value)
    if not np.isfinite(matrix.data).all():
        raise InputError(f"{name} must hold no NaN or infinity")
    return matrix


def _is_absent(value: Any) -> bool:
    """None, or empty: [], [[]], or an array with no entries."""
    if isinstance(value, list | tuple):
        return all(isinstance(row, list | tuple) and not row for row in value)
    return value is None or 0 in getattr(value, "shape", ())


def rows_and_sides(suffix: str, A: Any, b: Any, columns: int) -> tuple[sparse.csr_array | None, Vector]:
    """linprog's A_ub and b_ub, or A_eq and b_eq. The matrix is None if they are left out."""
    if _is_absent(A) and _is_absent(b):
        return None, np.zeros(0)
    if A is None or b is None:
        raise InputError(f"give both A_{suffix} and b_{suffix}, or neither")
    matrix = as_matrix(f"A_{suffix}", A)
    if matrix.shape[1] != columns:
        hint = hint_at_extra_column(matrix, columns)
        raise InputError(f"A_{suffix} has {matrix.shape[1]} columns, but c has {columns} entries{hint}")
    return matrix, as_vector(f"b_{suffix}", flattened(f"b_{suffix}", b), matrix.shape[0], f"row of A_{suffix}")


def bound_pairs(bounds: Any) -> Any:
    """linprog's `bounds` as pairs, with their numbers in the types that they have."""
    if hasattr(bounds, "lb") and hasattr(bounds, "ub"):  # scipy.optimize.Bounds
        return np.column_stack(np.broadcast_arrays(as_objects(bounds.lb), as_objects(bounds.ub)))
    return (0, None) if _is_absent(bounds) else bounds


def column_bounds(given: Any, columns: int) -> tuple[Vector, Vector]:
    """From one pair for all columns or one for each, with None or NaN for no bound."""
    pairs = _as_floats("bounds", given)
    if pairs.shape not in ((2,), (1, 2), (2, 1), (columns, 2)):
        raise InputError(f"bounds must be one (lower, upper) pair or {columns} of them, but has shape {pairs.shape}")
    lower, upper = np.broadcast_to(pairs.reshape(-1, 2), (columns, 2)).T
    return np.where(np.isnan(lower), -np.inf, lower), np.where(np.isnan(upper), np.inf, upper)


def refuse_unmeetable(what: str, lower: Vector, upper: Vector) -> None:
    if not np.all(lower < INFINITE_FROM) or not np.all(upper > -INFINITE_FROM):
        raise InputError(f"{what} must hold no NaN, and infinity (1e20 or more) only on its own side")
