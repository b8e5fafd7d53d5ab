"""Solving with a factor, from compiled code."""

import numpy as np

from ...compiling.jit import step
from .lanes import LANES, Pointer, at, dot, lane, less, load, pack
from .numeric import Factor, panel_of
from .pattern import runs_of
from .shares import merge


@step
def _forward_strip(block: Pointer, rows: Pointer, height: int, x: Pointer) -> None:
    """`block` is the strip from its diagonal on, and so are its `rows` and its `height`."""
    own = at(x, rows[0])
    a = own[0]
    b = own[1] - block[4] * a
    c = own[2] - block[8] * a - block[9] * b
    d = own[3] - block[12] * a - block[13] * b - block[14] * c
    own[1], own[2], own[3], known = b, c, d, pack(a, b, c, d)
    for i in range(LANES, height):
        x[rows[i]] -= dot(load(at(block, LANES * i)), known)


@step
def _backward_strip(block: Pointer, rows: Pointer, height: int, x: Pointer) -> None:
    """Two sums take turns, so that neither waits for itself."""
    own = at(x, rows[0])
    one, other = load(own), pack(0, 0, 0, 0)
    for i in range(height - 1, LANES - 1, -1):
        one, other = less(other, x[rows[i]], load(at(block, LANES * i))), one
    rest = less(one, -1, other)
    d = lane(rest, 3)
    c = lane(rest, 2) - block[14] * d
    b = lane(rest, 1) - block[13] * d - block[9] * c
    own[0], own[1], own[2], own[3] = lane(rest, 0) - block[12] * d - block[8] * c - block[4] * b, b, c, d


@step
def forward(factor: Factor, vector: np.ndarray, part: int) -> None:
    """In place. The top must wait for the blocks."""
    pattern, x = factor.pattern, at(vector, 0)
    starts, rows, values = at(pattern.row_start, 0), at(factor.own_rows, 0), at(factor.values, 0)
    short_begin, short_end, begin, end = runs_of(pattern, part)
    if part == len(pattern.part_start) // 2 - 1:
        merge(factor.row_shares, vector)
    for column in range(short_begin, short_end):
        known = x[column]
        for entry in range(starts[column] + 1, starts[column + 1]):
            x[rows[entry]] -= values[entry] * known
    for node in range(begin, end):
        panel = panel_of(factor, node)
        for j in range(0, panel.width, LANES):
            _forward_strip(at(panel.values, j * (panel.height + LANES)), at(panel.own_rows, j), panel.height - j, x)


@step
def backward(factor: Factor, vector: np.ndarray, part: int) -> None:
    """With the division by the pivots. The blocks must wait for the top."""
    pattern, x, pivots = factor.pattern, at(vector, 0), at(factor.pivots, 0)
    starts, rows, values = at(pattern.row_start, 0), at(pattern.rows, 0), at(factor.values, 0)
    short_begin, short_end, begin, end = runs_of(pattern, part)
    for column in range(short_begin, short_end):
        x[column] /= pivots[column]
    for column in range(pattern.first[begin], pattern.first[end]):
        x[column] /= pivots[column]
    for node in range(end - 1, begin - 1, -1):
        panel = panel_of(factor, node)
        for j in range(panel.width - LANES, -1, -LANES):
            _backward_strip(at(panel.values, j * (panel.height + LANES)), at(panel.rows, j), panel.height - j, x)
    for column in range(short_end - 1, short_begin - 1, -1):
        for entry in range(starts[column] + 1, starts[column + 1]):
            x[column] -= values[entry] * x[rows[entry]]
