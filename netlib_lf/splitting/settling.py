"""Runs the engine only until it has settled which bounds hold at the optimum, for a crossover to go on from there."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from .arrays import BETWEEN, LOWER, UPPER, Point, Sides
from .caller import Monitor, RayTests
from .engine import Engine
from .epochs import Ending, Stop, run_epochs
from .presolve.stages import Presolved
from .settings import SplittingSettings
from .steps import TARGET_MU, State

# Gaps that the barrier leaves. Near the end an epoch gains a digit or more, and saves hundreds of pivots.
_NEAR, _VERY_NEAR = 1e-6, 1e-9
SHARP = 1e-10  # for a walk to a corner, and for the point that it starts from
_AT_ROUNDING, _AT_ROUNDING_AT_LEAST = 1e-11, 1e-13
# Sizes, in rows and columns. An epoch's cost grows with that, and the crossover's with its square.
_PATIENT_FROM, _SIZE_PER_EPOCH = 20_000, 30_000  # the latter buys an epoch more of patience
_FINER_FROM = 100_000
_LARGE_FACE, _QUICK = 10_000, 20  # dimensions and epochs. After a long first run, a walk costs more than it saves.
_FEW_CHANGES = 8  # of sides, in an epoch
_PATIENCE_NEAR, _PATIENCE_VERY_NEAR = 8, 3  # epochs without progress
_PROGRESS = 0.25  # of the least squared step so far


def _sides_of(state: State) -> np.ndarray:
    """A fixed coordinate is always at LOWER, so that it counts as no change."""
    is_lower = (state.z <= state.lower) | (state.lower == state.upper)
    return np.where(is_lower, np.int8(LOWER), (state.z >= state.upper) * np.int8(UPPER))


def _at_rounding(size: int) -> float:
    return max(_AT_ROUNDING / max(size / _FINER_FROM, 1.0) ** 2, _AT_ROUNDING_AT_LEAST)


def _patience(gap: float, size: int, settings: SplittingSettings) -> int:
    if not gap < _NEAR:
        return settings.restart_epochs
    if size >= _PATIENT_FROM:
        return min(_PATIENCE_NEAR + size // _SIZE_PER_EPOCH, settings.restart_epochs)
    return _PATIENCE_VERY_NEAR if gap < _VERY_NEAR else _PATIENCE_NEAR


class Wish(NamedTuple):
    near: float = _NEAR  # the gap below which the sides are trusted
    most_work: float = math.inf
    accepts: Callable[[Point, float], bool] = lambda point, work: True  # a settled point, after so much work


class _UntilSettled:
    """The test for stopping. It keeps the point after the shortest step."""

    is_centring = False

    def __init__(self, presolved: Presolved, wish: Wish) -> None:
        n, m = len(presolved.model.cost), len(presolved.model.row_lower)
        self.wish, self.at_rounding = wish, _at_rounding(n + m)
        self.point = Point(np.zeros(n), np.zeros(m), Sides(np.full(n, BETWEEN, np.int8), np.full(m, BETWEEN, np.int8)))
        self.step = self.gap = self.least = self.mark = math.inf
        self.changes = self.waited = 0

    def of(self, engine: Engine) -> "_UntilSettled":
        self.engine, self.sides = engine, _sides_of(engine.state)
        return self

    def note(self, gap: float) -> None:
        engine, sides = self.engine, _sides_of(self.engine.state)
        self.step, self.gap = engine.mu_state[TARGET_MU], gap
        self.changes, self.sides = int(np.count_nonzero(sides != self.sides)), sides
        if self.step < self.least:
            self.least = self.step
            self.point = Point(engine.x(), engine.y(), Sides(sides[: engine.columns], sides[engine.columns :]))

    def is_worth_a_walk(self) -> bool:
        """The optimal face has a dimension for each coordinate between its bounds, beyond those of a basis."""
        dimension = np.count_nonzero(self.sides == BETWEEN) - len(self.point.y)
        return bool(dimension > _LARGE_FACE) and self.engine.epochs <= _QUICK and self.engine.has_cheap_factor

    def is_met(self) -> bool:
        return self._is_settled() and self.wish.accepts(self.point, self.engine.work)

    def _is_settled(self) -> bool:
        if self.gap < self.wish.near and self.changes <= _FEW_CHANGES:
            return self.gap < SHARP or not self.is_worth_a_walk()
        return self.gap < self.at_rounding

    def looks_for_rays(self) -> bool:
        return self.engine.stalls > 0 and math.isfinite(self.step)

    def gives_up(self) -> bool:
        self.mark, self.waited = (self.step, 0) if self.step < _PROGRESS * self.mark else (self.mark, self.waited + 1)
        if self.engine.work > self.wish.most_work:
            return True
        return not math.isfinite(self.step) or self.waited >= _patience(self.gap, len(self.sides), self.engine.settings)


class Settled(NamedTuple):
    point: Point  # of the presolved LP. It is worth going on from after a stall too.
    stop: Stop
    is_worth_a_walk: bool  # to a corner of the optimal face
    is_near: bool  # the optimum, by its gap


def settle(presolved: Presolved, ray_tests: RayTests, monitor: Monitor, wish: Wish | None = None) -> Settled:
    test = _UntilSettled(presolved, wish or Wish())
    stop = run_epochs(presolved, test.of, ray_tests, monitor)
    return Settled(test.point, stop, stop.ending is Ending.OPTIMAL and test.is_worth_a_walk(), test.gap < _NEAR)
