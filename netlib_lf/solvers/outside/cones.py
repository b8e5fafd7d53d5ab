"""An LP as Ax + s = b with s in a cone, which is how Clarabel and SCS take it."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from ...problems.lp import LinearProgram, Vector
from ..base import Result, Status


@dataclass(frozen=True, kw_only=True)
class ConicForm:
    """The entries of s are: `zeros` that are 0, then `nonnegatives`, then those of the box, if there is one."""

    A: sparse.csc_matrix
    b: Vector
    c: Vector
    zeros: int
    nonnegatives: int
    box_lower: Vector  # the box cone is (t, s) with t·lower ≤ s ≤ t·upper, and its first row fixes t at 1
    box_upper: Vector
    to_duals: sparse.csr_array  # from the cone's multipliers to the LP's y

    def answer(self, status: Status, x: Vector, multipliers: Vector) -> Result:
        """These solvers return a ray in the place of x, or of the multipliers."""
        if status == Status.UNBOUNDED:
            return Result(None, status, ray=x)
        return Result(None if status == Status.INFEASIBLE else x, status, y=self.to_duals @ multipliers)


def conic_form(lp: LinearProgram, with_box: bool) -> ConicForm:
    """Rows and columns are treated alike. Without the box, one that has two bounds takes two entries of s."""
    m, n = lp.A.shape
    lower, upper = np.append(lp.row_lower, lp.lower), np.append(lp.row_upper, lp.upper)
    equal = lower == upper
    boxed = with_box & np.isfinite(lower) & np.isfinite(upper) & (lower < upper)
    above, below = ~equal & ~boxed & np.isfinite(upper), ~equal & ~boxed & np.isfinite(lower)
    unit, empty_row = sparse.eye_array(m + n, format="csr"), sparse.csr_array((1, m + n))
    blocks, sides = [unit[equal], unit[above], -unit[below]], [upper[equal], upper[above], -lower[below]]
    nonnegatives = int(above.sum() + below.sum())
    if boxed.any():
        blocks += [empty_row, -unit[boxed]]
        sides += [np.ones(1), np.zeros(boxed.sum())]
    elif not equal.any() and not nonnegatives:  # SCS needs a row, so it gets 0 ≤ 1
        blocks, sides, nonnegatives = [empty_row], [np.ones(1)], 1
    picks = sparse.vstack(blocks, format="csr")
    A = sparse.csc_matrix(picks @ sparse.vstack([lp.A, sparse.eye_array(n)], format="csr"))
    A.sort_indices()
    return ConicForm(
        A=A,
        b=np.concatenate(sides),
        c=lp.c,
        zeros=int(equal.sum()),
        nonnegatives=nonnegatives,
        box_lower=lower[boxed],
        box_upper=upper[boxed],
        to_duals=sparse.csr_array(-picks[:, :m].T),
    )
