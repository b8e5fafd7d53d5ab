"""The compiled iteration. Vectors of length n + m hold the columns' entries, and then the rows'.

A step clips z softly to the box, giving p, and projects 2p − z − W·c onto the graph {(x, r): Ax = r} in the metric W⁻¹,
giving q and the multiplier ν. Then z moves by a multiple of q − p. The clip hardens as μ falls with those moves.

A step has phases, and each phase has blocks that threads can take side by side. A small LP is one block.
"""

from typing import NamedTuple

import numpy as np

from ..compiling.jit import repeated, step
from .cholesky import substitution
from .cholesky.entries import Entries, add_product_within, add_transposed_product
from .cholesky.numeric import Factor
from .compiled import vectorised_kernel

_MOST_CONJUGATE_GRADIENTS = 50
OPENING_STEPS = 2  # in which μ finds its size
_TINY = 1e-200


class State(NamedTuple):
    """Each has length n + m."""

    lower: np.ndarray
    upper: np.ndarray
    cost: np.ndarray  # 0 for the rows
    weights: np.ndarray  # W. A coordinate of small weight hardly moves.
    z: np.ndarray
    reduced_costs: np.ndarray  # (c + Aᵀν, −ν): the reduced costs, and the rows' duals
    p: np.ndarray  # p, of the last step
    move: np.ndarray  # q − p, of the last step
    dual_step: np.ndarray  # the change of `reduced_costs` in the last step
    trend: np.ndarray  # the factor by which the weight last changed


class Graph(NamedTuple):
    """A. The factor has the heavy rows, and their entries are here in its order."""

    by_rows: Entries
    by_columns: Entries
    heavy: np.ndarray  # the coordinate of each of those rows
    place: np.ndarray  # of each of them, and then of each kept column
    kept: np.ndarray
    light: np.ndarray  # the coordinates of the other rows
    light_rows: Entries
    light_columns: Entries  # the same, transposed
    light_changes: np.ndarray  # of their multipliers
    workspace: np.ndarray  # six vectors, each with an entry for each place
    cuts: np.ndarray  # for each kind below: where each block begins, and one more
    lengths: np.ndarray  # by block: its part of the step's squared length


COORDINATES, COLUMNS, HEAVY, KEPT, PLACES, LIGHT = range(6)
REFLECT, RIGHT_SIDE, FORWARD, TOP, BACKWARD, DUALS, FOLLOW, ADVANCE, BARRIER = PHASES = range(9)


class StepSettings(NamedTuple):
    """See SplittingSettings."""

    relaxation: float
    barrier_share: float
    mu_factor: float
    mu_decrease: float


# A `mu_state` holds μ, the μ that the last step's length asks for, and the steps so far.
MU, TARGET_MU, STEPS = range(3)


@step
def push_from(distance: float, smoothing: float) -> float:
    """How far the barrier of a bound moves a point inwards. `smoothing` is its weight times the barrier's."""
    distance = min(abs(distance), 1e150)
    return 0.5 * (np.sqrt(distance * distance + 4 * smoothing) - distance)


@step
def _within(graph: Graph, kind: int, block: int) -> range:
    """Unsigned, which spares Numba the test for a negative index."""
    return range(np.uint64(graph.cuts[kind, block]), np.uint64(graph.cuts[kind, block + 1]))


@step
def _add_product(
    graph: Graph, kind: int, block: int, matrix: Entries, transposed: Entries, x: np.ndarray, result: np.ndarray
) -> None:
    if len(graph.lengths) == 1:
        add_transposed_product(transposed, x, result)
    else:
        add_product_within(matrix, x, result, graph.cuts[kind, block], graph.cuts[kind, block + 1])


@step
def _reflect(state: State, barrier: float, coordinates: range) -> None:
    """Leaves in `dual_step` where q would be if ν stayed as it is, and in `move` how far that is from p."""
    for j in coordinates:
        z, lower, upper, smoothing = state.z[j], state.lower[j], state.upper[j], barrier * state.weights[j]
        push = push_from(z - lower, smoothing) - push_from(z - upper, smoothing)
        p = min(max(min(max(z, lower), upper) + push, lower), upper)
        move = p - z - state.weights[j] * state.reduced_costs[j]
        state.p[j], state.move[j], state.dual_step[j] = p, move, p + move


@step
def _begin_right_side(state: State, graph: Graph, block: int, right: np.ndarray, keeps_columns: bool) -> None:
    """How far that point is off the graph. Solving for the change of ν, not for ν, refines each step by the next."""
    kept_places = graph.place[len(graph.heavy) :]
    if keeps_columns:
        for k in _within(graph, KEPT, block):
            j = graph.kept[k]
            state.dual_step[j], right[kept_places[k]] = state.p[j], state.move[j] / state.weights[j]
    for i in _within(graph, HEAVY, block):
        right[graph.place[i]] = -state.dual_step[graph.heavy[i]]


@step
def _update_duals(state: State, graph: Graph, block: int, change: np.ndarray, keeps_columns: bool) -> None:
    kept_places = graph.place[len(graph.heavy) :]
    for j in _within(graph, COORDINATES, block):
        state.dual_step[j] = 0.0
    for i in _within(graph, HEAVY, block):
        state.dual_step[graph.heavy[i]] = -change[graph.place[i]]
    _add_product(graph, COLUMNS, block, graph.by_columns, graph.by_rows, change, state.dual_step)
    for j in _within(graph, COORDINATES, block):
        state.reduced_costs[j] += state.dual_step[j]
        state.move[j] -= state.weights[j] * state.dual_step[j]
    if keeps_columns:
        for k in _within(graph, KEPT, block):
            state.move[graph.kept[k]] = -change[kept_places[k]]


@step
def _follow(state: State, graph: Graph, block: int) -> None:
    """The light rows take the values that x gives them. x feels their multipliers in the next step."""
    matrix = graph.light_rows
    for i in _within(graph, LIGHT, block):
        row = graph.light[i]
        move = -state.p[row]
        for entry in range(np.uint64(matrix.starts[i]), np.uint64(matrix.starts[i + np.uint64(1)])):
            move += matrix.values[entry] * (state.p[matrix.indices[entry]] + state.move[matrix.indices[entry]])
        change = graph.light_changes[i] = (move - state.move[row]) / state.weights[row]
        state.move[row], state.dual_step[row] = move, -change
        state.reduced_costs[row] -= change


@step
def _advance(state: State, relaxation: float, coordinates: range) -> float:
    """Move z. Returns the step's squared length."""
    length = 0.0
    for j in coordinates:
        state.z[j] += relaxation * state.move[j]
        length += state.move[j] ** 2 / state.weights[j] * (state.lower[j] < state.upper[j])
    return length


@step
def _lower_mu(mean_length: float, step_settings: StepSettings, mu_state: np.ndarray, lowers_mu: bool) -> None:
    """μ follows the step's length down, but not after an epoch's last, so that z suits it."""
    target_mu = step_settings.mu_factor * mean_length + _TINY
    mu_state[TARGET_MU], mu_state[STEPS] = target_mu, mu_state[STEPS] + 1
    if mu_state[STEPS] <= OPENING_STEPS:
        mu_state[MU] = target_mu
    elif lowers_mu:
        mu_state[MU] = min(mu_state[MU], max(target_mu, step_settings.mu_decrease * mu_state[MU]))


@step
def _run_phase(
    state: State,
    graph: Graph,
    factor: Factor,
    step_settings: StepSettings,
    mu_state: np.ndarray,
    phase: int,
    block: int,
    lowers_mu: bool,
) -> None:
    change = graph.workspace[0]
    if phase == REFLECT:
        _reflect(state, step_settings.barrier_share * mu_state[MU], _within(graph, COORDINATES, block))
        _begin_right_side(state, graph, block, change, True)
    elif phase == RIGHT_SIDE:
        _add_product(graph, PLACES, block, graph.by_rows, graph.by_columns, state.dual_step, change)
    elif phase <= BACKWARD:
        part = len(factor.pattern.part_start) // 2 - 1 if phase == TOP else block
        if phase != BACKWARD:
            substitution.forward(factor, change, part)
        if phase != FORWARD:
            substitution.backward(factor, change, part)
    elif phase == DUALS:
        _update_duals(state, graph, block, change, True)
    elif phase == FOLLOW:
        _follow(state, graph, block)
    elif phase == ADVANCE:
        if len(graph.light):
            changes = graph.light_changes
            _add_product(graph, COLUMNS, block, graph.light_columns, graph.light_rows, changes, state.reduced_costs)
        graph.lengths[block] = _advance(state, step_settings.relaxation, _within(graph, COORDINATES, block))
    else:
        _lower_mu(graph.lengths.sum() / max(len(state.z), 1), step_settings, mu_state, lowers_mu)


@repeated
@vectorised_kernel
def factored_steps(
    state: State,
    graph: Graph,
    factor: Factor,
    step_settings: StepSettings,
    mu_state: np.ndarray,
    left: int,
    count: int,
    tasks: np.ndarray,
) -> None:
    """`count` of the steps that are `left` in the epoch. Of each, it does the `tasks`: pairs of a phase and a block."""
    for done in range(count):
        for k in range(len(tasks)):
            _run_phase(state, graph, factor, step_settings, mu_state, tasks[k, 0], tasks[k, 1], done + 1 < left)


@vectorised_kernel
def reflect(state: State, barrier: float) -> None:
    """With `advance`, the two halves of a step that has another projection."""
    _reflect(state, barrier, range(np.uint64(0), np.uint64(len(state.z))))


@vectorised_kernel
def advance(state: State, step_settings: StepSettings, mu_state: np.ndarray, lowers_mu: bool) -> None:
    length = _advance(state, step_settings.relaxation, range(np.uint64(0), np.uint64(len(state.z))))
    _lower_mu(length / max(len(state.z), 1), step_settings, mu_state, lowers_mu)


@step
def _conjugate_gradients(state: State, graph: Graph) -> None:
    """Solve (A·Wₓ·Aᵀ + Wᵣ)·change = rest to a tenth, with its diagonal as the preconditioner."""
    change, rest, direction, image, diagonal, row_weights = (
        graph.workspace[0],
        graph.workspace[1],
        graph.workspace[2],
        graph.workspace[3],
        graph.workspace[4],
        graph.workspace[5],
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
            return
        for i in range(len(rest)):
            direction[i] = rest[i] / diagonal[i] + size / earlier * direction[i]
            image[i] = row_weights[i] * direction[i]
        state.dual_step[:] = 0.0
        add_transposed_product(graph.by_rows, direction, state.dual_step)
        for j in range(len(state.z)):
            state.dual_step[j] *= state.weights[j]
        add_transposed_product(graph.by_columns, state.dual_step, image)
        for i in range(len(rest)):
            curvature += direction[i] * image[i]
        for i in range(len(rest)):
            change[i] += size / curvature * direction[i]
            rest[i] -= size / curvature * image[i]


@vectorised_kernel
def project_iteratively(state: State, graph: Graph) -> None:
    """With no factor. The last two vectors of `workspace` hold the diagonal, and Wᵣ."""
    for block in range(len(graph.lengths)):
        _begin_right_side(state, graph, block, graph.workspace[1], False)
    add_transposed_product(graph.by_columns, state.dual_step, graph.workspace[1])
    _conjugate_gradients(state, graph)
    for block in range(len(graph.lengths)):
        _update_duals(state, graph, block, graph.workspace[0], False)
