"""Whether an answer that passes is feasible to rounding, as a true vertex is, or only to the tolerance.

A violation within the tolerance can still move the optimum by far, or hide that there is none. Only a proof can tell.
"""

import numpy as np

from ..problems.lp import LinearProgram, Vector
from .duality import sides_of
from .losses import smallest_number
from .rounding import rounding_share
from .sides import Side

_ROUNDINGS = 10.0  # a sum also feels the rounding of the others
_SHARP = 1e-9  # of a sum's terms, or of the model's unit: what a solve with a fair basis may leave
_VISIBLE = 1e-6  # no miss is excused that exceeds this share of the unit; nor noise, of the model's smallest number


def _is_inexact(side: Side) -> bool:
    constraints = side.constraints
    terms, smallest = constraints.by_row(constraints.terms(side.point)), smallest_number(side)
    by_solving = np.minimum(_SHARP * terms, _VISIBLE * side.unit * constraints.sizes)
    noise = min(_SHARP * side.unit, _VISIBLE * smallest) * constraints.sizes
    return bool(np.any(np.abs(side.violations) > _ROUNDINGS * rounding_share(constraints) * terms + by_solving + noise))


def is_inexact(lp: LinearProgram, x: Vector, y: Vector | None) -> bool:
    return any(side is not None and _is_inexact(side) for side in sides_of(lp, x, y))
