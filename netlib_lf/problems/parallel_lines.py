"""Rows that are multiples of each other, or nearly so, from a few passes over the matrix and one sort.

Only rows with the same pattern are compared, each with its neighbour in the order of a random projection. That finds
every multiple, but can miss a pair that is only nearly parallel, among very many rows of one pattern.
"""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from .lp import Vector

_ROUNDING = 1e-13


@dataclass(frozen=True)
class Neighbours:
    """The rows of two entries or more that share their pattern, in an order that puts parallel ones side by side."""

    lines: np.ndarray
    signs: Vector  # of each one's first entry
    differences: Vector  # from the one before: the relative spread of their entries' ratios; inf if there is none

    def multiples(self) -> np.ndarray:
        """A number for each row, which it shares with its multiples."""
        return np.cumsum(self.differences > _ROUNDING)

    def nearly_parallel(self, within: float) -> np.ndarray:
        """The positions of those that are so to the one before, without being its multiple."""
        return np.flatnonzero((self.differences > _ROUNDING) & (self.differences <= within))


def _entries_of(matrix: sparse.csr_array, lines: np.ndarray) -> np.ndarray:
    """Their positions in the matrix's arrays."""
    counts = np.diff(matrix.indptr)[lines]
    return np.repeat(matrix.indptr[lines] - (np.cumsum(counts) - counts), counts) + np.arange(counts.sum())


def neighbours(matrix: sparse.csr_array) -> Neighbours:
    """The matrix has sorted indices, and stores no zero."""
    lines = np.flatnonzero(np.diff(matrix.indptr) >= 2)
    if len(lines) == 0:
        return Neighbours(lines, np.zeros(0), np.zeros(0))
    matrix, random = matrix[lines], np.random.default_rng(0)
    starts, counts = matrix.indptr[:-1], np.diff(matrix.indptr)
    firsts = np.repeat(matrix.data[starts], counts)
    logs = np.log(np.abs(matrix.data)) - np.log(np.abs(firsts))
    tags = random.integers(2**63, size=(matrix.shape[1], 2), dtype=np.uint64)
    patterns = np.add.reduceat(tags[matrix.indices, ((matrix.data > 0) == (firsts > 0)).astype(int)], starts)
    projections = np.add.reduceat(logs * random.normal(size=matrix.shape[1])[matrix.indices], starts)
    _, pattern_of, sharers = np.unique(patterns, return_inverse=True, return_counts=True)
    shared = np.flatnonzero(sharers[pattern_of] > 1)
    order = shared[np.lexsort((projections[shared], patterns[shared]))]
    differences = np.full(len(order), np.inf)
    if len(alike := 1 + np.flatnonzero(patterns[order[1:]] == patterns[order[:-1]])):
        ratios = logs[_entries_of(matrix, order[alike])] - logs[_entries_of(matrix, order[alike - 1])]
        pairs = np.cumsum(counts[order[alike]]) - counts[order[alike]]
        differences[alike] = np.maximum.reduceat(ratios, pairs) - np.minimum.reduceat(ratios, pairs)
    return Neighbours(lines[order], np.sign(matrix.data[starts])[order], differences)
