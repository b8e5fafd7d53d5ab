"""Small LPs whose numbers are awkward in everyday ways. Some are infeasible, and some unbounded."""

import numpy as np

import netlib_lf as nl
from netlib_lf.problems.exact import exactly
from netlib_lf.proofs.search import find_proof


def _small(rng):
    m, n = rng.integers(2, 7), rng.integers(2, 7)
    A = rng.integers(-5, 6, (m, n)) * (rng.random((m, n)) < 0.7)
    bounds = [(0, most or None) for most in rng.integers(0, 8, n)]
    return rng.integers(-9, 13, n) * 1.0, A * 1.0, rng.integers(-4, 12, m) * 1.0, bounds


def _lp(c, A, b, bounds, equations):
    return nl.LinearProgram.from_arrays(c, A[equations:], b[equations:], A[:equations], b[:equations], bounds)


def big_m(rng):
    """x ≤ M·z, with M up to 1e15, and z fixed at 0 in half of them."""
    c, A, b, bounds = _small(rng)
    A[:, -1], A[-1], b[-1], bounds[-1] = 0, 0, 0, (0, rng.integers(2))
    A[-1, 0], A[-1, -1] = 1, -(10.0 ** rng.integers(6, 16))
    return _lp(c, A, b, bounds, 1)


def offset(rng):
    """Each variable is moved by up to 1e12."""
    c, A, b, bounds = _small(rng)
    shift = rng.integers(0, 9, len(c)) * 10.0 ** rng.integers(5, 12)
    moved = [(low + by, high and high + by) for (low, high), by in zip(bounds, shift, strict=True)]
    return _lp(c, A, b + A @ shift, moved, rng.integers(2))


def scaled_rows(rng):
    c, A, b, bounds = _small(rng)
    scales = 10.0 ** rng.integers(-8, 9, len(b))
    rounded = np.vectorize(lambda value: float(f"{value:.3g}"))
    return _lp(c, rounded(A * scales[:, None]), rounded(b * scales), bounds, rng.integers(2))


def enzymes(rng):
    """The least total flux at nearly the best growth. Each reaction needs an enzyme, which has a tiny cap."""
    metabolites, reactions = 5, 8
    S = np.zeros((metabolites + reactions, 2 * reactions + 2))
    for k, (source, product) in enumerate([(0, 1), (0, 2), (1, 3), (2, 4)] * 2):
        S[source, k], S[product, k] = -1, rng.integers(1, 3)
        S[metabolites + k, k], S[metabolites + k, reactions + k] = -float(f"{10 ** rng.uniform(-8, -3):.3g}"), 1
    S[0, -2], S[3:5, -1] = 1, -rng.uniform(0.03, 0.9, 2).round(3)
    caps = [1000] * reactions + [float(f"{cap:.3g}") for cap in 10 ** rng.uniform(-10, -6, reactions)] + [10, 1000]
    bounds, zeros = [(0, cap) for cap in caps], np.zeros(len(S))
    growth = -exact(nl.LinearProgram.from_arrays(-np.eye(len(caps))[-1], None, None, S, zeros, bounds))[1]
    bounds[-1] = float(f"{growth * rng.choice([0.99, 0.99, 0.99, 1.02]):.4g}"), 1000
    return nl.LinearProgram.from_arrays(np.ones(len(caps)), None, None, S, zeros, bounds)


def exact(lp):
    """The status and the optimum, by a proof."""
    claim = find_proof(exactly(lp))
    return claim.status, None if claim.objective is None else float(claim.objective)
