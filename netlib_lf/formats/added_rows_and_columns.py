"""Two things that programs read differently, or not at all, are written in a longer way that all of them read.

The objective's constant becomes the cost of a column fixed at 1, and a range becomes two rows. A comment marks each,
so that our readers can restore the model. They do so only where that cannot change its meaning.
"""

import re
from collections.abc import Iterable
from dataclasses import replace

import numpy as np
from scipy import sparse

from ..problems.lp import LinearProgram

_CONSTANT = "netlib-lf: the constant is the cost of"
_RANGE = "netlib-lf: one range:"


def _unused(name: str, taken: set[str]) -> str:
    while name in taken:
        name += "_"
    taken.add(name)
    return name


def spelt_out(lp: LinearProgram, split: np.ndarray) -> tuple[LinearProgram, list[str]]:
    """`lp` has all its names. `split` masks the rows to write twice. Returns the longer LP, and the comments."""
    marks = []
    if len(rows := np.flatnonzero(split)):
        taken = set(lp.row_names)
        seconds = [_unused(f"{lp.row_names[i][:200]}_upper", taken) for i in rows]
        marks += [f"{_RANGE} {lp.row_names[i]} {second}" for i, second in zip(rows, seconds, strict=True)]
        lp = replace(
            lp,
            A=sparse.vstack([lp.A, lp.A[rows]], format="csr"),
            row_lower=np.append(lp.row_lower, np.full(len(rows), -np.inf)),
            row_upper=np.append(np.where(split, np.inf, lp.row_upper), lp.row_upper[rows]),
            row_names=(*lp.row_names, *seconds),
        )
    if lp.constant != 0:
        name = _unused("Constant", set(lp.column_names))
        marks.append(f"{_CONSTANT} {name}")
        lp = replace(
            lp,
            A=sparse.hstack([lp.A, sparse.csr_array((lp.A.shape[0], 1))], format="csr"),
            c=np.append(lp.c, lp.constant),
            constant=0.0,
            lower=np.append(lp.lower, 1.0),
            upper=np.append(lp.upper, 1.0),
            column_names=(*lp.column_names, name),
        )
    return lp, marks


def _with_constant(lp: LinearProgram, name: str) -> LinearProgram:
    if name not in lp.column_names or len(lp.c) == 1:
        return lp
    j = lp.column_names.index(name)
    if not lp.lower[j] == lp.upper[j] == 1 or j in lp.A.indices:
        return lp
    kept = np.arange(len(lp.c)) != j
    return replace(
        lp,
        A=lp.A[:, kept],
        c=lp.c[kept],
        constant=lp.constant + float(lp.c[j]),
        lower=lp.lower[kept],
        upper=lp.upper[kept],
        column_names=lp.column_names[:j] + lp.column_names[j + 1 :],
    )


def _are_alike(A: sparse.csr_array, first: int, second: int) -> bool:
    one, other = (slice(A.indptr[i], A.indptr[i + 1]) for i in (first, second))
    return np.array_equal(A.indices[one], A.indices[other]) and np.array_equal(A.data[one], A.data[other])


def _with_ranges(lp: LinearProgram, pairs: list[tuple[str, str]]) -> LinearProgram:
    places = {name: i for i, name in enumerate(lp.row_names)}
    upper, kept = lp.row_upper.copy(), np.ones(len(lp.row_names), dtype=bool)
    for names in pairs:
        first, second = places.pop(names[0], None), places.pop(names[1], None)
        if first is None or second is None:
            continue
        if upper[first] == np.inf and lp.row_lower[second] == -np.inf and _are_alike(lp.A, first, second):
            upper[first], kept[second] = upper[second], False
    row_names = tuple(name for name, is_kept in zip(lp.row_names, kept, strict=True) if is_kept)
    return replace(lp, A=lp.A[kept], row_lower=lp.row_lower[kept], row_upper=upper[kept], row_names=row_names)


def restored(lp: LinearProgram, comments: Iterable[str]) -> LinearProgram:
    """The LP that `spelt_out` was given. Not if a long number has been written into these lines since."""
    constants, pairs = [], []
    for text in comments:
        if found := re.search(rf"{_CONSTANT} (\S+)", text):
            constants.append(found[1])
        elif found := re.search(rf"{_RANGE} (\S+) (\S+)", text):
            pairs.append((found[1], found[2]))
    rows = {name for pair in pairs for name in pair}
    if (rows or constants) and lp.long_numbers and lp.long_numbers.has_rounded(rows, constants):
        return lp
    for name in constants:
        lp = _with_constant(lp, name)
    return _with_ranges(lp, pairs) if pairs else lp
