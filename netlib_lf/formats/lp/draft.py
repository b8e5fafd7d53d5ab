"""What an LP file has said so far, and what that means as an LP."""

import math
from array import array
from typing import Literal

import numpy as np
from scipy import sparse

from ...problems.lp import LinearProgram
from ...problems.names import distinct
from ..reader_warnings import Remarks, filled
from ..source import Refusal, quote


class Draft:
    def __init__(self) -> None:
        self.remarks = Remarks()
        self.sense: Literal["min", "max"] = "min"
        self.constant = 0.0
        self.columns: dict[str, int] = {}
        self.entry_columns, self.entry_values = array("i"), array("d")  # the objective's, then each row's
        self.starts = array("q", [0])  # where the objective and each row begin among the entries
        self.row_names: list[str] = []
        self.row_lower, self.row_upper = array("d"), array("d")
        self.lower: dict[int, float] = {}
        self.upper: dict[int, float] = {}
        self.integer: set[int] = set()
        self.binary: set[int] = set()

    def column(self, name: str) -> int:
        return self.columns.setdefault(name, len(self.columns))

    def end_objective(self, constant: float) -> None:
        self.constant = constant
        self.starts.append(len(self.entry_values))

    def end_row(self, name: str, lower: float, upper: float) -> None:
        if lower == math.inf or upper == -math.inf:
            raise Refusal("no value of the row could meet this infinite right-hand side")
        if lower > upper:
            self.remarks.warn("crossed row", f"the bounds of row {quote(name)} cross, so the LP is infeasible")
        self.starts.append(len(self.entry_values))
        self.row_names.append(name)
        self.row_lower.append(lower)
        self.row_upper.append(upper)

    def set_bound(self, column: int, sense: str, value: float, line: int) -> None:
        """`sense` is that of `column sense value`."""
        value = self.remarks.limit(value, line)
        if math.isinf(value) and sense != ("<" if value > 0 else ">"):
            raise Refusal(f"no value could meet a bound of {value}")
        for side, applies in ((self.lower, sense != "<"), (self.upper, sense != ">")):
            if applies:
                if math.isfinite(earlier := side.get(column, value)) and earlier != value:
                    self.remarks.warn("bound", f"line {line}: this bound replaces an earlier one")
                side[column] = value

    def _bounds(self) -> tuple[np.ndarray, np.ndarray]:
        n, binary = len(self.columns), list(self.binary)
        lower, upper = filled(n, 0.0, self.lower), filled(n, np.inf, self.upper)
        lower[binary], upper[binary] = np.maximum(lower[binary], 0), np.minimum(upper[binary], 1)
        names = list(self.columns)
        for j in np.flatnonzero(lower > upper).tolist():
            self.remarks.crossed(names[j])
        return lower, upper

    def finish(self, name: str) -> LinearProgram:
        if not self.columns:
            raise Refusal("the model has no columns")
        parts = np.asarray(self.entry_values), np.asarray(self.entry_columns), np.asarray(self.starts)
        if len(self.entry_values) < 2**31:
            parts = *parts[:2], parts[2].astype(np.int32)
        matrix = sparse.csr_array(parts, shape=(len(self.starts) - 1, len(self.columns)))
        matrix.sum_duplicates()
        matrix.eliminate_zeros()
        lower, upper = self._bounds()
        self.remarks.relaxed(len(self.integer | self.binary))
        row_names = tuple(self.row_names)
        if not all(row_names):
            made_up = distinct(row_names, len(row_names), "R")
            row_names = tuple(given or other for given, other in zip(row_names, made_up, strict=True))
        return LinearProgram(
            A=matrix[1:],
            c=matrix[:1].toarray()[0],
            row_lower=np.array(self.row_lower),
            row_upper=np.array(self.row_upper),
            lower=lower,
            upper=upper,
            constant=self.constant,
            sense=self.sense,
            name=name,
            row_names=row_names,
            column_names=tuple(self.columns),
            warnings=self.remarks.texts(),
        )
