"""Starts the engine again when it has stalled or broken down, each time with other constants and more patience."""

import math
from dataclasses import replace
from itertools import cycle

from .engine import Engine

_PROGRESS = 0.5  # an error counts as progress if it is below this share of the last that did


class Safeguard:
    def __init__(self, engine: Engine) -> None:
        first = engine.recipe
        narrow = replace(first, weight_range=1e6, reweighing=4.0, shortest_epoch=20)
        bold = replace(first, weight_range=1e12, caution=first.caution / 20)
        self.engine, self.recipes = engine, cycle([first, narrow, bold])
        self.patience, self.waited, self.mark = float(first.patience), 0, math.inf
        self.sound = engine.state.inside.copy(), engine.state.slopes.copy()

    def note(self, error: float) -> None:
        """After each epoch. An error that is not finite means that rounding has spoilt the factor."""
        state = self.engine.state
        self.waited += 1
        if error < _PROGRESS * self.mark:
            self.waited, self.mark = 0, error
            self.sound = state.inside.copy(), state.slopes.copy()
        if self.waited > self.patience or not math.isfinite(error):
            point, slopes = (state.inside, state.slopes) if math.isfinite(error) else self.sound
            self.engine.restart(point, slopes, next(self.recipes))
            self.patience, self.waited, self.mark = 1.5 * self.patience, 0, math.inf
            self.sound = state.inside.copy(), state.slopes.copy()
