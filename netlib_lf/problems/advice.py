"""What makes a model hard for solvers to get right, and what to do about it: the advice of `inspect`."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from .lp import LinearProgram, Vector
from .names import names_of
from .parallel_lines import neighbours

_WORST = 3  # of each kind
_LARGE_ENTRY, _TINY_ENTRY = 1e6, 1e-7
_WIDE = 1e8
_HUGE = 9.99e8  # so that 999999999 counts
_NEARLY = 1e-6
_SCALING_PASSES, _CURED = 20, 1e4
_WIDER = 2  # decades

_SYMPTOMS_AND_CURES = {
    "big_entries": (
        "entries of 1e6 or more, as from a big-M",
        "Take the least M that cuts off no solution, or count these rows and columns in larger units.",
    ),
    "tiny_entries": (
        "entries of 1e-7 or less, which solvers may take for 0",
        "Make them 0 if they are noise in the data, and else count these rows and columns in smaller units.",
    ),
    "wide_rows": (
        "rows whose entries differ by a factor of 1e8 or more",
        "The small terms drown in the tolerance of the large: drop them, or change their columns' units.",
    ),
    "wide_columns": (
        "columns whose entries differ by a factor of 1e8 or more",
        "Change the units of the rows with the extreme entries.",
    ),
    "huge_bounds": (
        "bounds and right-hand sides of 1e9 or more",
        "Leave out those that stand for infinity, and count the others in larger units.",
    ),
    "huge_costs": (
        "costs of 1e9 or more",
        "Take the least penalty that works, or count the objective in larger units.",
    ),
    "duplicate_rows": (
        "rows that repeat another's sum",
        "Keep the tighter of each pair, as their duals are not unique. If they contradict, `prove` says so.",
    ),
    "duplicate_columns": (
        "columns that repeat another, cost and all",
        "Presolve copes, but their values are not unique: merge each pair.",
    ),
    "nearly_parallel_rows": (
        "rows that are nearly multiples of another",
        "If rounding made them differ, make them exact multiples. If not, and one is an equation, subtract it.",
    ),
    "nearly_parallel_columns": (
        "columns that are nearly multiples of another",
        "If rounding made them differ, make them exact multiples. If not, subtract what they share, such as an origin.",
    ),
}


@dataclass(frozen=True, kw_only=True)
class Spot:
    rows: list[str]
    columns: list[str]
    value: float | None  # the entry, the limit, the cost, the factor, or the relative difference
    text: str


@dataclass(frozen=True, kw_only=True)
class Advice:
    kind: str
    count: int
    symptom: str
    worst: list[Spot]
    cure: str


@dataclass(frozen=True, kw_only=True)
class MatrixScaling:
    """A range is the largest entry over the smallest."""

    range: float
    scaled_range: float
    cures: bool
    moves_range: bool  # into the costs, or into the bounds and right-hand sides


def _log_extremes(logs: Vector, starts: np.ndarray) -> tuple[Vector, Vector]:
    """The least and the largest of each line, and 0 for an empty one."""
    least, largest = np.zeros((2, len(starts) - 1))
    if len(filled := np.flatnonzero(np.diff(starts))):
        least[filled] = np.minimum.reduceat(logs, starts[filled])
        largest[filled] = np.maximum.reduceat(logs, starts[filled])
    return least, largest


def _factor(decades: float) -> float:
    return float(10.0 ** min(decades, 308))


class _Examination:
    def __init__(self, lp: LinearProgram) -> None:
        self.lp, self.names = lp, names_of(lp)
        self.by_rows = sparse.csr_array(lp.A, copy=True)
        self.by_rows.sum_duplicates()
        self.by_rows.eliminate_zeros()
        self.by_columns = self.by_rows.T.tocsr()
        self.advice: list[Advice] = []

    def _note(self, kind: str, found: np.ndarray, badness: Vector, spot: Callable[[int], Spot]) -> None:
        """`badness` is of each that is found."""
        if len(found):
            symptom, cure = _SYMPTOMS_AND_CURES[kind]
            worst = [spot(k) for k in found[np.argsort(-badness, kind="stable")[:_WORST]].tolist()]
            self.advice.append(Advice(kind=kind, count=len(found), symptom=symptom, worst=worst, cure=cure))

    def _spot(self, is_row: bool, lines: list[int], value: float | None, wording: str) -> Spot:
        names = [(self.names.rows if is_row else self.names.columns)[k] for k in sorted(lines)]
        rows, columns = (names, []) if is_row else ([], names)
        return Spot(rows=rows, columns=columns, value=value, text=" and ".join(names) + wording)

    def _entry(self, k: int) -> Spot:
        row = self.names.rows[np.searchsorted(self.by_rows.indptr, k, side="right") - 1]
        column, value = self.names.columns[self.by_rows.indices[k]], float(self.by_rows.data[k])
        return Spot(rows=[row], columns=[column], value=value, text=f"{value:g} on {column} in {row}")

    def extreme_entries(self) -> None:
        sizes = np.abs(self.by_rows.data)
        large, tiny = np.flatnonzero(sizes >= _LARGE_ENTRY), np.flatnonzero(sizes <= _TINY_ENTRY)
        self._note("big_entries", large, sizes[large], self._entry)
        self._note("tiny_entries", tiny, -sizes[tiny], self._entry)

    def wide_lines(self, is_row: bool) -> None:
        matrix = self.by_rows if is_row else self.by_columns
        least, largest = _log_extremes(np.log10(np.abs(matrix.data)), matrix.indptr)
        decades = largest - least
        wide = np.flatnonzero(decades >= np.log10(_WIDE))

        def spot(k: int) -> Spot:
            return self._spot(is_row, [k], _factor(decades[k]), f": {10 ** least[k]:g} to {10 ** largest[k]:g}")

        self._note("wide_rows" if is_row else "wide_columns", wide, decades[wide], spot)

    def huge_numbers(self) -> None:
        lp, m = self.lp, len(self.lp.row_lower)
        both = np.array([np.append(lp.row_lower, lp.lower), np.append(lp.row_upper, lp.upper)])
        both[np.isinf(both)] = 0.0
        limits = np.where(np.abs(both[0]) > np.abs(both[1]), both[0], both[1])

        def limit(k: int) -> Spot:
            return self._spot(k < m, [k if k < m else k - m], float(limits[k]), f": {limits[k]:g}")

        def cost(j: int) -> Spot:
            return self._spot(False, [j], float(lp.c[j]), f": {lp.c[j]:g}")

        for kind, values, spot in (("huge_bounds", limits, limit), ("huge_costs", lp.c, cost)):
            huge = np.flatnonzero(np.abs(values) >= _HUGE)
            self._note(kind, huge, np.abs(values[huge]), spot)

    def _duplicates(self, is_row: bool, lines: np.ndarray, groups: np.ndarray, sides: list[np.ndarray]) -> None:
        """Multiples count only if they are on one of the `sides` together. The longest come first."""
        partners = np.full(len(self.names.rows if is_row else self.names.columns), -1)
        for side in map(np.flatnonzero, sides):
            repeats = np.flatnonzero(np.diff(groups[side]) == 0)
            partners[lines[side[repeats + 1]]] = lines[side[repeats]]
        found, lengths = np.flatnonzero(partners >= 0), np.diff((self.by_rows if is_row else self.by_columns).indptr)
        kind = "duplicate_rows" if is_row else "duplicate_columns"
        self._note(kind, found, lengths[found], lambda k: self._spot(is_row, [k, partners[k]], None, ""))

    def duplicate_rows(self) -> None:
        """A pair that limits one sum from both sides is a range, and sound."""
        rows = neighbours(self.by_rows)
        has_lower, has_upper = np.isfinite(self.lp.row_lower[rows.lines]), np.isfinite(self.lp.row_upper[rows.lines])
        sides = [np.where(rows.signs > 0, has_lower, has_upper), np.where(rows.signs > 0, has_upper, has_lower)]
        self._duplicates(True, rows.lines, rows.multiples(), sides)

    def duplicate_columns(self) -> None:
        """Sound ones differ in cost, as a tariff's steps do; or in sign, as a free variable's parts; or are slacks."""
        columns = neighbours(sparse.hstack([self.by_columns, sparse.csr_array(self.lp.c[:, None])], format="csr"))
        is_long = np.diff(self.by_columns.indptr)[columns.lines] >= 2
        sides = [is_long & (columns.signs > 0), is_long & (columns.signs < 0)]
        self._duplicates(False, columns.lines, columns.multiples(), sides)

    def nearly_parallel(self, is_row: bool) -> None:
        found = neighbours(self.by_rows if is_row else self.by_columns)
        near = found.nearly_parallel(_NEARLY)

        def spot(k: int) -> Spot:
            difference = float(found.differences[k])
            return self._spot(is_row, found.lines[k - 1 : k + 1].tolist(), difference, f", to {difference:.1e}")

        self._note(f"nearly_parallel_{'rows' if is_row else 'columns'}", near, -found.differences[near], spot)


def advice_on(lp: LinearProgram) -> list[Advice]:
    examination = _Examination(lp)
    examination.extreme_entries()
    examination.wide_lines(is_row=True)
    examination.wide_lines(is_row=False)
    examination.huge_numbers()
    examination.duplicate_rows()
    examination.duplicate_columns()
    examination.nearly_parallel(is_row=True)
    examination.nearly_parallel(is_row=False)
    return examination.advice


def _widens(values: Vector, log_factors: Vector) -> bool:
    """Whether multiplying by those factors makes their range much wider, and wide."""
    counted = np.isfinite(values) & (values != 0)
    if not counted.any():
        return False
    logs = np.log10(np.abs(values[counted]))
    return bool(np.ptp(logs + log_factors[counted]) > max(np.ptp(logs) + _WIDER, np.log10(_CURED)))


def scaling_of(lp: LinearProgram) -> MatrixScaling | None:
    """By geometric scaling, as solvers do it. None unless the matrix has a wide range or an extreme entry."""
    entries = lp.A.tocoo()
    is_entry = entries.data != 0
    logs, places = np.log10(np.abs(entries.data[is_entry])), (entries.row[is_entry], entries.col[is_entry])
    if len(logs) == 0:
        return None
    decades = np.ptp(logs)
    if decades < np.log10(_WIDE) and np.log10(_TINY_ENTRY) < logs.min() and logs.max() < np.log10(_LARGE_ENTRY):
        return None
    of_rows, of_columns = np.zeros(lp.A.shape[0]), np.zeros(lp.A.shape[1])  # the logarithms of their factors
    for _ in range(_SCALING_PASSES):
        for lines, factors in zip(places, (of_rows, of_columns), strict=True):
            least, largest = np.full(len(factors), np.inf), np.full(len(factors), -np.inf)
            np.minimum.at(least, lines, logs)
            np.maximum.at(largest, lines, logs)
            middles = (least[lines] + largest[lines]) / 2
            factors[lines] -= middles  # once for each line, however often it is listed
            logs = logs - middles
    limits = np.concatenate([lp.row_lower, lp.row_upper, lp.lower, lp.upper])
    moves = _widens(lp.c, of_columns) or _widens(limits, np.concatenate([of_rows, of_rows, -of_columns, -of_columns]))
    scaled = _factor(np.ptp(logs))
    return MatrixScaling(range=_factor(decades), scaled_range=scaled, cures=scaled <= _CURED, moves_range=moves)
