"""What each tool's file provides."""

from abc import ABC, abstractmethod
from dataclasses import dataclass, replace

import numpy as np
from scipy import sparse

from ..checks.status import Status
from ..errors import InputError
from ..problems.lp import LinearProgram, Vector
from ..problems.names import Names

BY_THE_TOOL = "your tool's own solve can do it, with HiGHS"
IF_QUADRATIC = f"if only its objective is quadratic, and convex, {BY_THE_TOOL}"


@dataclass(frozen=True, kw_only=True)
class CheckedOptimum:
    """An answer that has passed the check. Each dual and reduced cost is the objective's slope in its limit."""

    x: Vector
    y: Vector
    reduced_costs: Vector
    objective: float
    seconds: float
    iterations: int | None


class Translation(ABC):
    """A model as an LP. Raises InputError if it is none, even with its integers relaxed."""

    lp: LinearProgram  # without names, which can take longer to make than the matrix
    is_integer: np.ndarray  # by column

    @abstractmethod
    def names(self) -> Names: ...

    @abstractmethod
    def write_optimum(self, optimum: CheckedOptimum) -> None: ...

    @abstractmethod
    def write_no_optimum(self, status: Status) -> None:
        """Also clears an earlier answer, which could be taken for this one."""

    def solvable(self) -> LinearProgram:
        """Where every variable is fixed, a column that is fixed at 0 stands in for them, as solvers need one."""
        lp, zero = self.lp, np.zeros(1)
        return lp if len(lp.c) else replace(lp, A=sparse.csr_array((lp.A.shape[0], 1)), c=zero, lower=zero, upper=zero)

    def solvable_names(self) -> Names:
        names = self.names()
        return Names(names.rows, names.columns or ("nothing",))

    def remarks(self) -> list[str]:
        """For whoever sees the LP's own numbers, and not only what is written back."""
        return []

    def refuse_missing_numbers(self) -> None:
        """Such as a gap in a table of data leaves."""
        lp = self.lp
        if lp.A.shape == (0, 0) and lp.constant == 0:
            raise InputError("the model has no variable to solve for")
        for j in np.flatnonzero(np.isnan(lp.lower) | np.isnan(lp.upper) | ~np.isfinite(lp.c)):
            raise InputError(f"{self.names().columns[j]} has NaN for a bound, or a cost that is not finite")
        for i in np.flatnonzero(np.isnan(lp.row_lower) | np.isnan(lp.row_upper) | np.isnan(lp.A @ np.zeros(len(lp.c)))):
            raise InputError(f"{self.names().rows[i]} has NaN for a limit, or a coefficient that is not finite")

    def integers_in_words(self) -> str:
        """Empty if there are none. One that is fixed at a whole number does not count."""
        is_settled = (self.lp.lower == self.lp.upper) & (self.lp.lower == np.round(self.lp.lower))
        if len(columns := np.flatnonzero(self.is_integer & ~is_settled)) == 0:
            return ""
        first = self.names().columns[columns[0]]
        return f"{first} is an integer variable" + (f", as are {len(columns) - 1:,} more" if len(columns) > 1 else "")


def not_an_lp(cause: str) -> InputError:
    return InputError(f"the model is not an LP: {cause}")


def limits_from(given: list[float | None], missing: float) -> Vector:
    return np.array([missing if limit is None else limit for limit in given], dtype=float)
