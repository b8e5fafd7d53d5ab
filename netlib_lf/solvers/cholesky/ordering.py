"""An elimination order with little fill, by approximate minimum degree (Amestoy, Davis and Duff, 1996).

An eliminated node becomes an element: the list of its neighbours, which now form a clique. Nodes with the same
neighbours merge into one of greater weight. The next pivot is the node of least approximate mean fill.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ..jit import kernels_of, step
from .entries import lengths_of

kernel = kernels_of(__file__)

_NONE = -1
_NODE, _ELEMENT, _GONE = 0, 1, 2
_WORK_BETWEEN_PAUSES = 5_000_000
_FEW = 100.0  # neighbours
_MOST_BORDER = 1e8  # entries that the crowded nodes could add to the factor


class _Graph(NamedTuple):
    """Each array has an entry for each node."""

    kind: np.ndarray
    start: np.ndarray  # of its list in the pool: first the elements that it is in, then the nodes beside it
    elements: np.ndarray  # how many of them come first
    length: np.ndarray
    weight: np.ndarray  # how many nodes it stands for
    degree: np.ndarray  # of a node, an upper bound; of an element, the weight of its nodes
    outside: np.ndarray  # of an element, the weight of its nodes that are not beside the pivot
    seen_by: np.ndarray  # the last pivot that it was beside
    owner: np.ndarray  # the node that it has merged into
    turn: np.ndarray  # of a pivot, how many nodes were eliminated before it
    score: np.ndarray
    first_with: np.ndarray  # by score: the first node in a doubly linked list
    after: np.ndarray
    before: np.ndarray
    signature: np.ndarray  # a hash of its list
    first_signed: np.ndarray  # by signature: the first node in a list that `after` links
    marked_by: np.ndarray  # while two lists are compared


_USED, _DONE, _LEAST, _MARK, _FILL = range(5)  # the entries of `tally`


@step
def _enlist(graph: _Graph, node: int, score: int) -> None:
    following = graph.first_with[score]
    graph.score[node], graph.after[node], graph.before[node] = score, following, _NONE
    graph.first_with[score] = node
    if following != _NONE:
        graph.before[following] = node


@step
def _delist(graph: _Graph, node: int) -> None:
    before, after = graph.before[node], graph.after[node]
    if after != _NONE:
        graph.before[after] = before
    if before != _NONE:
        graph.after[before] = after
    else:
        graph.first_with[graph.score[node]] = after


@step
def _gather(graph: _Graph, pool: np.ndarray, pivot: int, end: int) -> int:
    """Append the pivot's neighbours to the pool at `end`, and absorb its elements. Returns the new end."""
    graph.kind[pivot] = _ELEMENT
    own, elements = graph.start[pivot], graph.elements[pivot]
    for position in range(elements + 1):
        first, last = own + elements, own + graph.length[pivot]
        if position < elements:
            element = pool[own + position]
            first, last = graph.start[element], graph.start[element] + graph.length[element]
            graph.kind[element] = _GONE
        for node in pool[first:last]:
            if graph.kind[node] == _NODE and graph.seen_by[node] != pivot:
                graph.seen_by[node] = pivot
                _delist(graph, node)
                pool[end] = node
                end += 1
    return end


@step
def _measure_elements(graph: _Graph, pool: np.ndarray, pivot: int, clique: np.ndarray) -> None:
    for node in clique:
        for element in pool[graph.start[node] : graph.start[node] + graph.elements[node]]:
            if graph.seen_by[element] != pivot:
                graph.seen_by[element], graph.outside[element] = pivot, graph.degree[element]
            graph.outside[element] -= graph.weight[node]


@step
def _prune(graph: _Graph, pool: np.ndarray, pivot: int, node: int) -> int:
    """Drop from the node's list what the new element covers, and add that. Returns its degree beyond the element."""
    start = end = graph.start[node]
    beside, beyond, signature = start + graph.elements[node], 0, 0
    for element in pool[start:beside]:
        if graph.kind[element] == _ELEMENT and graph.outside[element] > 0:
            pool[end] = element
            end, beyond, signature = end + 1, beyond + graph.outside[element], signature + element
        else:
            graph.kind[element] = _GONE
    middle = end
    for other in pool[beside : start + graph.length[node]]:
        if graph.kind[other] == _NODE and graph.seen_by[other] != pivot:
            pool[end] = other
            end, beyond, signature = end + 1, beyond + graph.weight[other], signature + other
    pool[end] = pool[middle]  # there is room: the list has lost the pivot, or one of its elements
    pool[middle] = pivot
    graph.elements[node], graph.length[node] = middle - start + 1, end - start + 1
    graph.signature[node] = signature % len(graph.kind)
    return beyond


@step
def _merge(graph: _Graph, node: int, into: int) -> None:
    graph.weight[into] += graph.weight[node]
    graph.kind[node], graph.owner[node] = _GONE, into


@step
def _merge_twins(graph: _Graph, pool: np.ndarray, node: int, mark: int) -> None:
    """Merge into `node` those after it in its signature's list that have the same neighbours."""
    for entry in pool[graph.start[node] : graph.start[node] + graph.length[node]]:
        graph.marked_by[entry] = mark
    other = graph.after[node]
    while other != _NONE:
        if graph.kind[other] == _NODE and graph.length[other] == graph.length[node]:
            shared = 0
            for entry in pool[graph.start[other] : graph.start[other] + graph.length[other]]:
                shared += graph.marked_by[entry] == mark
            if shared == graph.length[node]:
                _merge(graph, other, node)
        other = graph.after[other]


@step
def _merge_all_twins(graph: _Graph, pool: np.ndarray, clique: np.ndarray, tally: np.ndarray) -> None:
    for member in clique:
        node = graph.first_signed[graph.signature[member]]
        graph.first_signed[graph.signature[member]] = _NONE
        while node != _NONE and graph.after[node] != _NONE:
            if graph.kind[node] == _NODE:
                tally[_MARK] += 1
                _merge_twins(graph, pool, node, tally[_MARK])
            node = graph.after[node]


@step
def _rescore(graph: _Graph, clique: np.ndarray, size: int, tally: np.ndarray) -> int:
    """Keep the nodes that are left at the start of `clique`, and return their number. `size` is their weight."""
    kept, left = 0, len(graph.kind) - tally[_DONE]
    for node in clique:
        if graph.kind[node] == _NODE:
            joined = size - graph.weight[node]
            degree = min(graph.degree[node] + joined, left - graph.weight[node])
            mean_fill = max(degree * degree - joined * joined, 0) / graph.weight[node]
            score = int(np.sqrt(mean_fill))
            graph.degree[node], tally[_LEAST] = degree, min(tally[_LEAST], score)
            _enlist(graph, node, score)
            clique[kept] = node
            kept += 1
    return kept


@kernel
def _eliminate(graph: _Graph, pool: np.ndarray, tally: np.ndarray, count: int) -> None:
    """Go on until `count` nodes are eliminated, the pool may overflow, or it is time for a pause."""
    work = 0
    while tally[_DONE] < count and tally[_USED] + count <= len(pool) and work < _WORK_BETWEEN_PAUSES:
        while graph.first_with[tally[_LEAST]] == _NONE:
            tally[_LEAST] += 1
        pivot, start = np.int64(graph.first_with[tally[_LEAST]]), tally[_USED]
        _delist(graph, pivot)
        clique, size = pool[start : _gather(graph, pool, pivot, start)], 0
        _measure_elements(graph, pool, pivot, clique)
        for node in clique:
            work += graph.length[node]
            beyond = _prune(graph, pool, pivot, node)
            if beyond == 0:
                _merge(graph, node, pivot)
            else:
                graph.degree[node], size = min(graph.degree[node], beyond), size + graph.weight[node]
                graph.after[node] = graph.first_signed[graph.signature[node]]
                graph.first_signed[graph.signature[node]] = node
        _merge_all_twins(graph, pool, clique, tally)
        weight = graph.weight[pivot]
        graph.turn[pivot] = tally[_DONE]
        tally[_DONE] += weight
        tally[_FILL] += weight * size + weight * (weight + 1) // 2
        graph.start[pivot], graph.degree[pivot] = start, size
        graph.length[pivot] = _rescore(graph, clique, size, tally)
        tally[_USED] += graph.length[pivot]


@kernel
def _begin(graph: _Graph, starts: np.ndarray, crowded: float) -> int:
    """Nodes with more neighbours than `crowded` would slow every step, and go last. Counts the others."""
    count = 0
    for node in range(len(graph.kind) - 1, -1, -1):
        degree = starts[node + 1] - starts[node]
        graph.start[node], graph.length[node], graph.degree[node] = starts[node], degree, degree
        graph.elements[node], graph.weight[node], graph.turn[node] = 0, 1, len(graph.kind)
        if degree > crowded:
            graph.kind[node] = _GONE
        else:
            graph.kind[node] = _NODE
            _enlist(graph, node, degree)
            count += 1
    return count


@kernel
def _inherit_turns(owner: np.ndarray, turn: np.ndarray) -> None:
    for node in range(len(owner)):
        root = np.int64(node)
        while owner[root] != _NONE:
            root = owner[root]
        turn[node] = turn[root]
        if root != node:
            owner[node] = root


def _crowded(degrees: np.ndarray) -> float:
    """Far above the mean degree, and above all but a few: those that go last make a dense block."""
    size = max(len(degrees), 1)
    far_above, few = max(_FEW, 10 * degrees.sum() / size), int(min(4 * np.sqrt(size), _MOST_BORDER / size))
    above = degrees[degrees > far_above]
    return float(far_above if len(above) <= few else np.sort(above)[-few - 1])


def elimination_order(
    starts: np.ndarray, neighbours: np.ndarray, most_fill: float, pause: Callable[[], None]
) -> np.ndarray | None:
    """The nodes of a symmetric graph with no loops, in order. None if the factor would exceed `most_fill` entries."""
    size = len(starts) - 1
    graph = _Graph(*np.full((len(_Graph._fields), size), _NONE, np.int32))
    degrees, dense = lengths_of(starts), max(_FEW, 10 * np.sqrt(size))
    count = _begin(graph, starts, min(dense, _crowded(degrees)))
    tally = np.array([len(neighbours), 0, 0, 0, np.count_nonzero(degrees > dense) * size // 2])
    pool = neighbours
    while tally[_DONE] < count and tally[_FILL] <= most_fill:
        pause()
        if tally[_USED] + count > len(pool):
            pool = np.concatenate([pool, np.empty(len(pool) // 2 + 4 * size, pool.dtype)])
        _eliminate(graph, pool, tally, count)
    if tally[_FILL] > most_fill:
        return None
    _inherit_turns(graph.owner, graph.turn)
    return np.argsort(graph.turn, kind="stable")
