"""Starts the engine again when it has stalled or broken down, each time with other constants and more patience.

A restart resets the weights, and tries other values of mu_factor, epoch_steps and max_weight_change. The wait grows
by half each time. If the factor is cheap, the second restart looks for a huge solution: it begins from a wide
barrier, and projects by a pivoted LU factor, since the normal equations square the condition.
"""

import math
from collections.abc import Iterator
from dataclasses import replace
from itertools import cycle

import numpy as np

from .engine import Engine
from .settings import SplittingSettings
from .steps import State

_PROGRESS = 0.5  # an error counts as progress if it is below this share of the last that did
_LEAST_SHIFT, _MOST_SHIFT = 1e3, 1e6


def _rebalancing(state: State) -> float:
    """A factor for the cost. Where the duals creep and x stands still, they have too far to go; and the reverse."""
    lengths, is_clipped = state.move**2 / state.weights, (state.z <= state.lower) | (state.z >= state.upper)
    dual_creep, primal_creep = lengths[is_clipped].sum(), lengths[~is_clipped].sum()
    sizes = float(np.linalg.norm(state.p)), float(np.linalg.norm(state.reduced_costs))
    balance = sizes[0] / sizes[1] if all(sizes) else 1.0
    if dual_creep > 100 * primal_creep:
        balance = min(balance, 1 / _LEAST_SHIFT)
    elif primal_creep > 100 * dual_creep:
        balance = max(balance, _LEAST_SHIFT)
    return min(max(balance, 1 / _MOST_SHIFT), _MOST_SHIFT)


def _variants(first: SplittingSettings) -> Iterator[SplittingSettings]:
    """Made only when needed, which a small LP would notice: as they were, then narrow, and then bold."""
    yield first
    yield replace(first, weight_range=1e6, max_weight_change=4.0, epoch_steps=20)
    yield replace(first, weight_range=1e12, mu_factor=first.mu_factor / 20)


class Restarts:
    def __init__(self, engine: Engine) -> None:
        self.engine, self.first, self.variants = engine, engine.settings, cycle(_variants(engine.settings))
        self.patience, self.waited, self.mark = float(self.first.restart_epochs), 0, math.inf
        self.sound = engine.state.p.copy(), engine.state.reduced_costs.copy()

    def note(self, error: float) -> None:
        """After each epoch. An error that is not finite means that rounding has spoilt the factor."""
        state = self.engine.state
        self.waited += 1
        if error < _PROGRESS * self.mark:
            self.waited, self.mark = 0, error
            self.sound = state.p.copy(), state.reduced_costs.copy()
        if self.waited > self.patience or not math.isfinite(error):
            if self.engine.restarts == 1 and self.engine.can_afford_pivoting:  # the solution may be huge
                self.engine.start_wide(replace(self.first, weight_range=1e16, pivots=True))
            elif math.isfinite(error):
                self.engine.restart(state.p, state.reduced_costs, next(self.variants), _rebalancing(state))
            else:
                self.engine.restart(*self.sound, next(self.variants), 1.0)
            self.patience, self.waited, self.mark = 1.5 * self.patience, 0, math.inf
            self.sound = state.p.copy(), state.reduced_costs.copy()
