"""Douglas–Rachford steps between two sets whose intersection is the LP's optimal face.

With the objective as one more row, the sets are the graph {(x, r): Ax = r} and the box of all bounds on x and r.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from ...problems.lp import LinearProgram, Vector
from ..base import Request, Result, Status
from .blocks import FactoredGraph, Graph, IterativeGraph, factor_is_cheap

_FIXED_WEIGHT = 1e-8  # of equalities and fixed columns: next to immovable, yet dependent rows still factorise
_CHECK_EVERY = 10


@dataclass(frozen=True)
class Recipe:
    """The solver's constants, chosen on every second Netlib LP. benchmarks/tuned_ablation.py weighs them."""

    scaling_passes: int = 10
    relaxation: float = 1.6
    reweighing: float = 4.0  # the most that a weight changes after an epoch
    shortest_epoch: int = 20  # steps; more where a new factor is costly
    objective_room: float = 0.5  # the share of the rule's gap that the objective may use


def equilibrate(A: sparse.csr_array, passes: int) -> tuple[Vector, Vector]:
    """Row and column factors: Ruiz's passes on the largest entries, then one on Euclidean lengths."""
    entries = A.tocoo()
    factors = np.ones(A.shape[0]), np.ones(A.shape[1])
    for remaining in reversed(range(passes)):
        scaled = np.abs(entries.data) * factors[0][entries.row] * factors[1][entries.col]
        for factor, index in zip(factors, (entries.row, entries.col), strict=True):
            size = np.zeros(len(factor))
            if remaining:
                np.maximum.at(size, index, scaled)
            else:
                size = np.sqrt(np.bincount(index, scaled**2, len(factor)))
            factor /= np.sqrt(np.where(size > 0, size, 1.0))
    return factors


def project_onto_face(
    lp: LinearProgram,
    optimum: float,
    allowed_gap: float,
    error: Callable[[Vector], float],
    request: Request,
    recipe: Recipe,
) -> Result:
    """Iterate until `error(x)` is within the request's tolerance or time is up. Returns the best x seen.

    `allowed_gap` is how far the rule lets the objective stray from the optimum, relative to 1 + |optimum|.
    """
    room = recipe.objective_room * allowed_gap * (1 + abs(optimum))
    A = sparse.vstack([lp.A, sparse.csr_array(lp.c[None, :])], format="csr")
    rows, columns = equilibrate(A, recipe.scaling_passes)
    A.data *= np.repeat(rows, np.diff(A.indptr)) * columns[A.indices]
    lower = np.concatenate([lp.lower / columns, np.append(lp.row_lower, optimum - lp.constant - room) * rows])
    upper = np.concatenate([lp.upper / columns, np.append(lp.row_upper, optimum - lp.constant + room) * rows])
    fixed, n = lower == upper, len(columns)
    weights = np.where(fixed, _FIXED_WEIGHT, 1.0)
    graph: Graph = FactoredGraph(A, weights) if factor_is_cheap(A) else IterativeGraph(A, weights)
    path = "factored" if isinstance(graph, FactoredGraph) else "iterative"

    z = anchor = np.clip(0.0, lower, upper)
    result = Result(z[:n] * columns, Status.TIME_LIMIT, setup_seconds=request.elapsed(), details={"path": path})
    best, k, epoch = error(result.x), 0, max(recipe.shortest_epoch, graph.reweigh_cost / 4)
    weight_range, clipped, epoch_start, slowest = graph.weight_range, np.zeros(len(z)), 0, 0.0
    while best > request.tol and not request.expired():
        k += 1
        inside = np.minimum(np.maximum(z, lower), upper)
        clipped += inside != z
        z = z + recipe.relaxation * (graph.project(2 * inside - z) - inside)
        if k % _CHECK_EVERY == 0:
            x = inside[:n] * columns
            request.observe(k, x)
            if (now := error(x)) < best:
                best, result.x, anchor = now, x, inside
            elif not now < 1e12 * max(best, 1.0):  # rounding has spoilt the factor: go back, more cautiously
                z, weight_range = anchor, math.sqrt(weight_range)
                weights = np.where(fixed, _FIXED_WEIGHT, 1.0)
                graph.reweigh(weights)
        if k - epoch_start >= epoch and recipe.reweighing > 1 and best > request.tol:
            # A coordinate that the box kept clipping is probably at its bound in the solution, so it is made
            # stiffer; one that it left alone is made softer. z − inside is a multiplier times the weight.
            change = recipe.reweighing ** (1 - 2 * clipped / (k - epoch_start))
            new = np.where(fixed, _FIXED_WEIGHT, np.clip(weights * change, 1 / weight_range, weight_range))
            if request.time_limit - request.elapsed() > slowest:  # else it would outlast the limit
                began, inside = request.elapsed(), np.clip(z, lower, upper)
                z, weights = inside + (z - inside) * (new / weights), new
                graph.reweigh(weights)
                slowest = max(slowest, request.elapsed() - began)
            clipped, epoch_start = np.zeros(len(z)), k
    result.iterations = k
    if best <= request.tol:
        result.status = Status.SOLVED
    return result
