"""Moves each variable that is not basic to a bound. One that a basic variable stops on the way takes its place."""

from typing import NamedTuple

import numpy as np

from ..compiling.jit import step
from .compiled import kernel
from .elimination import WORK_BETWEEN_PAUSES, Columns
from .inverse import WORK, WORK_ON_EXCHANGES, Inverse, exchange, has_room, pour, solve
from .queue import NONE

_LEAST_PIVOT = 1e-9


class Variables(NamedTuple):
    values: np.ndarray
    lower: np.ndarray
    upper: np.ndarray
    is_basic: np.ndarray
    costs: np.ndarray  # on an optimal face they would be 0: they show where the point has misjudged a bound


class Tolerances(NamedTuple):
    value: float  # by so much a basic variable may overstep a bound, for the sake of a larger pivot
    cost: float  # a push that changes the cost at a higher rate than this goes downhill


@step
def _room(variables: Variables, variable: int, rate: float) -> float:
    """How far it can go in that direction."""
    value = variables.values[variable]
    return variables.upper[variable] - value if rate > 0 else value - variables.lower[variable]


@step
def _stopped_by(inverse: Inverse, variables: Variables, listed: int, move: float, tolerance: float) -> int:
    """By Harris's ratio test: the largest pivot, among those that stop the move within the tolerance. Or NONE."""
    longest, stopper, largest = abs(move), NONE, _LEAST_PIVOT
    for place in inverse.listed[:listed]:
        rate = inverse.solution[place]
        if abs(rate) > _LEAST_PIVOT:
            longest = min(longest, (_room(variables, inverse.variable[place], -rate * move) + tolerance) / abs(rate))
    for place in inverse.listed[: listed if longest < abs(move) else 0]:
        rate = inverse.solution[place]
        if abs(rate) > largest and _room(variables, inverse.variable[place], -rate * move) <= longest * abs(rate):
            stopper, largest = place, abs(rate)
    return stopper


@step
def _slope(inverse: Inverse, costs: np.ndarray, pushed: int, listed: int) -> float:
    slope = costs[pushed]
    for place in inverse.listed[:listed]:
        slope -= inverse.solution[place] * costs[inverse.variable[place]]
    return slope


@kernel
def push(
    inverse: Inverse,
    matrix: Columns,
    variables: Variables,
    loose: np.ndarray,
    goals: np.ndarray,
    patience: int,
    tolerances: Tolerances,
) -> int:
    """The `loose` variables in turn, until it is time for a pause or for a new factor. Returns how many are done."""
    values, pause = variables.values, inverse.counts[WORK] + WORK_BETWEEN_PAUSES
    for done in range(len(loose)):
        if inverse.counts[WORK] > pause or inverse.counts[WORK_ON_EXCHANGES] > patience or not has_room(inverse):
            return done
        pushed = loose[done]
        for entry in range(matrix.starts[pushed], matrix.starts[pushed + 1]):
            pour(inverse, inverse.node_of_row[matrix.rows[entry]], matrix.values[entry])
        listed, goal = solve(inverse), goals[done]
        slope = _slope(inverse, variables.costs, pushed, listed)
        if abs(slope) > tolerances.cost:
            goal = variables.lower[pushed] if slope > 0 else variables.upper[pushed]
        stopper = _stopped_by(inverse, variables, listed, goal - values[pushed], tolerances.value)
        if stopper == NONE and abs(goal) == np.inf:
            goal = goals[done]
            stopper = _stopped_by(inverse, variables, listed, goal - values[pushed], tolerances.value)
        move = goal - values[pushed]
        if stopper == NONE:
            values[pushed] = goal
        else:
            leaving, rate = inverse.variable[stopper], -inverse.solution[stopper] * move
            move = np.sign(move) * _room(variables, leaving, rate) / abs(inverse.solution[stopper])
            values[pushed] += move
            values[leaving] = variables.upper[leaving] if rate > 0 else variables.lower[leaving]
            variables.is_basic[pushed], variables.is_basic[leaving] = True, False
            exchange(inverse, stopper, pushed, listed)
        for place in inverse.listed[:listed]:
            moved = inverse.variable[place]
            if place != stopper:
                value = values[moved] - move * inverse.solution[place]
                values[moved] = min(max(value, variables.lower[moved]), variables.upper[moved])
            inverse.solution[place], inverse.is_listed[place] = 0.0, False
    return len(loose)


@kernel
def correct(inverse: Inverse, residuals: np.ndarray, values: np.ndarray) -> None:
    """Change the basic values so that the residuals go."""
    for row in range(len(residuals)):
        pour(inverse, inverse.node_of_row[row], residuals[row])
    for place in inverse.listed[: solve(inverse)]:
        values[inverse.variable[place]] -= inverse.solution[place]
        inverse.solution[place], inverse.is_listed[place] = 0.0, False
