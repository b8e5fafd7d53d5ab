"""Arrays and LPs that come from a program, not from our readers."""

from dataclasses import replace
from typing import Any

import numpy as np
from scipy import sparse

from ..errors import InputError, finite
from .lp import LinearProgram, Vector


def as_vector(name: str, value: Any, length: int, each: str) -> Vector:
    """`value` as floats, of which there must be `length`: one for `each`."""
    try:
        if np.iscomplexobj(value):
            raise TypeError("it is complex")
        vector = np.asarray(value, dtype=float)
    except (TypeError, ValueError) as error:
        raise InputError(f"{name} must hold real numbers: {error}") from None
    if vector.shape != (length,):
        raise InputError(f"{name} has shape {vector.shape}, but needs one entry for each {each} ({length})")
    return vector


def _bounds(names: tuple[str, str], lp: LinearProgram, length: int, each: str) -> tuple[Vector, Vector]:
    lower, upper = (as_vector(name, getattr(lp, name), length, each) for name in names)
    if not np.all(lower < np.inf) or not np.all(upper > -np.inf):
        raise InputError(f"{names[0]} and {names[1]} must hold no NaN, and infinity only on its own side")
    return lower, upper


def validated(lp: LinearProgram) -> LinearProgram:
    """The same LP in the types that the package works with, or an InputError that says what is wrong with it."""
    try:
        if np.iscomplexobj(lp.A):
            raise TypeError("it is complex")
        A = sparse.csr_array(lp.A, dtype=float, copy=True)
    except (TypeError, ValueError) as error:
        raise InputError(f"A must be a matrix of real numbers: {error}") from None
    if A.ndim != 2 or A.shape[1] == 0:
        raise InputError(f"A must be a matrix with at least one column, but has shape {A.shape}")
    A.sum_duplicates()
    A.eliminate_zeros()
    m, n = A.shape
    c = as_vector("c", lp.c, n, "column")
    if not np.isfinite(A.data).all() or not np.isfinite(c).all():
        raise InputError("A and c must hold no NaN or infinity")
    if lp.sense not in ("min", "max"):
        raise InputError(f"sense must be 'min' or 'max', not {lp.sense!r}")
    for what, names, count in (("row_names", lp.row_names, m), ("column_names", lp.column_names, n)):
        if len(names) not in (0, count):
            raise InputError(f"{what} has {len(names)} entries, but needs {count} or none")
    row_lower, row_upper = _bounds(("row_lower", "row_upper"), lp, m, "row")
    lower, upper = _bounds(("lower", "upper"), lp, n, "column")
    return replace(
        lp,
        A=A,
        c=c,
        row_lower=row_lower,
        row_upper=row_upper,
        lower=lower,
        upper=upper,
        constant=finite("constant", lp.constant),
        row_names=tuple(map(str, lp.row_names)),
        column_names=tuple(map(str, lp.column_names)),
    )
