"""The compiled iteration. Vectors of length n + m hold the columns' entries, and then the rows'.

A step clips z to the box, giving p, and projects 2p − z − W·c onto the graph {(x, r): Ax = r} in the metric W⁻¹,
giving q and the multiplier ν. Then z moves by a multiple of q − p.
"""

from typing import NamedTuple

import numpy as np

from ..cholesky import entries, numeric, substitution
from ..cholesky.entries import Entries, add_transposed_product
from ..cholesky.numeric import Factor
from ..jit import VECTORISED, kernels_of, step

kernel = kernels_of(__file__, entries.__file__, numeric.__file__, substitution.__file__, fastmath=VECTORISED)

_MOST_CONJUGATE_GRADIENTS = 50


class State(NamedTuple):
    """Each has length n + m."""

    lower: np.ndarray
    upper: np.ndarray
    cost: np.ndarray  # 0 for the rows
    weights: np.ndarray  # W. A coordinate of small weight hardly moves.
    z: np.ndarray
    slopes: np.ndarray  # (c + Aᵀν, −ν): the reduced costs, and the rows' duals
    inside: np.ndarray  # p, of the last step
    move: np.ndarray  # q − p, of the last step
    turn: np.ndarray  # the change of `slopes` in the last step
    clipped: np.ndarray  # in how many steps of this epoch


class Graph(NamedTuple):
    """A, with its rows in the factor's order."""

    by_rows: Entries
    by_columns: Entries
    place: np.ndarray  # of each row, and then of each kept column
    kept: np.ndarray
    room: np.ndarray  # six vectors, each with an entry for each place


@step
def _reflect(state: State) -> None:
    """Leaves in `turn` where q would be if ν stayed as it is, and in `move` how far that is from p."""
    for j in range(len(state.z)):
        inside = min(max(state.z[j], state.lower[j]), state.upper[j])
        state.clipped[j] += inside != state.z[j]
        state.inside[j] = inside
        state.move[j] = inside - state.z[j] - state.weights[j] * state.slopes[j]
        state.turn[j] = inside + state.move[j]


@step
def _right_side(state: State, graph: Graph, kept: np.ndarray, right: np.ndarray) -> None:
    """How far that point is off the graph. Solving for the change of ν, not for ν, refines each step by the next."""
    rows = len(graph.place) - len(graph.kept)
    of_rows = state.turn[len(state.z) - rows :]
    right[:] = 0.0
    for k in range(len(kept)):
        j = kept[k]
        state.turn[j], right[graph.place[rows + k]] = state.inside[j], state.move[j] / state.weights[j]
    for i in range(rows):
        right[graph.place[i]] = -of_rows[i]
    add_transposed_product(graph.by_columns, state.turn, right)


@step
def _advance(state: State, graph: Graph, kept: np.ndarray, change: np.ndarray, relaxation: float) -> None:
    rows = len(graph.place) - len(graph.kept)
    of_rows = state.turn[len(state.z) - rows :]
    state.turn[:] = 0.0
    for i in range(rows):
        of_rows[i] = -change[graph.place[i]]
    add_transposed_product(graph.by_rows, change, state.turn)
    for j in range(len(state.z)):
        state.slopes[j] += state.turn[j]
        state.move[j] -= state.weights[j] * state.turn[j]
    for k in range(len(kept)):
        state.move[kept[k]] = -change[graph.place[rows + k]]
    for j in range(len(state.z)):
        state.z[j] += relaxation * state.move[j]


@kernel
def factored_steps(state: State, graph: Graph, factor: Factor, relaxation: float, count: int) -> None:
    change = graph.room[0]
    for _ in range(count):
        _reflect(state)
        _right_side(state, graph, graph.kept, change)
        substitution.solve(factor, change, graph.room[1])
        _advance(state, graph, graph.kept, change, relaxation)


@step
def _conjugate_gradients(state: State, graph: Graph) -> int:
    """Solve (A·Wₓ·Aᵀ + Wᵣ)·change = rest to a tenth, with its diagonal as the preconditioner. Returns the passes."""
    change, rest, direction, image, diagonal, row_weights = (
        graph.room[0],
        graph.room[1],
        graph.room[2],
        graph.room[3],
        graph.room[4],
        graph.room[5],
    )
    change[:], direction[:] = 0.0, 0.0
    size = goal = 0.0
    for passes in range(_MOST_CONJUGATE_GRADIENTS):
        earlier, size, curvature = size, 0.0, 0.0
        for i in range(len(rest)):
            size += rest[i] ** 2 / diagonal[i]
        if passes == 0:
            earlier, goal = np.inf, 0.01 * size
        if not size > goal:
            return passes
        for i in range(len(rest)):
            direction[i] = rest[i] / diagonal[i] + size / earlier * direction[i]
            image[i] = row_weights[i] * direction[i]
        state.turn[:] = 0.0
        add_transposed_product(graph.by_rows, direction, state.turn)
        for j in range(len(state.z)):
            state.turn[j] *= state.weights[j]
        add_transposed_product(graph.by_columns, state.turn, image)
        for i in range(len(rest)):
            curvature += direction[i] * image[i]
        for i in range(len(rest)):
            change[i] += size / curvature * direction[i]
            rest[i] -= size / curvature * image[i]
    return _MOST_CONJUGATE_GRADIENTS


@kernel
def iterative_step(state: State, graph: Graph, relaxation: float) -> int:
    """With no factor. The last two vectors of `room` hold the diagonal, and Wᵣ. Returns the passes that it took."""
    _reflect(state)
    _right_side(state, graph, graph.kept[:0], graph.room[1])
    passes = _conjugate_gradients(state, graph)
    _advance(state, graph, graph.kept[:0], graph.room[0], relaxation)
    return passes
