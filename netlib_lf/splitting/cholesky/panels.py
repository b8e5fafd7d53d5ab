"""The dense work on a factor's panels: taking updates from earlier ones, and becoming columns of L."""

from typing import NamedTuple

from ...compiling.jit import step
from .lanes import LANES, Lanes, Pointer, at, dot, lane, less, load, pack, store, times

_ROWS_AT_ONCE = 128  # of a wide panel, which then stay in the cache

Block = tuple[Lanes, Lanes, Lanes, Lanes]


class Panel(NamedTuple):
    first: int  # column
    width: int
    height: int
    rows: Pointer
    own_rows: Pointer  # the same, or its block's shares of them
    values: Pointer
    pivots: Pointer


class _Hit(NamedTuple):
    """Which rows of an earlier panel are the four columns of a strip."""

    target: Pointer  # the strip
    rows: tuple[int, int, int, int]
    is_there: Lanes  # 1, or 0 for a column that is no such row
    beyond: int  # the next row


@step
def top_of(column: int, height: int) -> int:
    """Where among a panel's values one of its columns begins. Its next entry is LANES further."""
    return (column - column % LANES) * height + column % LANES


@step
def pivot_of(diagonal: float, d: float, margin: float) -> float:
    least = d + margin if d > 0 else d - margin
    return least + diagonal if diagonal * least > 0 else least


@step
def _after(source: Panel, i: int, column: int) -> int:
    """The next of the source's rows, if its `i`th is `column`. Otherwise `i` again. It may read one row too far."""
    return i + ((i < source.height) & (source.rows[i] == column))


@step
def _hit(panel: Panel, source: Panel, top: int) -> _Hit:
    """On the strip that has the source's row `top` as a column."""
    j = (source.rows[top] - panel.first) & -LANES
    second = _after(source, top, panel.first + j)
    third = _after(source, second, panel.first + j + 1)
    fourth = _after(source, third, panel.first + j + 2)
    beyond = _after(source, fourth, panel.first + j + 3)
    is_there = pack(second - top, third - second, fourth - third, beyond - fourth)
    return _Hit(at(panel.values, j * panel.height), (top, second, third, fourth), is_there, beyond)


@step
def _multiples(hit: _Hit, strip: Pointer, pivots: Pointer) -> Block:
    """Those rows of one of the source's strips, times its pivots, and transposed."""
    p, q = at(strip, LANES * hit.rows[0]), at(strip, LANES * hit.rows[1])
    r, s = at(strip, LANES * hit.rows[2]), at(strip, LANES * hit.rows[3])
    return (
        times(times(pivots[0], hit.is_there), pack(p[0], q[0], r[0], s[0])),
        times(times(pivots[1], hit.is_there), pack(p[1], q[1], r[1], s[1])),
        times(times(pivots[2], hit.is_there), pack(p[2], q[2], r[2], s[2])),
        times(times(pivots[3], hit.is_there), pack(p[3], q[3], r[3], s[3])),
    )


@step
def _less_row(start: Lanes, row: Pointer, block: Block) -> Lanes:
    return less(less(less(less(start, row[0], block[0]), row[1], block[1]), row[2], block[2]), row[3], block[3])


@step
def _update_one(hit: _Hit, position: Pointer, source: Panel, width: int, begin: int, end: int) -> None:
    """By the source's first `width` columns, in its rows from `begin` to `end`."""
    for k in range(0, width, LANES):
        strip = at(source.values, k * source.height)
        block = _multiples(hit, strip, at(source.pivots, k))
        for i in range(begin, end):
            cell = at(hit.target, position[source.rows[i]])
            store(cell, _less_row(load(cell), at(strip, LANES * i), block))


@step
def _store_block(workspace: Pointer, block: Block) -> None:
    store(workspace, block[0])
    store(at(workspace, 4), block[1])
    store(at(workspace, 8), block[2])
    store(at(workspace, 12), block[3])


@step
def _less_rows(sums: Block, rows: Pointer, workspace: Pointer) -> Block:
    """Of four rows, with the block that is stored in `workspace`."""
    block = load(workspace), load(at(workspace, 4)), load(at(workspace, 8)), load(at(workspace, 12))
    return (
        _less_row(sums[0], rows, block),
        _less_row(sums[1], at(rows, 4), block),
        _less_row(sums[2], at(rows, 8), block),
        _less_row(sums[3], at(rows, 12), block),
    )


@step
def _update_two(
    one: _Hit, other: _Hit, position: Pointer, source: Panel, begin: int, end: int, workspace: Pointer
) -> None:
    """Four rows of two strips make eight sums, which are enough to keep the processor busy."""
    for k in range(0, source.width, LANES):
        strip, pivots = at(source.values, k * source.height), at(source.pivots, k)
        _store_block(at(workspace, 8 * k), _multiples(one, strip, pivots))
        _store_block(at(workspace, 8 * k + 16), _multiples(other, strip, pivots))
    zero = pack(0, 0, 0, 0)
    for i in range(begin, end, 4):
        sums = other_sums = zero, zero, zero, zero
        for k in range(0, source.width, LANES):
            rows = at(source.values, k * source.height + LANES * i)
            sums = _less_rows(sums, rows, at(workspace, 8 * k))
            other_sums = _less_rows(other_sums, rows, at(workspace, 8 * k + 16))
        for row in range(4):
            if i + row < end:  # any sum beyond is of what follows in memory
                offset = position[source.rows[i + row]]
                cell, other_cell = at(one.target, offset), at(other.target, offset)
                store(cell, less(load(cell), -1, sums[row]))
                store(other_cell, less(load(other_cell), -1, other_sums[row]))


@step
def update(panel: Panel, position: Pointer, source: Panel, done: int, workspace: Pointer) -> int:
    """Subtract an earlier panel's share, which begins at its row `done`. Returns its first row below the panel's own.

    `position` says where each row is in a strip of the panel.
    """
    top, last = done, panel.first + panel.width - 1
    for begin in range(done, source.height, _ROWS_AT_ONCE):
        top, end = done, min(begin + _ROWS_AT_ONCE, source.height)
        while top < end and source.rows[top] <= last:
            one = _hit(panel, source, top)
            if one.beyond < end and source.rows[one.beyond] <= last:
                other = _hit(panel, source, one.beyond)
                _update_two(one, other, position, source, max(top, begin), end, workspace)
                top = other.beyond
            else:
                _update_one(one, position, source, source.width, max(top, begin), end)
                top = one.beyond
    return top


@step
def _finish_strip(panel: Panel, j: int, d: Pointer, margins: Pointer, growth: float) -> None:
    """The one that begins at the panel's column `j`, once it has had all its updates."""
    block, pivots, rows = at(panel.values, j * (panel.height + LANES)), at(panel.pivots, j), at(panel.own_rows, j)
    for k in range(LANES):
        pivots[k] = pivot_of(block[LANES * k + k], d[rows[k]], margins[rows[k]])
        for i in range(LANES - 1, k, -1):
            multiple = block[LANES * i + k] / pivots[k]
            for other in range(k + 1, i + 1):
                block[LANES * i + other] -= multiple * block[LANES * other + k]
            margins[rows[i]] += abs(growth * multiple * block[LANES * i + k])
            block[LANES * i + k] = multiple
    a, b, c = pack(0, block[4], block[8], block[12]), pack(0, 0, block[9], block[13]), pack(0, 0, 0, block[14])
    inverses = pack(1 / pivots[0], 1 / pivots[1], 1 / pivots[2], 1 / pivots[3])
    growths = times(growth, pack(abs(pivots[0]), abs(pivots[1]), abs(pivots[2]), abs(pivots[3])))
    for i in range(LANES, panel.height - j):
        cell = at(block, LANES * i)
        row = less(load(cell), cell[0], a)
        row = less(row, lane(row, 1), b)
        row = times(less(row, lane(row, 2), c), inverses)
        store(cell, row)
        if growth:
            margins[rows[i]] += dot(times(row, growths), row)


@step
def finish(panel: Panel, position: Pointer, d: Pointer, margins: Pointer, growth: float) -> None:
    """After the updates from all earlier panels. `growth` is the share of each update that enlarges a later pivot."""
    for j in range(0, panel.width, LANES):
        _update_one(_hit(panel, panel, j), position, panel, j, j, panel.height)
        _finish_strip(panel, j, d, margins, growth)
