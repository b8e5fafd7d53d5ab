"""Sparse matrices for compiled code, without the overhead of SciPy's classes."""

from typing import NamedTuple

import numpy as np

from ..jit import kernels_of, step

kernel = kernels_of(__file__)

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


def grouped(lines: np.ndarray, indices: np.ndarray, values: np.ndarray, count: int) -> Entries:
    """Into `count` lines. Within each, the entries keep their order."""
    size = len(lines)
    result = Entries(np.zeros(count + 1, np.int64), np.empty(size, INDEX), np.empty(size, INDEX), np.empty(size))
    _sort(lines, indices, values, np.zeros(count, np.int64), result)
    return result


@step
def add_transposed_product(matrix: Entries, x: np.ndarray, result: np.ndarray) -> None:
    """`x` has an entry for each line. One flat loop beats a loop for each line, as lines are short."""
    for entry in range(len(matrix.values)):
        result[matrix.indices[entry]] += matrix.values[entry] * x[matrix.lines[entry]]
