"""The yardstick: SKM and ASKM as one would first write them in NumPy."""

from collections.abc import Callable
from itertools import count, islice
from time import perf_counter
from typing import Any

import numpy as np
from scipy import sparse

from netlib_lf.problems.forms import row_norms
from netlib_lf.solvers.row_action import reference


def numpy_loop(
    A: Any, b: Any, beta: int, zeta: float | None, halts: Callable[[Any], bool], steps: int
) -> tuple[float, int]:
    """Seconds and iterations: `rng.choice`, gather the rows, one product for the halting test. SKM if no ζ."""
    norms = row_norms(A)
    live = np.flatnonzero((norms > 0) & np.isfinite(b))
    unit = sparse.diags_array(1 / norms[live]) @ A[live]
    rng = np.random.default_rng(0)
    samples = (rng.choice(len(live), beta, replace=False) for _ in count())
    system = unit, b[live] / norms[live], np.full(A.shape[1], 1000.0), samples
    iterates = reference.skm(*system) if zeta is None else reference.askm(*system, beta, 0.0, zeta, beta)
    began, taken = perf_counter(), 0
    for x in islice(iterates, steps):
        taken += 1
        if halts(A @ x - b):
            break
    return perf_counter() - began, taken
