"""Solving with a factor, from compiled code."""

import numpy as np

from ..jit import step
from .numeric import Factor, subtract_multiple

_NARROW = 4  # a panel of fewer columns is not worth gathering its rows for


@step
def _dot(left: np.ndarray, right: np.ndarray) -> float:
    total = 0.0
    for i in range(len(left)):
        total += left[i] * right[i]
    return total


@step
def _forward(factor: Factor, x: np.ndarray, dense: np.ndarray) -> None:
    pattern, values = factor.pattern, factor.values
    for node in range(len(pattern.first) - 1):
        first, width = pattern.first[node], pattern.first[node + 1] - pattern.first[node]
        rows, panel = (
            pattern.rows[pattern.row_start[node] : pattern.row_start[node + 1]],
            values[pattern.value_start[node] :],
        )
        height = len(rows)
        if width < _NARROW:
            for j in range(width):
                column, known = panel[j * height :], x[first + j]
                for i in range(np.uint64(j + 1), np.uint64(height)):
                    x[rows[i]] -= column[i] * known
        else:
            for i in range(height):
                dense[i] = x[rows[i]]
            for j in range(width):
                subtract_multiple(dense[j + 1 : height], dense[j], panel[j * height + j + 1 :])
            for i in range(height):
                x[rows[i]] = dense[i]


@step
def _backward(factor: Factor, x: np.ndarray, dense: np.ndarray) -> None:
    pattern, values = factor.pattern, factor.values
    for node in range(len(pattern.first) - 2, -1, -1):
        first, width = pattern.first[node], pattern.first[node + 1] - pattern.first[node]
        rows, panel = (
            pattern.rows[pattern.row_start[node] : pattern.row_start[node + 1]],
            values[pattern.value_start[node] :],
        )
        height = len(rows)
        if width < _NARROW:
            for j in range(width - 1, -1, -1):
                column, total = panel[j * height :], 0.0
                for i in range(np.uint64(j + 1), np.uint64(height)):
                    total += column[i] * x[rows[i]]
                x[first + j] -= total
        else:
            for i in range(height):
                dense[i] = x[rows[i]]
            for j in range(width - 1, -1, -1):
                dense[j] -= _dot(dense[j + 1 : height], panel[j * height + j + 1 :])
                x[first + j] = dense[j]


@step
def solve(factor: Factor, x: np.ndarray, dense: np.ndarray) -> None:
    """In place. `dense` is room for one panel's rows."""
    _forward(factor, x, dense)
    for i in range(len(x)):
        x[i] /= factor.pivots[i]
    _backward(factor, x, dense)
