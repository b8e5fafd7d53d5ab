"""A compiled stand-in for the harness's check, which on a small LP costs as much as several epochs.

It gives an estimate of the check's error, and a ceiling that the check cannot exceed. The ceiling charges every sum
with its possible rounding, lets nothing cancel in the gap, and gives up where checks/losses.py might find a loss.
"""

from pathlib import Path
from typing import NamedTuple

import numpy as np

from ... import checks
from ...checks.losses import NOISE, OVERLOOKED, UNSEEN
from ...compiling.jit import kernels_of, repeated, step
from ...problems.lp import Vector
from ...splitting.arrays import ArrayLP
from ...splitting.compiled import PACKAGE

kernel = kernels_of(Path(__file__).parent, Path(checks.__file__).parent, PACKAGE)

_EPSILON = float(np.finfo(float).eps)


class Sums(NamedTuple):
    """The sums of x, which are the rows, or those of y, which are the columns."""

    sizes: np.ndarray  # ρ or κ
    lengths: np.ndarray
    sums: np.ndarray
    terms: np.ndarray  # the magnitudes of each sum's terms
    noise: np.ndarray  # the same, of the point's noise
    scales: np.ndarray


_NORM, _UNIT, _NOISE = range(3)  # the entries of `scales`: 1 + ‖b‖₂ or 1 + ‖c‖₂, and the least that the others can be


class Figures(NamedTuple):
    worst: float  # of the relative violations
    residual: float
    slackness: float  # P − D, or the magnitudes of its terms


@step
def _finite(number: float) -> float:
    return abs(number) if abs(number) < np.inf else 0.0


@step
def _rounding(side: Sums, k: int) -> float:
    """Twice the most that checks/rounding.py allows: once for this sum, and once for the check's own."""
    return 2 * _EPSILON * (4 + np.sqrt(side.lengths[k])) * side.terms[k]


@kernel
def _scale(side: Sums, one: Vector, other: Vector, lower: Vector, upper: Vector) -> None:
    """`one` and `other` are the sums' data, and `lower` and `upper` the point's bounds."""
    squares, highest, smallest = 0.0, 0.0, 1.0
    for k in range(len(one)):
        side.sizes[k] = side.sizes[k] if 0 < side.sizes[k] < 1 else 1.0
        squares += max(_finite(one[k]), _finite(other[k])) ** 2
        for level in (_finite(one[k]) / side.sizes[k], _finite(other[k]) / side.sizes[k]):
            highest, smallest = max(highest, level), min(smallest, level if level else 1.0)
    for k in range(len(lower)):
        for bound in (abs(lower[k]), abs(upper[k])):
            smallest = min(smallest, bound if bound else 1.0)
    side.scales[_NORM], side.scales[_UNIT] = 1 + np.sqrt(squares), min(highest, 1.0) if highest else smallest
    side.scales[_NOISE] = NOISE * smallest


@kernel
def _measure(model: ArrayLP, rows: Sums, columns: Sums) -> None:
    matrix = model.by_rows
    for entry in range(len(matrix.values)):
        row, column, size = matrix.lines[entry], matrix.indices[entry], abs(matrix.values[entry])
        rows.sizes[row], columns.sizes[column] = max(rows.sizes[row], size), max(columns.sizes[column], size)
        rows.lengths[row], columns.lengths[column] = rows.lengths[row] + 1, columns.lengths[column] + 1


@repeated
@kernel
def _add_up(side: Sums, lines: np.ndarray, indices: np.ndarray, values: Vector, point: Vector) -> None:
    side.sums[:], side.terms[:], side.noise[:] = 0.0, 0.0, 0.0
    level = side.scales[_NOISE]
    for entry in range(len(values)):
        line, value, part = lines[entry], values[entry], point[indices[entry]]
        side.sums[line] += value * part
        side.terms[line] += abs(value * part)
        side.noise[line] += abs(value) * min(abs(part), level)


@step
def _relative(side: Sums, k: int, violation: float, nearest: float, is_ceiling: bool) -> float:
    harmless = side.noise[k] + OVERLOOKED * (abs(nearest) + side.terms[k]) + UNSEEN * side.scales[_UNIT] * side.sizes[k]
    if is_ceiling and violation > harmless:
        return np.inf
    return violation / (side.sizes[k] * (side.scales[_UNIT] if is_ceiling else 1.0) + abs(nearest))


@repeated
@kernel
def _of_rows(model: ArrayLP, side: Sums, y: Vector, is_ceiling: bool) -> Figures:
    worst = squares = slackness = 0.0
    for i in range(len(y)):
        total, doubt = side.sums[i], is_ceiling * _rounding(side, i)
        violation = max(model.row_lower[i] - total + doubt, total - model.row_upper[i] + doubt, 0.0)
        nearest = min(max(total, model.row_lower[i]), model.row_upper[i])
        worst, squares = max(worst, _relative(side, i, violation, nearest, is_ceiling)), squares + violation**2
        if y[i] != 0:
            term = y[i] * (total - (model.row_lower[i] if y[i] > 0 else model.row_upper[i]))
            slackness += abs(term) + abs(y[i]) * doubt if is_ceiling else term
    return Figures(worst, np.sqrt(squares) / side.scales[_NORM], slackness)


@step
def _charge(slope: float, x: float, lower: float, upper: float) -> float:
    bound = lower if slope > 0 else upper
    return slope * (x - bound if abs(bound) < np.inf else x)


@repeated
@kernel
def _of_columns(model: ArrayLP, side: Sums, x: Vector, is_ceiling: bool) -> Figures:
    worst = squares = slackness = 0.0
    for j in range(len(x)):
        lower, upper, cost = model.lower[j], model.upper[j], model.cost[j]
        doubt = is_ceiling * (_rounding(side, j) + _EPSILON * abs(cost))
        least, most = cost - side.sums[j] - doubt, cost - side.sums[j] + doubt
        violation = max(most if lower == -np.inf else 0.0, -least if upper == np.inf else 0.0, 0.0)
        worst, squares = max(worst, _relative(side, j, violation, cost, is_ceiling)), squares + violation**2
        one, other = _charge(least, x[j], lower, upper), _charge(most, x[j], lower, upper)
        slackness += max(abs(one), abs(other)) + doubt * abs(x[j]) if is_ceiling else one
    return Figures(worst, np.sqrt(squares) / side.scales[_NORM], slackness)


def _blank_side(size: int) -> Sums:
    return Sums._make([*np.zeros((5, size)), np.zeros(3)])


class Screen:
    """`strictness` is 1 under strict. Otherwise kkt's figures count in full, and strict's at that share."""

    def __init__(self, model: ArrayLP, strictness: float) -> None:
        self.model, self.strictness = model, strictness
        self.rows = _blank_side(len(model.row_lower))
        self.columns = _blank_side(len(model.cost))
        _measure(model, self.rows, self.columns)
        _scale(self.rows, model.row_lower, model.row_upper, model.lower, model.upper)
        _scale(self.columns, model.cost, model.cost, model.cost[:0], model.cost[:0])

    def look_at(self, x: Vector, y: Vector) -> None:
        """Both must be within their bounds."""
        matrix, self.x, self.y, self.objective = self.model.by_rows, x, y, float(self.model.cost @ x)
        _add_up(self.rows, matrix.lines, matrix.indices, matrix.values, x)
        _add_up(self.columns, matrix.indices, matrix.lines, matrix.values, y)

    def _figures(self, is_ceiling: bool) -> Figures:
        rows = _of_rows(self.model, self.rows, self.y, is_ceiling)
        columns = _of_columns(self.model, self.columns, self.x, is_ceiling)
        if not abs(self.objective + rows.residual + columns.residual + rows.slackness + columns.slackness) < np.inf:
            return Figures(np.inf, np.inf, 0.0)
        residual = max(rows.residual, columns.residual) if self.strictness < 1 else 0.0
        return Figures(max(rows.worst, columns.worst), residual, rows.slackness + columns.slackness)

    def residuals(self) -> tuple[float, float]:
        """The primal and the dual one of kkt."""
        rows = _of_rows(self.model, self.rows, self.y, False)
        return rows.residual, _of_columns(self.model, self.columns, self.x, False).residual

    def estimate(self) -> float:
        """Near the check's error on an LP in ordinary units."""
        found, primal = self._figures(is_ceiling=False), self.objective + self.model.constant
        gap = abs(found.slackness) / (1 + abs(primal) + abs(primal - found.slackness))
        return max(self.strictness * found.worst, found.residual, gap)

    def ceiling(self) -> float:
        found, primal = self._figures(is_ceiling=True), abs(self.objective + self.model.constant)
        doubt = 2 * _EPSILON * len(self.x) * float(np.abs(self.model.cost) @ np.abs(self.x))
        size = max(2 * (min(primal, abs(self.objective)) - doubt) - found.slackness, 0.0)
        strict_gap = found.slackness / (self.rows.scales[_UNIT] * self.columns.scales[_UNIT] + size)
        gap = (
            (found.slackness + doubt) / (1 + max(2 * (primal - doubt) - found.slackness - doubt, 0.0))
            if self.strictness < 1
            else 0.0
        )
        return max(self.strictness * max(found.worst, strict_gap), found.residual, gap)

    def is_off_by(self, share: float) -> bool:
        """Whether some row or column is violated by that share of its terms, which no rounding explains."""
        model, rows, reduced_costs = self.model, self.rows, self.model.cost - self.columns.sums
        of_rows = np.abs(rows.sums - np.clip(rows.sums, model.row_lower, model.row_upper))
        of_columns = np.abs(reduced_costs) * np.isinf(np.where(reduced_costs > 0, model.lower, model.upper))
        terms = np.append(rows.terms, self.columns.terms + np.abs(model.cost))
        return bool(np.any(np.append(of_rows, of_columns) > share * (1 + terms)))
