"""How far rounding alone may take a sum from its limit: a few ε times the magnitudes of its terms.

An answer must not earn that allowance by being huge, or x = (1e17, 1e17) would meet both x − y ≥ 1 and x − y ≤ 0.
So an entry of the point counts at its full size only if the model's own numbers account for it.

A violation or a slack counts as 0 within (4 + √k)·ε·Σⱼ |aᵢⱼxⱼ|, for a row of k terms, and likewise a reduced cost.
"""

import numpy as np
from scipy import sparse

from ..problems.lp import Vector
from .constraints import Constraints, magnitudes

_EPSILON = float(np.finfo(float).eps)
_UNACCOUNTED = 1e6  # any other entry counts at no more than this many times the model's smallest number
_VISIBLE = 1e-9  # a number below this share of a sum's terms says nothing of their size
_CLOSE = 1e-3


def rounding_share(constraints: Constraints) -> Vector:
    """For each sum. The errors of a long one add up like a random walk."""
    lengths = np.bincount(constraints.rows, minlength=len(constraints.least))
    return _EPSILON * (4 + np.sqrt(lengths))


def beyond(amounts: Vector, allowance: Vector) -> Vector:
    """With 0 for each that is within its allowance. One that has overflowed allows nothing."""
    return np.where((np.abs(amounts) <= allowance) & np.isfinite(allowance), 0.0, amounts)


def is_on_a_bound(constraints: Constraints, point: Vector) -> np.ndarray:
    """For each entry of the point, whether it is at a bound other than 0."""
    return np.any(np.abs(constraints.bounds - point) < _CLOSE * np.abs(point), axis=0)


def _is_accounted_for(constraints: Constraints, point: Vector, sums: Vector) -> np.ndarray:
    """For each entry of the point, whether a chain of tight sums ties it to a bound or a datum other than 0.

    A number matters to a sum if the sum would not be tight without it, and it is not lost among the other terms.
    """
    from scipy.sparse.csgraph import connected_components  # seldom needed, and a fifth of a worker's start

    terms, slack = constraints.terms(point), np.abs(constraints.data - sums).min(axis=0)
    matters_above = np.maximum(slack / _CLOSE, _VISIBLE * constraints.by_row(terms))
    ties = terms > matters_above[constraints.rows]
    nodes = len(point) + len(sums)  # the entries of the point, and then the sums
    ends = constraints.columns[ties], len(point) + constraints.rows[ties]
    _, groups = connected_components(sparse.csr_array((terms[ties], ends), shape=(nodes, nodes)), directed=False)
    is_anchor = np.append(is_on_a_bound(constraints, point), np.abs(sums) > matters_above)
    return np.isin(groups[: len(point)], groups[is_anchor])


def allowance(constraints: Constraints, point: Vector, sums: Vector) -> Vector:
    """For each of the `sums`, which are those at `point`."""
    numbers = magnitudes(np.append(constraints.data / constraints.largest_entries, constraints.bounds))
    counted = np.minimum(np.abs(point), _UNACCOUNTED * numbers.min(initial=np.inf))
    if np.any(counted < np.abs(point)):
        counted = np.where(_is_accounted_for(constraints, point, sums), point, counted)
    return rounding_share(constraints) * constraints.by_row(constraints.terms(counted))
