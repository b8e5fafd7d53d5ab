"""Which linear system to factorise, and in which order.

The usual one keeps only the long columns of A as unknowns. Where its factor is costly enough to be worth the search, we
also try keeping all but the short columns, which is nearly the augmented system, and then nested dissection. All costs
are estimates from sizes, very roughly in nanoseconds. No clock is read, so runs repeat exactly.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ..compiled import kernel
from .entries import INDEX, Entries, lengths_of, transposed
from .ordering import elimination_order
from .pattern import Pattern, analyse

try:
    import pymetis

    HAS_METIS = True
except ImportError:  # no wheel for Windows or Linux on Arm. Costly factors then keep the order by minimum degree.
    HAS_METIS = False

Pause = Callable[[], None]  # called often in long work, which it may end by raising
Adjacency = tuple[np.ndarray, np.ndarray]  # where each node's neighbours start, and those

_MOST_EDGES = 1e9  # the ordering counts them in 32 bits
_WORK_BETWEEN_PAUSES = 20_000_000
_SHORT = 5  # entries of a column
_FEW_EDGES = 10_000
_FAR_FEWER, _ALIKE = 1.9, 0.05
_HOPE = 1.5  # a search may be expected to save this many factorisations
_PLAINLY_BETTER = 0.8  # the fewer columns are kept, the less rounding matters
_LONGEST_DISSECTION = 3e9  # METIS cannot pause


def long_columns(by_rows: Entries, by_columns: Entries) -> np.ndarray:
    """A mask of the few that are far longer than the rest; in a tall matrix, of nearly all."""
    lengths = lengths_of(by_columns.starts)
    is_long = (lengths >= 40) & (lengths * len(lengths) > 4 * len(by_columns.values))
    if is_long.any():
        longest = np.sort(lengths[is_long])[::-1]
        worth_keeping = longest[np.arange(len(longest)) < longest / 2]
        is_long = lengths >= worth_keeping[-1]
    short, row_lengths = lengths[~is_long], lengths_of(by_rows.starts)
    if short @ short > 4 * (row_lengths @ row_lengths):
        return lengths > 3
    return is_long


@kernel
def _link(
    by_rows: Entries,
    by_columns: Entries,
    node_of: np.ndarray,
    seen: np.ndarray,
    starts: np.ndarray,
    neighbours: np.ndarray,
    begin: int,
) -> int:
    """List the neighbours of the rows from `begin`, until it is time for a pause. `node_of` is 0 for a short column."""
    rows, end, work = len(seen), starts[begin], 0
    for row in range(begin, rows):
        if work > _WORK_BETWEEN_PAUSES:
            return row
        seen[row], unseen = row, rows - 1
        for column in by_rows.indices[by_rows.starts[row] : by_rows.starts[row + 1]]:
            if node_of[column]:
                neighbours[end] = node_of[column]
                end += 1
            elif unseen:
                others = by_columns.indices[by_columns.starts[column] : by_columns.starts[column + 1]]
                work += len(others)
                for other in others:
                    is_new = seen[other] != row
                    neighbours[end], seen[other] = other, row
                    end, unseen = end + is_new, unseen - is_new
        starts[row + 1] = end
    return rows


def _graph(
    by_rows: Entries,
    by_columns: Entries,
    kept: np.ndarray,
    most_edges: float,
    pause: Pause,
    most_fill: float = math.inf,
) -> Adjacency | None:
    """None if it has too many edges, each counted at both ends."""
    rows, lengths = len(by_rows.starts) - 1, lengths_of(by_columns.starts)
    kept_lengths, node_of = lengths[kept], np.zeros(len(lengths), INDEX)
    lengths[kept], node_of[kept] = 0, rows + np.arange(len(kept))
    most = min(int(lengths @ lengths), rows**2) + 2 * int(kept_lengths.sum())
    if most > min(2 * most_fill, _MOST_EDGES):
        return None
    starts, neighbours = np.zeros(rows + len(kept) + 1, np.int64), np.empty(most + 1, INDEX)
    seen, done = np.full(rows, -1), 0
    while done < rows:
        pause()
        done = _link(by_rows, by_columns, node_of, seen, starts, neighbours, done)
        if starts[done] > most_edges:
            return None
    if len(kept):
        starts[rows + 1 :] = starts[rows] + np.cumsum(kept_lengths)
        neighbours[starts[rows] : starts[-1]] = by_columns.indices[node_of[by_columns.lines] > 0]
    return starts, neighbours[: starts[-1]]


@dataclass(frozen=True)
class Analysis:
    kept: np.ndarray  # the columns that are unknowns
    lengths: np.ndarray  # of the other columns, and 0 for those
    edges: int
    pattern: Pattern
    place: np.ndarray  # of each row, and then of each kept column
    factor_cost: float
    solve_cost: float


def _analysis(by_columns: Entries, kept: np.ndarray, graph: Adjacency, order: np.ndarray) -> Analysis:
    pattern, place = analyse(*graph, order)
    lengths, fill, nodes = lengths_of(by_columns.starts), pattern.value_start[-1], len(place)
    lengths[kept] = 0
    dense_work = float(lengths_of(pattern.value_start) @ lengths_of(pattern.row_start))
    factor_cost = dense_work / 45 + 0.25 * float(lengths @ (lengths + 6)) + 2.5 * fill + 10 * nodes
    return Analysis(kept, lengths, len(graph[1]), pattern, place, factor_cost, 0.35 * fill + 4 * nodes)


def _by_minimum_degree(
    by_columns: Entries, kept: np.ndarray, graph: Adjacency | None, most_fill: float, pause: Pause
) -> Analysis | None:
    order = None if graph is None else elimination_order(*graph, most_fill, pause)
    return None if graph is None or order is None else _analysis(by_columns, kept, graph, order)


def _ordering_cost(graph: Adjacency) -> float:
    return 1e5 + 1500.0 * len(graph[0]) + 100 * len(graph[1])


def _dissected(by_rows: Entries, by_columns: Entries, analysis: Analysis, pause: Pause) -> Analysis:
    price = 2e6 + 8000 * len(analysis.place) + 100 * analysis.edges
    if not HAS_METIS or price > min(_HOPE * analysis.factor_cost, _LONGEST_DISSECTION):
        return analysis
    graph = _graph(by_rows, by_columns, analysis.kept, math.inf, pause)
    assert graph is not None
    pause()
    order, _ = pymetis.nested_dissection(adjacency=pymetis.CSRAdjacency(graph[0], graph[1].astype(np.int64)))
    other = _analysis(by_columns, analysis.kept, graph, np.array(order, dtype=np.int64))
    return other if other.factor_cost < analysis.factor_cost else analysis


def _searched(
    by_rows: Entries, by_columns: Entries, usual: np.ndarray, wider: np.ndarray, most_fill: float, pause: Pause
) -> Analysis | None:
    """The system with far fewer edges is nearly always the cheaper. The other is ordered only if much is at stake."""
    wider_graph = _graph(by_rows, by_columns, wider, math.inf, pause, most_fill)
    most_edges = math.inf if wider_graph is None else _FAR_FEWER * len(wider_graph[1])
    usual_graph = _graph(by_rows, by_columns, usual, most_edges, pause, most_fill)
    best = _by_minimum_degree(by_columns, usual, usual_graph, most_fill, pause)
    if best is None:
        return _by_minimum_degree(by_columns, wider, wider_graph, most_fill, pause)
    if wider_graph is None or _HOPE * best.factor_cost < _ordering_cost(wider_graph):
        return best
    if math.isclose(best.edges, len(wider_graph[1]), rel_tol=_ALIKE):
        return best
    other = _by_minimum_degree(by_columns, wider, wider_graph, best.pattern.value_start[-1], pause)
    return other if other is not None and other.factor_cost < _PLAINLY_BETTER * best.factor_cost else best


def cheapest_analysis(
    by_rows: Entries, by_columns: Entries, most_fill: float, pause: Pause, searches: bool
) -> Analysis | None:
    """None if every factor would have over `most_fill` entries."""
    lengths, is_long = lengths_of(by_columns.starts), long_columns(by_rows, by_columns)
    usual, wider, middling = (
        is_long.nonzero()[0],
        (is_long | (lengths > _SHORT)).nonzero()[0],
        lengths[~is_long & (lengths > _SHORT)],
    )
    saves_edges = min(middling @ middling, len(by_rows.starts) ** 2) > 2 * middling.sum() + _FEW_EDGES
    if searches and saves_edges:
        best = _searched(by_rows, by_columns, usual, wider, most_fill, pause)
    else:
        best = _by_minimum_degree(
            by_columns, usual, _graph(by_rows, by_columns, usual, math.inf, pause, most_fill), most_fill, pause
        )
    return _dissected(by_rows, by_columns, best, pause) if searches and best is not None else best


def analysis_within(
    whole: Analysis, part: Entries, rows: np.ndarray, columns: int, reorders: bool, pause: Pause
) -> tuple[Analysis, bool]:
    """For `part`: those rows of the matrix, less some columns. It keeps the whole's order, unless a new one may pay.

    Also returns the next call's `reorders`: whether a new one is so sure to, that the whole's need not be tried.
    """
    by_columns = transposed(part, columns)
    is_left = lengths_of(by_columns.starts)[whole.kept] > 1
    kept, kept_places = whole.kept[is_left], whole.place[len(whole.place) - len(whole.kept) :][is_left]
    graph = _graph(part, by_columns, kept, math.inf, pause)
    assert graph is not None
    if reorders and (new := _by_minimum_degree(by_columns, kept, graph, whole.pattern.value_start[-1], pause)):
        return new, new.factor_cost > _ordering_cost(graph) / 4
    analysis = _analysis(by_columns, kept, graph, np.argsort(np.append(whole.place[rows], kept_places)))
    if analysis.factor_cost < 2 * _ordering_cost(graph):
        return analysis, False
    other = _by_minimum_degree(by_columns, kept, graph, analysis.pattern.value_start[-1], pause)
    if other is None or other.factor_cost >= analysis.factor_cost:
        return analysis, False
    return other, other.factor_cost < analysis.factor_cost / 2
