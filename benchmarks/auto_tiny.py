"""nl.linprog beside SciPy's, on loops of tiny LPs."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from scipy import optimize

import netlib_lf as nl
from netlib_lf.report.text import duration

from .common import seconds, side_by_side, table

METABOLITES, REACTIONS = 72, 95


def random_lps() -> list[dict[str, Any]]:
    random = np.random.default_rng(0)
    return [{"c": -random.random(4), "A_ub": random.random((12, 4)), "b_ub": 1 + random.random(12)} for _ in range(300)]


def flux_variability() -> list[dict[str, Any]]:
    """The least and the most flux of each reaction, in a generated network."""
    random = np.random.default_rng(0)
    S = np.zeros((METABOLITES, REACTIONS))
    for reaction in S.T:
        reaction[random.choice(METABOLITES, 4, replace=False)] = -1, -1, 1, random.integers(1, 3)
    lower = np.where(random.random(REACTIONS) < 0.5, -1000.0, 0.0)
    bounds, net = np.column_stack([lower, np.full(REACTIONS, 1000.0)]), S @ random.random(REACTIONS)
    return [{"c": sign * c, "A_eq": S, "b_eq": net, "bounds": bounds} for c in np.eye(REACTIONS) for sign in (1, -1)]


def _each(linprog: Callable[..., Any], lps: list[dict[str, Any]]) -> float:
    def loop() -> None:
        assert all(linprog(**lp).success for lp in lps)

    return seconds(loop) / len(lps)


def run() -> str:
    rows = []
    for name, lps in ("random, 12 × 4", random_lps()), (f"flux variability, {REACTIONS} reactions", flux_variability()):
        ours, theirs = side_by_side(*(partial(_each, linprog, lps) for linprog in (nl.linprog, optimize.linprog)))
        rows.append([name, duration(ours), duration(theirs), f"{ours / theirs:.2f}"])
    return table(["each LP of a loop", "`nl.linprog`", "SciPy's", "ratio"], rows)
