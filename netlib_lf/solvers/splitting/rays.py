"""Rays from the iterates: the duals of an infeasible LP drift along one, and so does x of an unbounded LP."""

import numpy as np

from ...checks.rays import flaw_in_infeasibility, flaw_in_unboundedness
from ...problems.lp import LinearProgram, Vector
from ..jit import VECTORISED, kernels_of
from .engine import Engine
from .presolve import Presolved
from .steps import State

kernel = kernels_of(__file__, fastmath=VECTORISED)

_SUSPICIOUS = 1e-6  # a drift is worth the full check once its breaches are this share of its gain


@kernel
def _shows_infeasible(state: State, drift: np.ndarray) -> bool:
    gain = breach = 0.0
    for j in range(len(drift)):
        bound = state.lower[j] if drift[j] > 0 else state.upper[j]
        if abs(bound) < np.inf:
            gain += drift[j] * bound
        else:
            breach += abs(drift[j]) * (1 + abs(state.inside[j]))
    return breach < _SUSPICIOUS * gain


@kernel
def _shows_unbounded(state: State, earlier: np.ndarray, drift: np.ndarray) -> bool:
    """Leaves in `drift` how far q has come since `earlier`, and q there."""
    gain = breach = 0.0
    for j in range(len(drift)):
        now = state.inside[j] + state.move[j]
        drift[j], earlier[j] = now - earlier[j], now
        gain -= state.cost[j] * drift[j]
        if abs(state.upper[j] if drift[j] > 0 else state.lower[j]) < np.inf:
            breach += abs(drift[j]) * (1 + abs(state.slopes[j]))
    return breach < _SUSPICIOUS * gain


class Drift:
    """Ask after each epoch. A ray is returned only if it passes the harness's own check."""

    def __init__(self, lp: LinearProgram, presolved: Presolved, engine: Engine) -> None:
        self.lp, self.presolved, self.engine = lp, presolved, engine
        self.earlier_point, self.point_drift, self.earlier_slopes = np.zeros((3, len(engine.state.z)))

    def farkas_ray(self) -> Vector | None:
        engine, state = self.engine, self.engine.state
        over_the_epoch = state.slopes - self.earlier_slopes
        self.earlier_slopes[:] = state.slopes
        for drift in (state.turn, over_the_epoch):
            if _shows_infeasible(state, drift):
                y, _ = self.presolved.whole_y(drift[engine.columns :] * engine.row_scales, np.zeros(len(self.lp.c)))
                if flaw_in_infeasibility(self.lp, y) is None:
                    return y
        return None

    def improving_ray(self) -> Vector | None:
        engine = self.engine
        if not _shows_unbounded(engine.state, self.earlier_point, self.point_drift):
            return None
        ray = np.zeros(len(self.lp.c))
        ray[self.presolved.columns] = self.point_drift[: engine.columns] * engine.column_scales
        return ray if flaw_in_unboundedness(self.lp, ray, has_feasible_point=True) is None else None
