"""Runs the engine only until it has settled which bounds hold at the optimum, for a crossover to go on from there."""

import math

import numpy as np

from .arrays import BETWEEN, LOWER, UPPER, Point, Sides
from .caller import Monitor, RayTests
from .engine import Engine
from .epochs import Stop, run_epochs
from .presolve.stages import Presolved
from .settings import SplittingSettings
from .steps import TARGET_MU, State

# Gaps that the barrier leaves. Near the end an epoch gains a digit or more, and saves hundreds of pivots.
_NEAR, _VERY_NEAR, _AT_ROUNDING = 1e-6, 1e-9, 1e-11
_FEW_CHANGES = 8  # of sides, in an epoch
_PATIENCE_NEAR, _PATIENCE_VERY_NEAR = 8, 3  # epochs without progress
_PROGRESS = 0.25  # of the least squared step so far


def _sides_of(state: State) -> np.ndarray:
    """A fixed coordinate is always at LOWER, so that it counts as no change."""
    is_lower = (state.z <= state.lower) | (state.lower == state.upper)
    return np.where(is_lower, np.int8(LOWER), (state.z >= state.upper) * np.int8(UPPER))


def _patience(gap: float, settings: SplittingSettings) -> int:
    return _PATIENCE_VERY_NEAR if gap < _VERY_NEAR else _PATIENCE_NEAR if gap < _NEAR else settings.restart_epochs


class _UntilSettled:
    """The test for stopping. It keeps the point after the shortest step."""

    is_centring = False

    def __init__(self, presolved: Presolved) -> None:
        n, m = len(presolved.model.cost), len(presolved.model.row_lower)
        self.point = Point(np.zeros(n), np.zeros(m), Sides(np.full(n, BETWEEN, np.int8), np.full(m, BETWEEN, np.int8)))
        self.step = self.gap = self.least = self.mark = math.inf
        self.changes = self.waited = 0

    def of(self, engine: Engine) -> "_UntilSettled":
        self.engine, self.sides = engine, _sides_of(engine.state)
        return self

    def error(self, gap: float) -> float:
        engine, sides = self.engine, _sides_of(self.engine.state)
        self.step, self.gap = engine.mu_state[TARGET_MU], gap
        self.changes, self.sides = int(np.count_nonzero(sides != self.sides)), sides
        if self.step < self.least:
            self.least = self.step
            self.point = Point(engine.x(), engine.y(), Sides(sides[: engine.columns], sides[engine.columns :]))
        return gap

    def is_met(self) -> bool:
        return self.gap < _AT_ROUNDING or (self.gap < _NEAR and self.changes <= _FEW_CHANGES)

    def looks_for_rays(self) -> bool:
        return self.engine.stalls > 0 and math.isfinite(self.step)

    def gives_up(self) -> bool:
        self.mark, self.waited = (self.step, 0) if self.step < _PROGRESS * self.mark else (self.mark, self.waited + 1)
        return not math.isfinite(self.step) or self.waited >= _patience(self.gap, self.engine.settings)


def settle(presolved: Presolved, ray_tests: RayTests, monitor: Monitor) -> tuple[Point, Stop]:
    """The point is of the presolved LP. It is worth going on from after a stall too."""
    test = _UntilSettled(presolved)
    stop = run_epochs(presolved, test.of, ray_tests, monitor)
    return test.point, stop
