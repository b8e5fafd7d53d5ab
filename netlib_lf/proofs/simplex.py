"""The primal simplex method in exact arithmetic. Each step solves from scratch, so it is for the last few only."""

from dataclasses import dataclass

import numpy as np

from .basis import Basis, Equations, Values, Vertex, completed, reduced_costs
from .equations import zeros

_PATIENCE = 20  # steps that go nowhere, before Bland's rule makes sure of an end


@dataclass(frozen=True)
class Optimum:
    point: Values
    reduced_costs: Values


@dataclass(frozen=True)
class _Stop:
    """The variable that meets a limit first, after a step of distance / speed."""

    variable: int
    is_upper: bool
    distance: int
    speed: int


def _first_stop(vertex: Vertex, direction: Values) -> _Stop | None:
    """A variable that is beyond a limit stops on coming back to it. Of those that tie, the first is taken."""
    lp, first = vertex.lp, None
    for k in np.flatnonzero(direction.numerators != 0).tolist():
        rises = direction.numerators[k] > 0
        if vertex.is_too_high[k] if rises else vertex.is_too_low[k]:
            continue
        is_upper = bool(not vertex.is_too_low[k] if rises else vertex.is_too_high[k])
        if lp.has_upper[k] if is_upper else lp.has_lower[k]:
            distance = vertex.under_upper[k] if is_upper else vertex.over_lower[k]
            stop = _Stop(k, is_upper, abs(distance), abs(direction.numerators[k]))
            if first is None or stop.distance * first.speed < first.distance * stop.speed:
                first = stop
    return first


def _after(basis: Basis, entering: int, stop: _Stop) -> Basis:
    is_basic, prefers_upper = basis.is_basic.copy(), basis.prefers_upper.copy()
    is_basic[entering] = True
    is_basic[stop.variable], prefers_upper[stop.variable] = False, stop.is_upper
    return Basis(is_basic, prefers_upper)


def pivot_to_optimum(lp: Equations, vertex: Vertex) -> Optimum | None:
    """None if the LP is infeasible or unbounded. Until it is feasible, the cost is the sum of the violations."""
    idle = 0
    while True:
        violations = (vertex.is_too_high.astype(int) - vertex.is_too_low).astype(object)
        reduced = reduced_costs(lp, vertex.basis, lp.costs if vertex.is_feasible else violations)
        candidates = vertex.improving(reduced)
        if len(candidates) == 0:
            return Optimum(vertex.point, reduced) if vertex.is_feasible else None
        entering = candidates[0 if idle > _PATIENCE else np.argmax(np.abs(reduced.numerators[candidates]))]
        push = zeros(lp.n + lp.m)
        push[entering] = 1 if reduced.numerators[entering] < 0 else -1
        if (stop := _first_stop(vertex, completed(lp, vertex.basis, push))) is None:
            return None
        idle = 0 if stop.distance else idle + 1
        vertex = Vertex(lp, _after(vertex.basis, entering, stop))
