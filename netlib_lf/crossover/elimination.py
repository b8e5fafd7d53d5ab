"""Gaussian elimination with Markowitz's pivots. Of the columns that it is offered, it takes the independent ones.

Columns are offered in stages, so that earlier ones have priority, and so that a long one is not searched at each pivot.
"""

from typing import NamedTuple

import numpy as np

from ..compiling.jit import step
from .compiled import kernel
from .queue import NONE, Queue, add, empty_queue, take_least

_THRESHOLD = 0.1  # of the largest in its column: the least that a pivot may be
_SEARCHED = 3  # columns, for a pivot
_CANCELLED = 1e-11  # a sum that is below this share of its last term is 0
_TINY = 1e-14
WORK_BETWEEN_PAUSES = 10_000_000

DONE, PAUSED, FULL = range(3)
PIVOTS, STORED, LINKED, SINGLETONS, SHORTEST, LOADED, WORK = range(7)  # the `counts`


class Columns(NamedTuple):
    starts: np.ndarray
    rows: np.ndarray
    values: np.ndarray


class Elimination(NamedTuple):
    counts: np.ndarray
    # The columns. From `begin` each has its entries of U, from `active` the others, and from `end` spare room.
    begin: np.ndarray
    active: np.ndarray
    end: np.ndarray
    limit: np.ndarray
    rows: np.ndarray
    values: np.ndarray
    # Those that are still to be chosen from, in a ring for each length. Its head is numbered after all columns.
    after: np.ndarray
    before: np.ndarray
    # For each row, a list of the columns that have or had an entry in it.
    row_lengths: np.ndarray
    first_link: np.ndarray
    next_link: np.ndarray
    linked_column: np.ndarray
    singletons: np.ndarray  # a stack of rows that had one entry
    # A pivot's column has its entries of U, then the pivot at `active`, and then its entries of L.
    pivot_of_row: np.ndarray
    column_of_pivot: np.ndarray
    dense: np.ndarray  # by row, and 0 between uses
    seen: np.ndarray
    listed: np.ndarray
    queue: Queue


def new_elimination(rows: int, columns: int, room: int) -> Elimination:
    """With `room` for so many entries. Memory that is not used is never touched. `clear` it before each use."""
    sizes = dict.fromkeys(("begin", "active", "end", "limit"), columns)
    sizes |= dict.fromkeys(("after", "before"), columns + rows + 1)
    sizes |= dict.fromkeys(("rows", "next_link", "linked_column"), room)
    sizes |= dict.fromkeys(
        ("row_lengths", "first_link", "singletons", "pivot_of_row", "column_of_pivot", "listed"), rows
    )
    return Elimination(
        counts=np.zeros(WORK + 1, np.int64),
        values=np.empty(room),
        dense=np.zeros(rows),
        seen=np.zeros(rows, np.bool_),
        queue=empty_queue(rows),
        **{name: np.empty(size, np.int32) for name, size in sizes.items()},
    )


def clear(e: Elimination) -> None:
    e.after[:] = e.before[:] = np.arange(len(e.after), dtype=np.int32)
    e.counts[:], e.row_lengths[:], e.first_link[:], e.pivot_of_row[:] = 0, 0, NONE, NONE


@step
def plus(value: float, term: float) -> float:
    """With no rounding error left where the two cancel, as that would spread through all that follows."""
    total = value + term
    return total if abs(total) > _CANCELLED * abs(term) + _TINY else 0.0


@step
def _leave_ring(e: Elimination, column: int) -> None:
    e.after[e.before[column]], e.before[e.after[column]] = e.after[column], e.before[column]
    e.after[column] = e.before[column] = column


@step
def _join_ring(e: Elimination, column: int) -> None:
    length = e.end[column] - e.active[column]
    if length:
        ring = len(e.begin) + length
        e.after[column], e.before[column] = e.after[ring], ring
        e.before[e.after[ring]] = column
        e.after[ring], e.counts[SHORTEST] = column, min(e.counts[SHORTEST], length)


@step
def _append(e: Elimination, column: int, row: int, value: float) -> None:
    link = e.counts[LINKED]
    e.rows[e.end[column]], e.values[e.end[column]] = row, value
    e.next_link[link], e.linked_column[link], e.first_link[row] = e.first_link[row], column, link
    e.end[column], e.counts[LINKED], e.row_lengths[row] = e.end[column] + 1, link + 1, e.row_lengths[row] + 1


@step
def _note_if_singleton(e: Elimination, row: int) -> None:
    if e.row_lengths[row] == 1 and e.counts[SINGLETONS] < len(e.singletons):
        e.singletons[e.counts[SINGLETONS]] = row
        e.counts[SINGLETONS] += 1


@step
def _shorten(e: Elimination, row: int) -> None:
    e.row_lengths[row] -= 1
    _note_if_singleton(e, row)


@step
def _scatter(e: Elimination, row: int, term: float, listed: int) -> int:
    e.dense[row] = plus(e.dense[row], term)
    if e.pivot_of_row[row] != NONE:
        add(e.queue, e.pivot_of_row[row])
    elif not e.seen[row]:
        e.seen[row], e.listed[listed], listed = True, row, listed + 1
    return listed


@kernel
def offer(e: Elimination, matrix: Columns, columns: np.ndarray) -> int:
    """Go on loading the columns, as the pivots so far would have left them."""
    pause = e.counts[WORK] + WORK_BETWEEN_PAUSES
    while e.counts[LOADED] < len(columns):
        if e.counts[WORK] > pause or max(e.counts[STORED], e.counts[LINKED]) + len(e.dense) > len(e.rows):
            return PAUSED if e.counts[WORK] > pause else FULL
        column, listed, end = columns[e.counts[LOADED]], 0, e.counts[STORED]
        for entry in range(matrix.starts[column], matrix.starts[column + 1]):
            listed = _scatter(e, matrix.rows[entry], matrix.values[entry], listed)
        meets_a_pivot = listed < matrix.starts[column + 1] - matrix.starts[column]
        e.begin[column], pivot = end, take_least(e.queue, 0) if meets_a_pivot else NONE
        while pivot != NONE:
            source = e.column_of_pivot[pivot]
            row = e.rows[e.active[source]]
            value, e.dense[row] = e.dense[row], 0.0
            if value:
                e.rows[end], e.values[end], end = row, value, end + 1
                e.counts[WORK] += e.end[source] - e.active[source]
                for entry in range(e.active[source] + 1, e.end[source]):
                    listed = _scatter(e, e.rows[entry], -value * e.values[entry], listed)
            pivot = take_least(e.queue, pivot)
        e.active[column] = e.end[column] = end
        for row in e.listed[:listed]:
            if e.dense[row]:
                _append(e, column, row, e.dense[row])
            e.dense[row], e.seen[row] = 0.0, False
        e.limit[column] = e.counts[STORED] = e.end[column]
        e.counts[LOADED], e.counts[WORK] = e.counts[LOADED] + 1, e.counts[WORK] + listed
        _join_ring(e, column)
    e.counts[LOADED] = 0
    for row in range(len(e.dense)):
        _note_if_singleton(e, row)
    return DONE


@step
def _largest(e: Elimination, column: int) -> float:
    largest = 0.0
    for entry in range(e.active[column], e.end[column]):
        largest = max(largest, abs(e.values[entry]))
    e.counts[WORK] += e.end[column] - e.active[column]
    return largest


@step
def _entry_in(e: Elimination, column: int, row: int) -> int:
    """NONE also if the column has been chosen or given up."""
    if e.after[column] != column:
        for entry in range(e.active[column], e.end[column]):
            if e.rows[entry] == row:
                e.counts[WORK] += 1 + (entry - e.active[column]) // 4
                return entry
    return NONE


@step
def _row_singleton(e: Elimination, least: float) -> tuple[int, int]:
    while e.counts[SINGLETONS]:
        e.counts[SINGLETONS] -= 1
        row = e.singletons[e.counts[SINGLETONS]]
        link = e.first_link[row] if e.row_lengths[row] == 1 and e.pivot_of_row[row] == NONE else NONE
        while link != NONE:
            column, link = e.linked_column[link], e.next_link[link]
            entry = _entry_in(e, column, row)
            if entry != NONE and abs(e.values[entry]) >= max(_THRESHOLD * _largest(e, column), least):
                return column, entry
    return NONE, NONE


@step
def _choose(e: Elimination, least: float) -> tuple[int, int]:
    """A column and an entry. A column whose entries are all below `least` is given up, as dependent."""
    best, best_entry, best_fill, searched, rings = NONE, NONE, np.inf, 0, len(e.begin)
    if e.after[rings + 1] == rings + 1:
        best, best_entry = _row_singleton(e, least)
        if best != NONE:
            return best, best_entry
    for length in range(e.counts[SHORTEST], len(e.dense) + 1):
        if best == NONE:
            e.counts[SHORTEST] = length
        elif length > 2 * e.counts[SHORTEST]:
            break
        following = e.after[rings + length]
        while following < rings:
            column, following = following, e.after[following]
            largest = _largest(e, column)
            if not largest >= least:
                _leave_ring(e, column)
                for entry in range(e.active[column], e.end[column]):
                    _shorten(e, e.rows[entry])
                continue
            for entry in range(e.active[column], e.end[column]):
                share = abs(e.values[entry]) / largest
                fill = (length - 1) * (e.row_lengths[e.rows[entry]] - 1) + 1 - share
                if share >= _THRESHOLD and fill < best_fill:
                    best, best_entry, best_fill = column, entry, fill
            searched += 1
            if searched == _SEARCHED or best_fill < 1:
                return best, best_entry
    return best, best_entry


@step
def _to_the_front(e: Elimination, column: int, entry: int) -> float:
    front, row, value = e.active[column], e.rows[entry], e.values[entry]
    e.rows[entry], e.values[entry] = e.rows[front], e.values[front]
    e.rows[front], e.values[front] = row, value
    return value


@step
def _has_room(e: Elimination, column: int, more: int) -> bool:
    """It moves the column if it must."""
    size, shift = e.end[column] - e.begin[column], e.counts[STORED] - e.begin[column]
    if max(e.counts[STORED], e.counts[LINKED]) + 2 * (size + more) > len(e.rows):
        return False
    if e.end[column] + more > e.limit[column]:
        for entry in range(e.begin[column], e.end[column]):
            e.rows[entry + shift], e.values[entry + shift] = e.rows[entry], e.values[entry]
        e.begin[column], e.active[column] = e.begin[column] + shift, e.active[column] + shift
        e.end[column] += shift
        e.limit[column] = e.counts[STORED] = e.begin[column] + 2 * size + more
    return True


@step
def _subtract(e: Elimination, column: int, multiple: float, source: int) -> bool:
    """That multiple of the source's entries of L, which are also in `dense`. False if there is no room."""
    more = e.end[source] - e.active[source] - 1
    e.counts[WORK] += more + e.end[column] - e.active[column]
    for entry in range(e.end[column] - 1, e.active[column] - 1, -1):
        row = e.rows[entry]
        if e.dense[row]:
            e.seen[row], e.values[entry], more = True, plus(e.values[entry], -multiple * e.dense[row]), more - 1
            if not e.values[entry]:
                e.end[column] -= 1
                e.rows[entry], e.values[entry] = e.rows[e.end[column]], e.values[e.end[column]]
                e.row_lengths[row] -= 1
    if not _has_room(e, column, more):
        return False
    for entry in range(e.active[source] + 1, e.end[source]):
        row = e.rows[entry]
        if not e.seen[row] and abs(multiple * e.values[entry]) > _TINY:
            _append(e, column, row, -multiple * e.values[entry])
        e.seen[row] = False
    return True


@kernel
def eliminate(e: Elimination, least: float) -> int:
    """Go on until no column is left that has an entry of at least `least`."""
    pause = e.counts[WORK] + WORK_BETWEEN_PAUSES
    while e.counts[WORK] < pause:
        source, entry = _choose(e, least)
        if source == NONE:
            return DONE
        row, pivot = e.rows[entry], _to_the_front(e, source, entry)
        _leave_ring(e, source)
        e.pivot_of_row[row], e.column_of_pivot[e.counts[PIVOTS]] = e.counts[PIVOTS], source
        e.counts[PIVOTS] += 1
        below = range(e.active[source] + 1, e.end[source])
        for entry in below:
            e.dense[e.rows[entry]] = e.values[entry] = e.values[entry] / pivot
        link = e.first_link[row]
        while link != NONE:
            column, link = e.linked_column[link], e.next_link[link]
            found = _entry_in(e, column, row)
            if found != NONE:
                multiple = _to_the_front(e, column, found)
                e.active[column] += 1
                _leave_ring(e, column)
                if e.end[source] > e.active[source] + 1 and not _subtract(e, column, multiple, source):
                    return FULL
                _join_ring(e, column)
        for entry in below:
            e.dense[e.rows[entry]] = 0.0
            _shorten(e, e.rows[entry])
    return PAUSED
