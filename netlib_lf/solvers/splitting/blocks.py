"""Projections onto the graph {(x, r): Ax = r} of a matrix, all rows at once.

Distance is Σ (zⱼ − wⱼ)² / weightⱼ over z = (x, r), so a coordinate of small weight hardly moves.
"""

from typing import Protocol

import numpy as np
import qdldl
from scipy import sparse

from ...problems.lp import Vector

_FACTOR_BUDGET = 5e9  # multiplications in one factorisation: a few seconds


class Graph(Protocol):
    weight_range: float  # weights may lie this far on either side of 1
    reweigh_cost: float  # in projections

    def reweigh(self, weights: Vector) -> None: ...

    def project(self, w: Vector) -> Vector: ...


class FactoredGraph:
    """Exact, through LDLᵀ of [Wₓ⁻¹, Aᵀ; A, −Wᵣ]. Unlike AWₓAᵀ, that stays sparse when a column is dense."""

    weight_range = 1e5

    def __init__(self, A: sparse.csr_array, weights: Vector) -> None:
        m, self.n = A.shape
        self.upper = sparse.block_array([[sparse.eye_array(self.n), A.T], [None, sparse.eye_array(m)]], format="csc")
        self.upper.sort_indices()
        self._set_diagonal(weights)
        self.factor = qdldl.Solver(self.upper, upper=True)
        counts = np.diff(self.factor.factors()[0].indptr).astype(float)
        self.reweigh_cost = float(counts @ counts / (2 * counts.sum() + 10 * len(counts)))

    def _set_diagonal(self, weights: Vector) -> None:
        self.weights = weights
        self.upper.data[self.upper.indptr[1:] - 1] = np.concatenate([1 / weights[: self.n], -weights[self.n :]])

    def reweigh(self, weights: Vector) -> None:
        self._set_diagonal(weights)
        self.factor.update(self.upper, upper=True)

    def project(self, w: Vector) -> Vector:
        n, right = self.n, w.copy()
        right[:n] /= self.weights[:n]
        z = self.factor.solve(right)
        z[n:] = w[n:] + self.weights[n:] * z[n:]
        return z


class IterativeGraph:
    """Approximate, by conjugate gradients on AWₓAᵀ + Wᵣ from the last multipliers. Needs no factor."""

    weight_range = 30.0  # wider weights would slow the conjugate gradients more than they help
    reweigh_cost = 1.0

    def __init__(self, A: sparse.csr_array, weights: Vector) -> None:
        self.A, self.At, self.n, self.y = A, A.T.tocsr(), A.shape[1], np.zeros(A.shape[0])
        self.reweigh(weights)

    def reweigh(self, weights: Vector) -> None:
        self.wx, self.wr = weights[: self.n], weights[self.n :]
        self.diagonal = self.A.power(2) @ self.wx + self.wr

    def project(self, w: Vector) -> Vector:
        from scipy.sparse.linalg import LinearOperator, cg

        def product(y: Vector) -> Vector:
            return self.A @ (self.wx * (self.At @ y)) + self.wr * y

        operator = LinearOperator((len(self.y),) * 2, product, dtype=float)
        rest = self.A @ w[: self.n] - w[self.n :] - product(self.y)
        self.y += cg(operator, rest, rtol=0.1, maxiter=50, M=sparse.diags_array(1 / self.diagonal))[0]
        return w + np.concatenate([-self.wx * (self.At @ self.y), self.wr * self.y])


def _banded_cost(graph: sparse.csr_array) -> float:
    """An upper bound on the cost of factorising: that of filling the envelope in Cuthill–McKee order."""
    from scipy.sparse.csgraph import reverse_cuthill_mckee

    place = np.argsort(reverse_cuthill_mckee(graph, symmetric_mode=True))
    first = np.minimum.reduceat(place[graph.indices], graph.indptr[:-1])
    heights = np.cumsum(np.bincount(first, minlength=len(place)) - 1).astype(float)
    return float(heights @ heights)


def factor_is_cheap(A: sparse.csr_array) -> bool:
    """Play through a minimum-degree elimination, many nodes at a time, until the rest is clearly cheap."""
    small, large = sorted(A.shape)
    if small**3 / 3 + min(large * small**2, small * A.nnz) <= _FACTOR_BUDGET:
        return True
    graph = sparse.block_array([[None, A.T], [A, None]], format="csr").astype(bool)
    graph = graph + sparse.eye_array(graph.shape[0], dtype=bool, format="csr")
    ordinary = np.diff(graph.indptr) <= 10 * np.sqrt(graph.shape[0])  # dense rows and columns are eliminated last
    rng, spent = np.random.default_rng(0), float(np.sum(~ordinary)) ** 2 * graph.shape[0]
    graph = graph[ordinary][:, ordinary]
    for _ in range(40):
        if spent + (_banded_cost(graph) if graph.nnz else 0) <= _FACTOR_BUDGET:
            return True
        if spent > _FACTOR_BUDGET or graph.nnz > max(2e6, 10 * A.nnz):
            break
        degrees = np.diff(graph.indptr).astype(float)
        rank = np.floor(np.log2(degrees) * 2) + rng.random(len(degrees))
        chosen = rank == np.minimum.reduceat(rank[graph.indices], graph.indptr[:-1])  # no two are neighbours
        if (cost := float(degrees[chosen] @ degrees[chosen])) > 1e8:
            break
        spent += cost
        links = graph[chosen][:, ~chosen]
        graph = graph[~chosen][:, ~chosen] + links.T.tocsr() @ links
    return False
