"""Sparse matrices for compiled code, without the overhead of SciPy's classes."""

from typing import NamedTuple

import numpy as np

from ...compiling.jit import step
from ..compiled import kernel

INDEX = np.uint32  # unsigned, which spares Numba the test for a negative index


class Entries(NamedTuple):
    """Grouped by line: by row, or by column."""

    starts: np.ndarray  # by line, and one more
    lines: np.ndarray  # by entry
    indices: np.ndarray  # by entry: its place within its line
    values: np.ndarray


@kernel
def _sort(lines: np.ndarray, indices: np.ndarray, values: np.ndarray, ends: np.ndarray, result: Entries) -> None:
    for line in lines:
        ends[line] += 1
    for line in range(len(ends)):
        result.starts[line + 1] = result.starts[line] + ends[line]
        ends[line] = result.starts[line]
    for entry in range(len(lines)):
        place = ends[lines[entry]]
        result.lines[place], result.indices[place], result.values[place] = lines[entry], indices[entry], values[entry]
        ends[lines[entry]] += 1


def lengths_of(starts: np.ndarray) -> np.ndarray:
    """As np.diff, whose overhead shows on small LPs."""
    return starts[1:] - starts[:-1]


def allocated(lines: int, entries: int) -> Entries:
    return Entries(np.zeros(lines + 1, np.int64), np.empty(entries, INDEX), np.empty(entries, INDEX), np.empty(entries))


def trimmed(matrix: Entries) -> Entries:
    """Without the memory that was not used. If that is most of it, it is given back."""
    end = matrix.starts[-1]
    used = matrix.lines[:end], matrix.indices[:end], matrix.values[:end]
    return Entries(matrix.starts, *(part.copy() if 2 * end < len(matrix.values) else part for part in used))


def grouped(lines: np.ndarray, indices: np.ndarray, values: np.ndarray, count: int) -> Entries:
    """Into `count` lines. Within each, the entries keep their order."""
    result = allocated(count, len(lines))
    _sort(lines, indices, values, np.zeros(count, np.int64), result)
    return result


def transposed(matrix: Entries, count: int) -> Entries:
    return grouped(matrix.indices, matrix.lines, matrix.values, count)


@kernel
def _copy_part(matrix: Entries, lines: np.ndarray, is_wanted: np.ndarray, part: Entries) -> None:
    end = 0
    for new in range(len(lines)):
        for entry in range(matrix.starts[lines[new]], matrix.starts[lines[new] + 1]):
            part.lines[end], part.indices[end], part.values[end] = new, matrix.indices[entry], matrix.values[entry]
            end += is_wanted[matrix.indices[entry]]
        part.starts[new + 1] = end


def part_of(matrix: Entries, lines: np.ndarray, is_wanted: np.ndarray) -> Entries:
    """Those lines, numbered afresh, with only the entries whose index is wanted."""
    part = allocated(len(lines), len(matrix.values))
    _copy_part(matrix, lines, is_wanted, part)
    return trimmed(part)


@step
def add_transposed_product(matrix: Entries, x: np.ndarray, result: np.ndarray) -> None:
    """`x` has an entry for each line. One flat loop beats a loop for each line, as lines are short."""
    for entry in range(len(matrix.values)):
        result[matrix.indices[entry]] += matrix.values[entry] * x[matrix.lines[entry]]


@step
def add_product_within(matrix: Entries, x: np.ndarray, result: np.ndarray, begin: int, end: int) -> None:
    """`result` has an entry for each line, and only those from `begin` to `end` change."""
    entry = np.uint64(matrix.starts[begin])
    for line in range(np.uint64(begin), np.uint64(end)):
        total, stop = result[line], np.uint64(matrix.starts[line + np.uint64(1)])
        while entry < stop:
            total += matrix.values[entry] * x[matrix.indices[entry]]
            entry += np.uint64(1)
        result[line] = total


@kernel
def _add_product(matrix: Entries, x: np.ndarray, result: np.ndarray) -> None:
    add_transposed_product(matrix, x, result)


def transposed_product(matrix: Entries, x: np.ndarray, count: int) -> np.ndarray:
    """`x` has an entry for each line, and the result has `count`."""
    result = np.zeros(count)
    _add_product(matrix, x, result)
    return result


def product(matrix: Entries, x: np.ndarray) -> np.ndarray:
    """With an entry for each line."""
    return transposed_product(matrix._replace(lines=matrix.indices, indices=matrix.lines), x, len(matrix.starts) - 1)
