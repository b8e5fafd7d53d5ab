"""What a file has said so far, and what that means as an LP."""

import math
import re
from array import array
from itertools import compress
from typing import Literal

import numpy as np
from scipy import sparse

from ...problems.exact import sum_as_written
from ...problems.lp import LinearProgram, Sum
from ...problems.rounding import LOWER, UPPER, LongNumbers
from ..added_rows_and_columns import restored
from ..long_numbers import Collector
from ..reader_warnings import Remarks, filled
from ..source import Refusal, quote

VALUED_BOUNDS = {"UP": UPPER, "LO": LOWER, "FX": LOWER | UPPER, "LI": LOWER, "UI": UPPER}  # the sides that each sets
PLAIN_BOUNDS = {"FR": (-math.inf, math.inf), "MI": (-math.inf, None), "PL": (None, math.inf), "BV": (0.0, 1.0)}
_GLPK_HEADER = re.compile(r"\* Non-zeros: +\d+\s+\* Format: +(Free|Fixed) MPS")  # Pyomo writes only the second line


class Draft:
    def __init__(self, for_proof: bool) -> None:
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
        self.remarks = Remarks()
        self.sums: list[Sum] = []
        self.long_numbers = Collector(for_proof)
        self.comments: list[str] = []  # above ROWS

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

    def _ranges_down(self, row: int, width: float) -> bool:
        return self.row_types[row] == "L" or (self.row_types[row] == "E" and math.copysign(1, width) < 0)

    def set_row_value(self, section: str, name: str, text: str, value: float, line: int) -> None:
        row, values = self.row(name), self.row_values[section]
        kind = self.row_types[row]
        if row in values:
            raise Refusal(f"duplicate {section} entry for row {quote(name)}")
        value = self.remarks.limit(value, line)
        values[row] = value
        unbounded_kind = "L" if value > 0 else "G"  # the one type of row that an infinity of this sign leaves free
        if section == "RHS" and math.isinf(value) and kind != unbounded_kind:
            raise Refusal(f"the right-hand side of {kind} row {quote(name)} cannot be {value}")
        if section == "RANGES" and kind == "N":
            self.remarks.warn("range", f"line {line}: the range on N row {quote(name)} is ignored")
        elif section == "RHS":
            self.long_numbers.note(text, value, line, row, sides=LOWER | UPPER)
        elif self._ranges_down(row, value):
            self.long_numbers.note(text, -abs(value), line, row, sides=LOWER)
        else:
            self.long_numbers.note(text, abs(value), line, row, sides=UPPER)

    def set_bound(self, kind: str, name: str, text: str, value: float, line: int) -> None:
        if name not in self.columns:
            self.remarks.warn("column", f"line {line}: the bound on {quote(name)} is ignored: it is not in COLUMNS")
            return
        column = self.columns[name]
        if column in self._bounds_seen.get(kind, ()):
            raise Refusal(f"duplicate {kind} bound on column {quote(name)}")
        self.note_bounds(kind, [column])
        value = self.remarks.limit(value, line)
        if kind in PLAIN_BOUNDS:
            lower, upper = PLAIN_BOUNDS[kind]
        else:
            sides, replaces = VALUED_BOUNDS[kind], value in (self.lower.get(column), self.upper.get(column))
            lower, upper = value if sides & LOWER else None, value if sides & UPPER else None
            self.long_numbers.note(text, value, line, column=column, sides=sides, replaces=replaces)
        if lower == math.inf or upper == -math.inf:
            raise Refusal(f"the {kind} bound on column {quote(name)} cannot be {value}")
        if kind == "BV":  # it narrows earlier bounds: Gurobi and Xpress write FX and then BV for a fixed binary
            self.lower[column] = max(self.lower.get(column, 0.0), 0.0)
            self.upper[column] = min(self.upper.get(column, 1.0), 1.0)
            return
        for side, new in ((self.lower, lower), (self.upper, upper)):
            if new is not None:
                if side.get(column, new) != new:
                    self.remarks.warn("bound", f"line {line}: {kind} replaces an earlier bound on {quote(name)}")
                side[column] = new

    def note_bounds(self, kind: str, columns: list[int]) -> None:
        """That these columns have a bound of this type."""
        self._bounds_seen.setdefault(kind, set()).update(columns)
        if kind in ("BV", "LI", "UI"):
            self.integer.update(columns)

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
        self.remarks.warn("objective", "there is no N row, so the objective is zero")
        return None

    def _sum(self, part: Literal["row_lower", "row_upper"], row: str, side: float, width: float) -> float:
        if math.isfinite(width):
            self.sums.append(Sum(part=part, row=row, rounded=side + width, exact=sum_as_written([side, width])))
        return side + width

    def _row_bounds(self, kinds: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        rhs = filled(len(kinds), 0.0, self.row_values["RHS"])
        lower, upper = np.where(kinds == "L", -np.inf, rhs), np.where(kinds == "G", np.inf, rhs)
        names = list(self.rows) if self.row_values["RANGES"] else []
        for row, width in self.row_values["RANGES"].items():
            if math.isinf(rhs[row]):
                raise Refusal(f"row {quote(names[row])} has a range but an infinite right-hand side")
            if self._ranges_down(row, width):
                lower[row] = self._sum("row_lower", names[row], rhs[row], -abs(width))
            else:
                upper[row] = self._sum("row_upper", names[row], rhs[row], abs(width))
        return lower, upper

    def _column_bounds(self) -> tuple[np.ndarray, np.ndarray]:
        names = list(self.columns)
        lower, upper = filled(len(names), 0.0, self.lower), filled(len(names), np.inf, self.upper)
        for j in sorted(self.marked - self.upper.keys()):
            if j in self.lower:
                self.remarks.warn("open", f"integer column {quote(names[j])} has only a lower bound: no upper is set")
            else:
                upper[j] = 1.0
                self.remarks.warn("binary", f"integer column {quote(names[j])} has no bounds: it is read as [0, 1]")
        for j in np.flatnonzero(lower > upper).tolist():
            if j in self.lower:
                self.remarks.crossed(names[j])
            else:
                lower[j] = -np.inf
                text = "has a negative upper bound and no lower one: its lower bound is read as -inf, not 0"
                self.remarks.warn("negative", f"column {quote(names[j])} {text}")
        return lower, upper

    def finish(self) -> LinearProgram:
        if not self.columns:
            raise Refusal("the model has no columns")
        matrix, objective = self._matrix(), self._objective_row()
        kinds = np.array(self.row_types, dtype="U1")
        is_kept = kinds != "N"
        kept = np.flatnonzero(is_kept)
        row_lower, row_upper = self._row_bounds(kinds)
        lower, upper = self._column_bounds()
        self.remarks.relaxed(len(self.marked | self.integer))
        constant_sign = 1 if _GLPK_HEADER.search("\n".join(self.comments)) else -1
        constant = 0.0 if objective is None else 0.0 + constant_sign * self.row_values["RHS"].get(objective, 0.0)
        if constant and constant_sign == 1:
            text = f"the objective's constant is read as {constant:g}, as GLPK wrote this file and means it so"
            self.remarks.warn("constant", f"{text}; other solvers read it as {-constant:g}")
        if self.sense is None and self.comment_sense == "max":
            self.remarks.warn("sense", "maximising, as the '*SENSE:Maximize' comment says; most solvers would minimise")
        long_numbers = None
        if batches := self.long_numbers.batches():
            long_numbers = LongNumbers(
                batches=batches,
                rows=tuple(self.rows),
                columns=tuple(self.columns),
                objective=objective,
                constant_sign=constant_sign,
                ignored_rows=frozenset(np.flatnonzero(~is_kept).tolist()) - {objective},
                binaries=frozenset(self._bounds_seen.get("BV", ())),
                read_sums=len(self.sums),
            )
        lp = LinearProgram(
            A=matrix[kept],
            c=np.zeros(len(lower)) if objective is None else matrix[[objective]].toarray()[0],
            row_lower=row_lower[kept],
            row_upper=row_upper[kept],
            lower=lower,
            upper=upper,
            constant=constant,
            sense=self.sense or self.comment_sense or "min",
            name=self.name,
            row_names=tuple(compress(self.rows, is_kept.tolist())),
            column_names=tuple(self.columns),
            warnings=self.remarks.texts(),
            sums=tuple(self.sums),
            long_numbers=long_numbers,
        )
        return restored(lp, self.comments)
