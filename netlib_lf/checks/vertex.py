"""Whether x is a vertex, from x alone: the rows that are tight must fix the columns that are off their bounds."""

from itertools import pairwise

import numpy as np
from scipy import sparse

from ..problems.lp import LinearProgram, Vector

_ON_A_BOUND = 1e-12  # a share of 1 + |x|
_TIGHT = 1e-8  # a share of a row's largest entry plus its terms
_DIAGONAL = 1e-7  # beside entries of at most 1
_NEXT_TO_NOTHING = 1e-40  # SuperLU is not safe on a matrix whose very pattern is singular
_RESIDUAL, _REFINEMENTS = 1e-4, 20


def _distances(values: Vector, lower: Vector, upper: Vector) -> Vector:
    """To the nearer bound, from either side."""
    return np.minimum(np.abs(values - lower), np.abs(upper - values))


def _is_on_a_bound(lp: LinearProgram, x: Vector) -> np.ndarray:
    """A free column at 0 counts, as it does for simplex: the LP may have no vertex otherwise."""
    is_free = np.isinf(lp.lower) & np.isinf(lp.upper)
    distance = np.where(is_free, np.abs(x), _distances(x, lp.lower, lp.upper))
    return distance <= _ON_A_BOUND * (1 + np.abs(x))


def _largest_entries(matrix: sparse.csr_array) -> Vector:
    """Of each row, and 1 where it has none."""
    largest = abs(matrix).max(axis=1).toarray().ravel()
    return np.where(largest > 0, largest, 1.0)


def _is_tight(lp: LinearProgram, x: Vector) -> np.ndarray:
    slacks = _distances(lp.A @ x, lp.row_lower, lp.row_upper)
    return slacks <= _TIGHT * (_largest_entries(lp.A) + abs(lp.A) @ np.abs(x))


def _lines(matrix: sparse.csr_array) -> list[list[int]]:
    indices = matrix.indices.tolist()
    return [indices[begin:end] for begin, end in pairwise(matrix.indptr.tolist())]


def _without_singletons(matrix: sparse.csr_array) -> sparse.csr_array:
    """A row or a column with one entry adds 1 to the rank, and goes with the line that crosses it there."""
    rows, columns = matrix.shape
    neighbours = _lines(sparse.block_array([[None, matrix], [matrix.T, None]], format="csr"))  # rows, then columns
    counts, is_left = [len(line) for line in neighbours], [True] * (rows + columns)
    singletons = [line for line, count in enumerate(counts) if count == 1]
    for line in singletons:  # which grows
        if is_left[line] and counts[line] == 1:
            crossing = next(other for other in neighbours[line] if is_left[other])
            is_left[line] = is_left[crossing] = False
            for other in neighbours[crossing]:
                counts[other] -= 1
                if counts[other] == 1:
                    singletons.append(other)
    return matrix[np.flatnonzero(is_left[:rows])][:, np.flatnonzero(is_left[rows:])]


def _reaches_any_sums(matrix: sparse.csr_array, is_pivoting: bool) -> bool:
    """Whether it finds an r with matrixᵀ·r = g, for a random g. There is none if the columns are dependent."""
    from scipy.sparse.linalg import splu  # slow to load, and most answers do not get this far

    rows, columns = matrix.shape
    corner = -(_NEXT_TO_NOTHING if is_pivoting else _DIAGONAL) * sparse.eye_array(columns)
    system = sparse.block_array([[_DIAGONAL * sparse.eye_array(rows), matrix], [matrix.T, corner]], format="csc")
    g = np.random.default_rng(0).normal(size=columns)
    try:
        factor = splu(system) if is_pivoting else splu(system, "MMD_AT_PLUS_A", diag_pivot_thresh=0.0)
    except RuntimeError:  # it is exactly singular
        return False
    r = np.zeros(rows)
    for _ in range(_REFINEMENTS):
        r += factor.solve(np.append(np.zeros(rows), g - matrix.T @ r))[:rows]
        if np.abs(matrix.T @ r - g).max() < _RESIDUAL:
            return True
    return False


def _has_independent_columns(matrix: sparse.csr_array) -> bool:
    """A factor with pivoting can take a hundred times as long, so it is kept for matrices that are nearly singular."""
    if np.count_nonzero(np.diff(matrix.indptr)) < matrix.shape[1]:  # SciPy's structural rank says more, but can hang
        return False
    matrix = sparse.diags_array(1 / _largest_entries(matrix)) @ matrix
    matrix = matrix @ sparse.diags_array(1 / _largest_entries(matrix.T.tocsr()))
    return _reaches_any_sums(matrix, is_pivoting=False) or _reaches_any_sums(matrix, is_pivoting=True)


@np.errstate(all="ignore")
def is_vertex(lp: LinearProgram, x: Vector) -> bool:
    """Of a finite point, clipped to its bounds as the rules take it. Whether it is feasible is for them to say."""
    x = np.clip(x, lp.lower, lp.upper)
    loose = np.flatnonzero(~_is_on_a_bound(lp, x))
    if len(loose) == 0:
        return True
    if len(loose) > len(lp.row_lower):
        return False
    tight = np.flatnonzero(_is_tight(lp, x))
    if len(loose) > len(tight):
        return False
    matrix = lp.A[tight][:, loose]
    matrix.eliminate_zeros()
    rest = _without_singletons(matrix)
    return rest.shape[1] == 0 or _has_independent_columns(rest)
