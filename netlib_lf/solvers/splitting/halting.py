"""The figures of the kkt and strict rules, compiled, so that adr can afford them after every epoch."""

from typing import NamedTuple

import numpy as np

from ...problems.lp import Vector
from ..jit import kernels_of, step
from .presolve import Model

kernel = kernels_of(__file__)


class Scales(NamedTuple):
    """What violations are measured against."""

    is_strict: bool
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


def scales_of(model: Model, is_strict: bool) -> Scales:
    rows, columns = np.zeros(len(model.row_lower)), np.zeros(len(model.cost))
    bounds = _measure(model, rows, columns)
    return Scales(is_strict, rows, columns, 1 + bounds, 1 + float(np.sqrt(model.cost @ model.cost)))


@step
def _capped(size: float) -> float:
    return size if 0 < size < 1 else 1.0


@kernel
def error_of(model: Model, scales: Scales, x: Vector, y: Vector, slopes: Vector) -> float:
    """The largest of the three figures. x is within its bounds, y has the right signs, and `slopes` are c − Aᵀy."""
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
    if not scales.is_strict:
        worst = max(np.sqrt(rows_squared) / scales.bounds, np.sqrt(columns_squared) / scales.cost)
    return max(worst, abs(primal - dual) / (1 + abs(primal) + abs(dual)))
