"""What a file has said so far, and what that means as an LP."""

import math
from array import array
from collections import Counter
from typing import Literal

import numpy as np
from scipy import sparse

from ..problems.lp import LinearProgram
from .source import Refusal, quote

VALUED_BOUNDS = {"UP", "LO", "FX", "LI", "UI"}
PLAIN_BOUNDS = {"FR": (-math.inf, math.inf), "MI": (-math.inf, None), "PL": (None, math.inf), "BV": (0.0, 1.0)}


def relaxation_warning(count: int) -> str:
    return f"integer columns ({count}) are relaxed to continuous ones: results are for the LP relaxation"


class Draft:
    def __init__(self) -> None:
        self.name = ""
        self.sense: Literal["min", "max"] | None = None
        self.comment_sense: Literal["min", "max"] | None = None
        self.objective: tuple[str, int] | None = None  # OBJNAME and its line
        self.rows: dict[str, int] = {}
        self.row_types: list[str] = []
        self.columns: dict[str, int] = {}
        self.marked: set[int] = set()  # between integer markers
        self.integer: set[int] = set()  # by a bound's type
        self.entry_rows, self.entry_columns, self.entry_lines = array("i"), array("i"), array("i")
        self.entry_values = array("d")
        self.row_values: dict[str, dict[int, float]] = {"RHS": {}, "RANGES": {}}
        self.lower: dict[int, float] = {}
        self.upper: dict[int, float] = {}
        self._bounds_seen: dict[str, set[int]] = {}
        self._warnings: dict[str, str] = {}
        self._repeats: Counter[str] = Counter()

    def warn(self, kind: str, text: str) -> None:
        """Keep the first warning of each kind, and count the rest."""
        self._warnings.setdefault(kind, text)
        self._repeats[kind] += 1

    def _counted_warnings(self) -> tuple[str, ...]:
        texts = []
        for kind, text in self._warnings.items():
            more = self._repeats[kind] - 1
            texts.append(f"{text} (and {more} more like it)" if more else text)
        return tuple(texts)

    def add_row(self, kind: str, name: str) -> None:
        if kind.upper() not in ("N", "E", "L", "G"):
            raise Refusal(f"{quote(kind)} is not a row type (N, E, L or G)")
        if name in self.rows:
            raise Refusal(f"duplicate row {quote(name)}")
        self.rows[name] = len(self.rows)
        self.row_types.append(kind.upper())

    def row(self, name: str) -> int:
        if name not in self.rows:
            raise Refusal(f"row {quote(name)} is not declared in ROWS")
        return self.rows[name]

    def _limit(self, value: float, line: int) -> float:
        if 1e20 <= abs(value) < 1e30:
            self.warn("huge", f"line {line}: {value:g} is read as infinite, as is any limit of 1e20 or more")
        return value if abs(value) < 1e20 else math.copysign(math.inf, value)

    def set_row_value(self, section: str, name: str, value: float, line: int) -> None:
        row, values = self.row(name), self.row_values[section]
        kind = self.row_types[row]
        if row in values:
            raise Refusal(f"duplicate {section} entry for row {quote(name)}")
        value = self._limit(value, line)
        values[row] = value
        unbounded_kind = "L" if value > 0 else "G"  # the one type of row that an infinity of this sign leaves free
        if section == "RHS" and math.isinf(value) and kind != unbounded_kind:
            raise Refusal(f"the right-hand side of {kind} row {quote(name)} cannot be {value}")
        if section == "RANGES" and kind == "N":
            self.warn("range", f"line {line}: the range on N row {quote(name)} is ignored")

    def set_bound(self, kind: str, name: str, value: float, line: int) -> None:
        if name not in self.columns:
            self.warn("column", f"line {line}: the bound on {quote(name)} is ignored: it is not in COLUMNS")
            return
        column = self.columns[name]
        seen = self._bounds_seen.setdefault(kind, set())
        if column in seen:
            raise Refusal(f"duplicate {kind} bound on column {quote(name)}")
        seen.add(column)
        value = self._limit(value, line)
        if kind in PLAIN_BOUNDS:
            lower, upper = PLAIN_BOUNDS[kind]
        else:
            lower = value if kind in ("LO", "LI", "FX") else None
            upper = value if kind in ("UP", "UI", "FX") else None
        if lower == math.inf or upper == -math.inf:
            raise Refusal(f"the {kind} bound on column {quote(name)} cannot be {value}")
        for side, new in ((self.lower, lower), (self.upper, upper)):
            if new is not None:
                if side.get(column, new) != new:
                    self.warn("bound", f"line {line}: {kind} replaces an earlier bound on {quote(name)}")
                side[column] = new
        if kind in ("BV", "LI", "UI"):
            self.integer.add(column)

    def _matrix(self) -> sparse.csr_array:
        """All rows, the N rows among them."""
        rows, columns = np.asarray(self.entry_rows), np.asarray(self.entry_columns)
        shape = len(self.rows), len(self.columns)
        matrix = sparse.csr_array((np.asarray(self.entry_values), (rows, columns)), shape=shape)
        if matrix.nnz < len(rows):  # SciPy has added up duplicates
            cells = rows.astype(np.int64) * shape[1] + columns
            repeated = np.ones(len(cells), dtype=bool)
            repeated[np.unique(cells, return_index=True)[1]] = False
            second = int(repeated.argmax())
            first = int((cells == cells[second]).argmax())
            raise Refusal(
                f"duplicate entry for column {quote(list(self.columns)[columns[second]])} in row "
                f"{quote(list(self.rows)[rows[second]])}, first given on line {self.entry_lines[first]}",
                self.entry_lines[second],
            )
        matrix.eliminate_zeros()
        return matrix

    def _objective_row(self) -> int | None:
        if self.objective is not None:
            name, line = self.objective
            if name not in self.rows or self.row_types[self.rows[name]] != "N":
                raise Refusal(f"OBJNAME names {quote(name)}, which is not an N row", line)
            return self.rows[name]
        if "N" in self.row_types:
            return self.row_types.index("N")
        self.warn("objective", "there is no N row, so the objective is zero")
        return None

    def _row_bounds(self) -> tuple[np.ndarray, np.ndarray]:
        kinds = np.array(self.row_types, dtype=str)
        rhs = _filled(len(kinds), 0.0, self.row_values["RHS"])
        lower, upper = np.where(kinds == "L", -np.inf, rhs), np.where(kinds == "G", np.inf, rhs)
        for row, width in self.row_values["RANGES"].items():
            if math.isinf(rhs[row]):
                raise Refusal(f"row {quote(list(self.rows)[row])} has a range but an infinite right-hand side")
            if kinds[row] == "L" or (kinds[row] == "E" and width < 0):
                lower[row] = rhs[row] - abs(width)
            else:
                upper[row] = rhs[row] + abs(width)
        return lower, upper

    def _column_bounds(self) -> tuple[np.ndarray, np.ndarray]:
        names = list(self.columns)
        lower, upper = _filled(len(names), 0.0, self.lower), _filled(len(names), np.inf, self.upper)
        for j in sorted(self.marked - self.upper.keys()):
            if j in self.lower:
                self.warn("open", f"integer column {quote(names[j])} has only a lower bound: no upper is set")
            else:
                upper[j] = 1.0
                self.warn("binary", f"integer column {quote(names[j])} has no bounds: it is read as [0, 1]")
        for j in np.flatnonzero(lower > upper).tolist():
            if j in self.lower:
                self.warn("crossed", f"the bounds of column {quote(names[j])} cross, so the LP is infeasible")
            else:
                lower[j] = -np.inf
                text = "has a negative upper bound and no lower one: its lower bound is read as -inf, not 0"
                self.warn("negative", f"column {quote(names[j])} {text}")
        return lower, upper

    def finish(self) -> LinearProgram:
        if not self.columns:
            raise Refusal("the model has no columns")
        matrix, objective = self._matrix(), self._objective_row()
        kept = np.flatnonzero(np.array(self.row_types, dtype=str) != "N")
        row_lower, row_upper = self._row_bounds()
        lower, upper = self._column_bounds()
        if integers := self.marked | self.integer:
            self.warn("integer", relaxation_warning(len(integers)))
        if self.sense is None and self.comment_sense == "max":
            self.warn("sense", "maximising, as the '*SENSE:Maximize' comment says; most solvers would minimise")
        return LinearProgram(
            A=matrix[kept],
            c=np.zeros(len(lower)) if objective is None else matrix[[objective]].toarray()[0],
            row_lower=row_lower[kept],
            row_upper=row_upper[kept],
            lower=lower,
            upper=upper,
            constant=0.0 if objective is None else 0.0 - self.row_values["RHS"].get(objective, 0.0),
            sense=self.sense or self.comment_sense or "min",
            name=self.name,
            row_names=tuple(name for name, kind in zip(self.rows, self.row_types, strict=True) if kind != "N"),
            column_names=tuple(self.columns),
            warnings=self._counted_warnings(),
        )


def _filled(size: int, default: float, given: dict[int, float]) -> np.ndarray:
    values = np.full(size, default)
    values[list(given)] = list(given.values())
    return values
