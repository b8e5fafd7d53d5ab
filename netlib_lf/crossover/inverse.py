"""The inverse of a basis, as a graph along which a column flows from its rows to the basic variables.

Its nodes are the pivots of L, those of U from the last to the first, and then one for each exchange since. A solve
visits only those that have a value, so on a year-long model it costs what a few hours do.
"""

from typing import NamedTuple

import numpy as np

from ..compiling.jit import step
from .compiled import kernel
from .elimination import Elimination, plus
from .queue import NONE, Queue, add, empty_queue, take_least

ALL_EXCHANGES, WORK, EXCHANGES, WORK_ON_EXCHANGES = range(4)  # the `counts`: two in all, and two since `connect`


class Inverse(NamedTuple):
    """A place is one variable's stay in the basis. There is one for each pivot, and an exchange opens another."""

    counts: np.ndarray
    node_of_row: np.ndarray
    starts: np.ndarray  # by node: its edges, which lead to nodes; those of an exchange lead to places
    targets: np.ndarray
    weights: np.ndarray
    pivots: np.ndarray
    closed_place: np.ndarray  # by exchange
    # By place:
    variable: np.ndarray
    closed_by: np.ndarray  # an exchange, or NONE
    solution: np.ndarray  # 0 between uses
    is_listed: np.ndarray
    listed: np.ndarray  # the places that the last solve gave a value
    # By node:
    flow: np.ndarray
    queue: Queue


def new_inverse(e: Elimination) -> Inverse:
    size, exchanges = len(e.dense), len(e.dense) // 4 + 100
    places, nodes, edges = size + exchanges, 2 * size + exchanges, len(e.rows) + 2 * size
    return Inverse(
        counts=np.zeros(WORK_ON_EXCHANGES + 1, np.int64),
        node_of_row=np.empty(size, np.int32),
        starts=np.zeros(nodes + 1, np.int64),
        targets=np.empty(edges, np.int32),
        weights=np.empty(edges),
        pivots=np.empty(size),
        closed_place=np.empty(exchanges, np.int32),
        variable=np.empty(places, np.int32),
        closed_by=np.empty(places, np.int32),
        solution=np.zeros(places),
        is_listed=np.zeros(places, np.bool_),
        listed=np.empty(places, np.int32),
        flow=np.zeros(2 * size),
        queue=empty_queue(nodes),
    )


@kernel
def connect(e: Elimination, inverse: Inverse) -> None:
    """Start anew from an elimination in which each row has a pivot."""
    size, end = len(e.dense), 0
    inverse.counts[EXCHANGES] = inverse.counts[WORK_ON_EXCHANGES] = 0
    inverse.closed_by[:] = NONE
    for pivot in range(size):
        column = e.column_of_pivot[pivot]
        has_multipliers = e.end[column] > e.active[column] + 1
        inverse.node_of_row[e.rows[e.active[column]]] = pivot if has_multipliers else 2 * size - 1 - pivot
        inverse.variable[pivot], inverse.pivots[pivot] = column, e.values[e.active[column]]
    for pivot in range(size):
        column = e.column_of_pivot[pivot]
        for entry in range(e.active[column] + 1, e.end[column]):
            inverse.targets[end], inverse.weights[end] = inverse.node_of_row[e.rows[entry]], -e.values[entry]
            end += 1
        if end > inverse.starts[pivot]:
            inverse.targets[end], inverse.weights[end], end = 2 * size - 1 - pivot, 1.0, end + 1
        inverse.starts[pivot + 1] = end
    for pivot in range(size - 1, -1, -1):
        column = e.column_of_pivot[pivot]
        for entry in range(e.begin[column], e.active[column]):
            inverse.targets[end] = 2 * size - 1 - e.pivot_of_row[e.rows[entry]]
            inverse.weights[end], end = -e.values[entry] / inverse.pivots[pivot], end + 1
        inverse.starts[2 * size - pivot] = end


@step
def pour(inverse: Inverse, node: int, amount: float) -> None:
    inverse.flow[node] = plus(inverse.flow[node], amount)
    add(inverse.queue, node)


@step
def _give(inverse: Inverse, place: int, amount: float, listed: int) -> int:
    inverse.solution[place] = plus(inverse.solution[place], amount)
    if inverse.closed_by[place] != NONE:
        add(inverse.queue, len(inverse.flow) + inverse.closed_by[place])
    elif not inverse.is_listed[place]:
        inverse.is_listed[place], inverse.listed[listed], listed = True, place, listed + 1
    return listed


@step
def solve(inverse: Inverse) -> int:
    """For what has been poured into the rows' nodes. Returns the number of places that are listed."""
    size, listed, node, work, work_on_exchanges = len(inverse.pivots), 0, take_least(inverse.queue, 0), 0, 0
    while node != NONE:
        begin, end = inverse.starts[node], inverse.starts[node + 1]
        if node < 2 * size:
            amount, inverse.flow[node] = inverse.flow[node], 0.0
            if amount:
                work += 2 + end - begin
                for edge in range(begin, end):
                    pour(inverse, inverse.targets[edge], amount * inverse.weights[edge])
                if node >= size:
                    pivot = 2 * size - 1 - node
                    listed = _give(inverse, pivot, amount / inverse.pivots[pivot], listed)
        else:
            place = inverse.closed_place[node - 2 * size]
            amount, inverse.solution[place] = inverse.solution[place], 0.0
            if amount:
                work_on_exchanges += 2 + end - begin
                for edge in range(begin, end):
                    listed = _give(inverse, inverse.targets[edge], amount * inverse.weights[edge], listed)
        node = take_least(inverse.queue, node)
    inverse.counts[WORK] += work + work_on_exchanges
    inverse.counts[WORK_ON_EXCHANGES] += work_on_exchanges
    return listed


@step
def has_room(inverse: Inverse) -> bool:
    done = inverse.counts[EXCHANGES]
    end = inverse.starts[len(inverse.flow) + done]
    return done < len(inverse.closed_place) and end + len(inverse.pivots) <= len(inverse.targets)


@step
def exchange(inverse: Inverse, closed: int, variable: int, listed: int) -> None:
    """The variable whose column has just been solved for takes over from a place. This is the product form."""
    done, pivot = inverse.counts[EXCHANGES], inverse.solution[closed]
    opened, end = len(inverse.pivots) + done, inverse.starts[len(inverse.flow) + done]
    for place in inverse.listed[:listed]:
        if inverse.solution[place]:
            inverse.targets[end] = opened if place == closed else place
            inverse.weights[end], end = (1 if place == closed else -inverse.solution[place]) / pivot, end + 1
    inverse.starts[len(inverse.flow) + done + 1], inverse.counts[EXCHANGES] = end, done + 1
    inverse.counts[ALL_EXCHANGES] += 1
    inverse.closed_place[done], inverse.closed_by[closed], inverse.variable[opened] = closed, done, variable
