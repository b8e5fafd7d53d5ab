"""When adr stops: once the harness's own check passes. A compiled screen, after every epoch, says when to ask it.

Under any rule but strict, it stops when kkt is met, but never at a point that strict finds far off.
"""

from typing import NamedTuple

import numpy as np
import scipy.sparse.csgraph  # noqa: F401  (the check would otherwise load it on the clock)

from ...checks.duality import certificate_quality
from ...checks.rules import rule_named
from ...checks.rules.kkt import RULE as KKT
from ...checks.rules.strict import RULE as STRICT
from ...checks.shortfall import FAR
from ...problems.lp import LinearProgram, Vector
from ..base import Request
from ..jit import kernels_of, step
from .presolve import Model

kernel = kernels_of(__file__)

_STALLED = 10  # epochs without progress: the screen may be seeing nothing but rounding, which the check allows for


class Scales(NamedTuple):
    """What violations are measured against."""

    strictness: float  # 1 under strict; otherwise the share at which its figures count
    rows: np.ndarray  # ρ
    columns: np.ndarray  # κ
    bounds: float  # 1 + ‖b‖₂
    cost: float  # 1 + ‖c‖₂


@kernel
def _measure(model: Model, rows: np.ndarray, columns: np.ndarray) -> float:
    """Leaves the largest magnitudes in `rows` and `columns`, and returns ‖b‖₂."""
    matrix, total = model.by_rows, 0.0
    for entry in range(len(matrix.values)):
        row, column, size = matrix.lines[entry], matrix.indices[entry], abs(matrix.values[entry])
        rows[row], columns[column] = max(rows[row], size), max(columns[column], size)
    for row in range(len(rows)):
        lower, upper = abs(model.row_lower[row]), abs(model.row_upper[row])
        total += max(lower if lower < np.inf else 0.0, upper if upper < np.inf else 0.0) ** 2
    return np.sqrt(total)


def _scales_of(model: Model, strictness: float) -> Scales:
    rows, columns = np.zeros(len(model.row_lower)), np.zeros(len(model.cost))
    bounds = _measure(model, rows, columns)
    return Scales(strictness, rows, columns, 1 + bounds, 1 + float(np.sqrt(model.cost @ model.cost)))


@step
def _capped(size: float) -> float:
    return size if 0 < size < 1 else 1.0


@kernel
def _screened_error(model: Model, scales: Scales, x: Vector, y: Vector, slopes: Vector) -> float:
    """Near the check's error on an LP in ordinary units. x and y are within their bounds, and `slopes` are c − Aᵀy."""
    matrix, primal, dual = model.by_rows, model.constant, model.constant
    rows_squared = columns_squared = worst = 0.0
    for row in range(len(y)):
        value = 0.0
        for entry in range(np.uint64(matrix.starts[row]), np.uint64(matrix.starts[row + 1])):
            value += matrix.values[entry] * x[matrix.indices[entry]]
        nearest = min(max(value, model.row_lower[row]), model.row_upper[row])
        rows_squared += (value - nearest) ** 2
        worst = max(worst, abs(value - nearest) / (_capped(scales.rows[row]) + abs(nearest)))
        if y[row] != 0:
            dual += y[row] * (model.row_lower[row] if y[row] > 0 else model.row_upper[row])
    for column in range(len(x)):
        slope = slopes[column]
        bound = model.lower[column] if slope > 0 else model.upper[column]
        primal += model.cost[column] * x[column]
        if abs(bound) < np.inf:
            dual += slope * bound
        else:
            columns_squared += slope**2
            worst = max(worst, abs(slope) / (_capped(scales.columns[column]) + abs(model.cost[column])))
    if not abs(primal) + abs(dual) + rows_squared + columns_squared < np.inf:
        return np.inf
    if scales.strictness < 1:
        residual = max(np.sqrt(rows_squared) / scales.bounds, np.sqrt(columns_squared) / scales.cost)
        worst = max(scales.strictness * worst, residual)
    return max(worst, abs(primal - dual) / (1 + abs(primal) + abs(dual)))


class Halting:
    def __init__(self, lp: LinearProgram, model: Model, request: Request) -> None:
        self.lp, self.model, self.tol = lp, model, request.solver_tol
        self.is_strict = rule_named(request.rule) is STRICT
        self.scales = _scales_of(model, 1.0 if self.is_strict else 1 / FAR)
        self.is_screening = True  # until the screen has passed a point that the check fails

    def _checked_error(self, x: Vector, y: Vector) -> float:
        quality = certificate_quality(self.lp, x, self.lp.sign * y)
        error = STRICT.error(quality)
        return error if self.is_strict else float(np.maximum(KKT.error(quality), error / FAR))

    def _is_plainly_off(self, x: Vector, y: Vector, slopes: Vector) -> bool:
        """By more than any rounding in a row or a column. That is far quicker to tell than what the check says."""
        model, sizes, sums = self.model, abs(self.lp.A), self.lp.A @ x
        of_rows = np.abs(sums - np.clip(sums, model.row_lower, model.row_upper))
        of_columns = np.abs(slopes) * np.isinf(np.where(slopes > 0, model.lower, model.upper))
        terms = np.append(sizes @ np.abs(x), np.abs(y) @ sizes + np.abs(model.cost))
        return bool(np.any(np.append(of_rows, of_columns) > FAR * self.tol * (1 + terms)))

    def error(self, x: Vector, y: Vector, slopes: Vector, waited: int) -> float:
        """Within the tolerance only if the check says so. `waited` counts the epochs since the last progress."""
        if not self.is_screening:
            return self._checked_error(x, y)
        screened = _screened_error(self.model, self.scales, x, y, slopes)
        if screened <= self.tol:
            self.is_screening = False
            return self._checked_error(x, y)
        if not waited or waited % _STALLED or self._is_plainly_off(x, y, slopes):
            return screened
        checked = self._checked_error(x, y)
        return checked if checked <= self.tol else screened
