"""The loop over epochs. Its caller passes in the test for stopping."""

from collections.abc import Callable
from dataclasses import dataclass
from enum import Enum, auto
from typing import Protocol

import numpy as np

from .arrays import Vector
from .caller import Monitor, RayTests
from .engine import Engine, Interrupted
from .presolve.stages import Presolved
from .rays import Drift
from .team import Team


class Ending(Enum):
    OPTIMAL = auto()
    FARKAS_RAY = auto()
    IMPROVING_RAY = auto()  # the LP is unbounded if it is feasible
    STALLED = auto()
    OUT_OF_TIME = auto()


class EpochTest(Protocol):
    """After each epoch its methods are asked in this order."""

    is_centring: bool  # in the next epoch

    def note(self, gap: float) -> None:
        """`gap` is the relative one that the barrier leaves."""

    def is_met(self) -> bool: ...

    def looks_for_rays(self) -> bool: ...

    def gives_up(self) -> bool: ...


@dataclass(frozen=True)
class Stop:
    ending: Ending
    ray: Vector | None = None  # of the whole LP
    steps: int | None = None  # None if the time ran out during set-up
    epochs: int = 0
    work: float = 0.0  # as cholesky/choice.py estimates it


def _iterate(
    engine: Engine, presolved: Presolved, test: EpochTest, drift: Drift, monitor: Monitor
) -> tuple[Ending, Vector | None]:
    while True:
        engine.run_epoch(test.is_centring)
        test.note(engine.barrier_gap() / (1 + abs(engine.objective() + presolved.model.constant)))
        monitor.after_epoch(engine.steps, lambda: presolved.whole_x(engine.x()), lambda: presolved.whole_y(engine.y()))
        if test.is_met():
            return Ending.OPTIMAL, None
        if test.looks_for_rays() and (ray := drift.farkas_ray()) is not None:
            return Ending.FARKAS_RAY, ray
        if test.looks_for_rays() and (ray := drift.improving_ray()) is not None:
            return Ending.IMPROVING_RAY, ray
        if test.gives_up():
            return Ending.STALLED, None


@np.errstate(all="ignore")  # an overflow shows as an error or a step that is not finite
def run_epochs(
    presolved: Presolved, test_of: Callable[[Engine], EpochTest], ray_tests: RayTests, monitor: Monitor
) -> Stop:
    """No bounds may cross."""
    monitor.after_presolve(presolved.model)
    with Team(presolved.settings.threads or 1) as team:
        try:
            engine = Engine(presolved.model, presolved.settings, monitor.is_out_of_time, team)
        except Interrupted:
            return Stop(Ending.OUT_OF_TIME)
        monitor.after_setup(engine.analysis is not None)
        try:
            ending, ray = _iterate(engine, presolved, test_of(engine), Drift(presolved, engine, ray_tests), monitor)
        except Interrupted:
            ending, ray = Ending.OUT_OF_TIME, None
    return Stop(ending, ray, engine.steps, engine.epochs, engine.work)
