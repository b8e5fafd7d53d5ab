"""Presolves an LP, and runs the engine until the caller's tests accept a point or a ray, or nothing more is gained."""

import math
from dataclasses import dataclass, field

import numpy as np

from .arrays import ArrayLP, Vector
from .caller import Monitor, RayTests, Stopping
from .engine import Engine
from .epochs import Ending, Stop, run_epochs
from .presolve.stages import Presolved
from .restarts import Restarts
from .settings import SplittingSettings

_NEAR = 2  # tolerances: while the barrier alone keeps a wider gap, and is falling, a look is not worth its cost
_PROGRESS = 0.1  # an error counts as progress if it is below this share of the last that did
_PATIENCE = 15  # times `restart_epochs` without progress, which is room for five restarts


@dataclass(frozen=True)
class Found:
    x: Vector  # with y, the best point that was looked at
    y: Vector
    stop: Stop
    details: dict[str, object] = field(default_factory=dict)


class _ToTheTolerance:
    """The test for stopping. It keeps the best point, and restarts an engine that has stalled."""

    engine: Engine

    def __init__(self, presolved: Presolved, rows: int, stopping: Stopping) -> None:
        self.presolved, self.stopping = presolved, stopping
        self.x, self.y = presolved.whole_x(np.zeros(len(presolved.model.cost))), np.zeros(rows)
        self.latest = self.least_error = self.mark = math.inf
        self.is_centring = self.is_far = False
        self.centred = self.idle_epochs = 0

    def of(self, engine: Engine) -> "_ToTheTolerance":
        self.engine, self.restarts = engine, Restarts(engine)
        return self

    def look(self) -> float:
        """The error of the engine's point, on the LP as it was given."""
        x, y = self.presolved.whole_x(self.engine.x()), self.presolved.whole_y(self.engine.y())
        was_estimating = self.stopping.is_estimating
        error = self.stopping.error(x, y, self.restarts.waited)
        if was_estimating and not self.stopping.is_estimating:
            self.least_error = self.mark = self.restarts.mark = math.inf
        if error < self.least_error:
            self.least_error, self.x, self.y = error, x, y
        return error

    def note(self, gap: float) -> None:
        tol = self.stopping.tol
        self.is_centring = gap < tol and self.centred < self.presolved.settings.centring_epochs
        self.centred += self.is_centring
        self.is_far = gap > _NEAR * tol and self.engine.stalls < 2
        self.latest = gap if self.is_far else self.look()

    def is_met(self) -> bool:
        return self.latest <= self.stopping.tol

    def looks_for_rays(self) -> bool:
        return True

    def gives_up(self) -> bool:
        self.idle_epochs += 1
        if self.least_error < _PROGRESS * self.mark:
            self.idle_epochs, self.mark = 0, self.least_error
        if not self.is_far:
            self.restarts.note(self.latest)
        return self.idle_epochs > _PATIENCE * max(
            self.presolved.settings.restart_epochs, SplittingSettings.restart_epochs
        )


@np.errstate(all="ignore")
def search(
    model: ArrayLP, settings: SplittingSettings, stopping: Stopping, ray_tests: RayTests, monitor: Monitor
) -> Found:
    """No bounds may cross."""
    presolved = Presolved(model, settings)
    test = _ToTheTolerance(presolved, len(model.row_lower), stopping)
    stop = run_epochs(presolved, test.of, ray_tests, monitor)
    if stop.steps is None:
        return Found(test.x, test.y, stop)
    if stop.ending is Ending.OUT_OF_TIME:
        test.look()
    return Found(test.x, test.y, stop, test.engine.details())
