"""The basis of an earlier answer, carried over to an LP whose rows and columns may have come or gone."""

import numpy as np

from ..errors import InputError
from ..problems.lp import LinearProgram
from ..problems.names import Names
from ..solvers.base import OptimalBasis, Result

_ENOUGH = 0.5  # of the rows, and of the columns, must be known. Simplex would have too much to do from less.


def refuse_unless_a_result(start: object) -> None:
    if start is not None and not isinstance(start, Result):
        raise InputError(f"start must be a result of optimize, not {type(start).__name__}")


def _places(earlier: tuple[str, ...], earlier_count: int, names: tuple[str, ...], count: int) -> np.ndarray:
    """Of each among the earlier ones, or −1. By position where there are no names, or all else is in a new period."""
    if earlier and names and earlier != names:
        place_of = dict(zip(earlier, range(earlier_count), strict=True))
        places = np.fromiter((place_of.get(name, -1) for name in names), int, count)
        if count != earlier_count or np.mean(places >= 0) >= _ENOUGH:
            return places
    return np.where(np.arange(count) < earlier_count, np.arange(count), -1)


def carried_over(start: Result | None, lp: LinearProgram, names: Names) -> OptimalBasis | None:
    """None if it has no basis, or too little in common. A new row is basic, and a new column is not."""
    if start is None or (basis := start.basis) is None:
        return None
    columns = _places(start.column_names, len(basis.columns), names.columns, len(lp.c))
    rows = _places(start.row_names, len(basis.rows), names.rows, len(lp.row_lower))
    if any(np.count_nonzero(places >= 0) < _ENOUGH * len(places) for places in (columns, rows)):
        return None
    return OptimalBasis(np.append(basis.columns, "lower")[columns], np.append(basis.rows, "basic")[rows])
