"""What an LP file has said so far, and what that means as an LP."""

import math
from array import array
from collections import defaultdict
from itertools import pairwise
from typing import Literal

import numpy as np
from scipy import sparse

from ...problems.exact import sum_as_written
from ...problems.lp import LinearProgram, Sum
from ...problems.names import distinct
from ...problems.rounding import NOWHERE, SIDES, LongNumbers
from ..long_numbers import Collector
from ..reader_warnings import Remarks, filled
from ..source import Refusal, quote

Limit = Literal["row_lower", "row_upper"]


class Draft:
    def __init__(self, for_proof: bool) -> None:
        self.remarks, self.long_numbers = Remarks(), Collector(for_proof)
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
        self.constant_terms: list[float] = []  # that add up to the objective's constant
        self.limit_terms: dict[tuple[Limit, int], list[float]] = {}  # and to a row's limit, where they are several

    @property
    def row(self) -> int:
        """The one that is being read. In the objective that is −1, or NOWHERE."""
        return len(self.starts) - 2

    def column(self, name: str) -> int:
        return self.columns.setdefault(name, len(self.columns))

    def end_objective(self, constant: float, terms: list[float]) -> None:
        self.constant, self.constant_terms = constant, terms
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

    def set_bound(self, column: int, sense: str, text: str, line: int) -> None:
        """`sense` is that of `column sense text`, where `text` is a number."""
        value = self.remarks.limit(float(text), line)
        replaces = value in (self.lower.get(column), self.upper.get(column))
        self.long_numbers.note(text, value, line, column=column, sides=SIDES[sense], replaces=replaces)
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

    def _sums_of_constants(self, rows: tuple[str, ...]) -> list[Sum]:
        sums = []
        if len(self.constant_terms) > 1:
            sums.append(Sum(part="constant", rounded=self.constant, exact=sum_as_written(self.constant_terms)))
        for (part, i), terms in self.limit_terms.items():
            sums.append(Sum(part=part, row=rows[i], rounded=getattr(self, part)[i], exact=sum_as_written(terms)))
        return sums

    def _sums_of_entries(self, matrix: sparse.csr_array, rows: tuple[str, ...]) -> list[Sum]:
        """Of a column that stands several times in one row. `matrix` has them added up, with the objective first."""
        terms, names, sums = defaultdict(list), list(self.columns), []
        for i, (start, end) in enumerate(pairwise(self.starts)):
            if end - start > matrix.indptr[i + 1] - matrix.indptr[i]:
                for j, value in zip(self.entry_columns[start:end], self.entry_values[start:end], strict=True):
                    terms[i, j].append(value)
        for (i, j), values in terms.items():
            if len(values) > 1:
                row, exact = rows[i - 1] if i else "", sum_as_written(values)
                sums.append(Sum(part="A" if i else "c", row=row, column=names[j], rounded=matrix[i, j], exact=exact))
        return sums

    def finish(self, name: str) -> LinearProgram:
        if not self.columns:
            raise Refusal("the model has no columns")
        parts = np.asarray(self.entry_values), np.asarray(self.entry_columns), np.asarray(self.starts)
        if len(self.entry_values) < 2**31:
            parts = *parts[:2], parts[2].astype(np.int32)
        matrix = sparse.csr_array(parts, shape=(len(self.starts) - 1, len(self.columns)), copy=True)
        matrix.sum_duplicates()
        lower, upper = self._bounds()
        self.remarks.relaxed(len(self.integer | self.binary))
        row_names = tuple(self.row_names)
        if not all(row_names):
            made_up = distinct(row_names, len(row_names), "R")
            row_names = tuple(given or other for given, other in zip(row_names, made_up, strict=True))
        rows = distinct(row_names, len(row_names), "R")
        sums = self._sums_of_constants(rows)
        if matrix.nnz < len(self.entry_values):
            sums += self._sums_of_entries(matrix, rows)
        matrix.eliminate_zeros()
        long_numbers = None
        if batches := self.long_numbers.batches():
            long_numbers = LongNumbers(
                batches=batches,
                rows=rows,
                columns=tuple(self.columns),
                objective=NOWHERE,
                binaries=frozenset(self.binary),
                read_sums=len(sums),
            )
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
            sums=tuple(sums),
            long_numbers=long_numbers,
        )
