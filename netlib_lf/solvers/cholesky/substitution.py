"""Solving with a factor, from compiled code."""

import numpy as np

from ..jit import step
from .blas import at
from .numeric import Factor, Pointer, subtract_columns

_NARROW = 4  # a panel of fewer columns is not worth gathering its rows for


@step
def _forward_panel(panel: Pointer, height: int, width: int, dense: Pointer) -> None:
    for begin in range(0, width, 4):
        end = min(begin + 4, width)
        for j in range(begin + 1, end):
            for k in range(begin, j):
                dense[j] -= panel[k * height + j] * dense[k]
        subtract_columns(
            at(dense, end), height - end, at(panel, begin * height + end), height, at(dense, begin), end - begin
        )


@step
def _backward_panel(panel: Pointer, height: int, width: int, dense: Pointer) -> None:
    for j in range(width - 1, width - width % 4 - 1, -1):
        column, total = at(panel, j * height), 0.0
        for i in range(j + 1, height):
            total += column[i] * dense[i]
        dense[j] -= total
    for j in range(width - width % 4 - 4, -1, -4):
        a, b, c, d = (
            at(panel, j * height),
            at(panel, (j + 1) * height),
            at(panel, (j + 2) * height),
            at(panel, (j + 3) * height),
        )
        by_a = by_b = by_c = by_d = 0.0
        for i in range(j + 4, height):
            by_a, by_b = by_a + a[i] * dense[i], by_b + b[i] * dense[i]
            by_c, by_d = by_c + c[i] * dense[i], by_d + d[i] * dense[i]
        dense[j + 3] -= by_d
        dense[j + 2] -= by_c + c[j + 3] * dense[j + 3]
        dense[j + 1] -= by_b + b[j + 2] * dense[j + 2] + b[j + 3] * dense[j + 3]
        dense[j] -= by_a + a[j + 1] * dense[j + 1] + a[j + 2] * dense[j + 2] + a[j + 3] * dense[j + 3]


@step
def _forward(factor: Factor, x: Pointer, dense: Pointer) -> None:
    pattern = factor.pattern
    for node in range(len(pattern.first) - 1):
        first, width = pattern.first[node], pattern.first[node + 1] - pattern.first[node]
        rows, height = at(pattern.rows, pattern.row_start[node]), pattern.row_start[node + 1] - pattern.row_start[node]
        panel = at(factor.values, pattern.value_start[node])
        if width < _NARROW:
            for j in range(width):
                column, known = at(panel, j * height), x[first + j]
                for i in range(j + 1, height):
                    x[rows[i]] -= column[i] * known
        else:
            for i in range(height):
                dense[i] = x[rows[i]]
            _forward_panel(panel, height, width, dense)
            for i in range(height):
                x[rows[i]] = dense[i]


@step
def _backward(factor: Factor, x: Pointer, dense: Pointer) -> None:
    pattern = factor.pattern
    for node in range(len(pattern.first) - 2, -1, -1):
        first, width = pattern.first[node], pattern.first[node + 1] - pattern.first[node]
        rows, height = at(pattern.rows, pattern.row_start[node]), pattern.row_start[node + 1] - pattern.row_start[node]
        panel = at(factor.values, pattern.value_start[node])
        if width < _NARROW:
            for j in range(width - 1, -1, -1):
                column, total = at(panel, j * height), 0.0
                for i in range(j + 1, height):
                    total += column[i] * x[rows[i]]
                x[first + j] -= total
        else:
            for i in range(height):
                dense[i] = x[rows[i]]
            _backward_panel(panel, height, width, dense)
            for j in range(width):
                x[first + j] = dense[j]


@step
def solve(factor: Factor, x: np.ndarray, dense: np.ndarray) -> None:
    """In place. `dense` is room for one panel's rows."""
    _forward(factor, at(x, 0), at(dense, 0))
    for i in range(len(x)):
        x[i] /= factor.pivots[i]
    _backward(factor, at(x, 0), at(dense, 0))
