"""How the weights learn which bounds are active.

A coordinate that the box kept clipping is probably at its bound in the solution, and is made stiffer. One that it
left alone is made softer. Neither goes further than its distance from the bound justifies, measured in steps.
"""

from typing import NamedTuple

import numpy as np

from ..cholesky import entries
from ..cholesky.entries import add_transposed_product
from ..jit import VECTORISED, kernels_of, step
from .steps import Graph, State

kernel = kernels_of(__file__, entries.__file__, fastmath=VECTORISED)


class Learning(NamedTuple):
    """See Recipe."""

    reweighing: float
    caution: float
    weight_range: float


@step
def _change(state: State, j: int, steps: int, noise: float, learning: Learning) -> float:
    z, weight, share = state.z[j], state.weights[j], state.clipped[j] / steps
    if 0 < share < 1:
        return learning.reweighing ** (1 - 2 * share)
    distance = abs(min(z - state.lower[j], state.upper[j] - z))
    justified = distance**2 / (weight * noise)
    change = min(max(justified, 1 / np.sqrt(np.sqrt(learning.reweighing))), learning.reweighing)
    return 1 / change if share else change


@kernel
def reweigh(state: State, steps: int, learning: Learning) -> None:
    """After an epoch of `steps`. z − p is a multiplier times the weight, so it is rescaled."""
    length = 0.0
    for j in range(len(state.z)):
        if 1 / learning.weight_range < state.weights[j] < learning.weight_range:  # the others may drift for ever
            length += state.move[j] ** 2 / state.weights[j]
    noise = learning.caution * length / len(state.z) + 1e-300
    for j in range(len(state.z)):
        if state.lower[j] < state.upper[j]:
            weight = state.weights[j] * _change(state, j, steps, noise, learning)
            weight = min(max(weight, 1 / learning.weight_range), learning.weight_range)
            inside = min(max(state.z[j], state.lower[j]), state.upper[j])
            state.z[j] = inside + (state.z[j] - inside) * (weight / state.weights[j])
            state.weights[j] = weight
        state.clipped[j] = 0.0


@kernel
def refresh_slopes(state: State, graph: Graph) -> None:
    """From ν, so that the steps' rounding errors do not add up."""
    rows, multipliers = len(graph.place) - len(graph.kept), graph.room[0]
    columns = len(state.z) - rows
    for i in range(rows):
        multipliers[graph.place[i]] = -state.slopes[columns + i]
    for j in range(columns):
        state.slopes[j] = state.cost[j]
    add_transposed_product(graph.by_rows, multipliers, state.slopes)
