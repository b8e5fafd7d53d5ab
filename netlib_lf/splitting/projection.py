"""The projection onto the graph, as the steps need it: the matrix in the factor's order, and the factor.

Light rows and columns may be left out of the factor. They stay in the steps, so that changes no solution, only the
speed. A diagonal that is no smaller stands in for the light columns. A light row answers a step late, which is stable
if the weights of its columns are kept small enough.
"""

from itertools import accumulate, pairwise

import numpy as np

from .arrays import Vector
from .cholesky.choice import Analysis, Pause, analysis_within
from .cholesky.entries import INDEX, Entries, allocated, part_of, product, transposed, transposed_product
from .cholesky.normal import NormalEquations
from .steps import BACKWARD, BARRIER, FOLLOW, FORWARD, PHASES, TOP, Graph, State, StepSettings, factored_steps
from .team import Team

_NO_ROWS = allocated(0, 0)
CUT_FROM, _BLOCKS = 500_000, 8  # the entries of the matrix and of a vector
_LINE_WEIGHT = 4  # beside 1 for each of its entries


def _magnitudes(matrix: Entries) -> Entries:
    return matrix._replace(values=np.abs(matrix.values))


def _even_cuts(starts: np.ndarray, blocks: int) -> np.ndarray:
    """Of lines, so that each block has about as much work."""
    work = starts + _LINE_WEIGHT * np.arange(len(starts))
    return np.searchsorted(work, np.arange(blocks + 1) * work[-1] // blocks)


def _cuts(graph: Graph, columns: int) -> np.ndarray:
    heavy, light, kept, places = len(graph.heavy), len(graph.light), len(graph.kept), len(graph.by_rows.starts) - 1
    size = columns + heavy + light
    if size + len(graph.by_rows.values) + len(graph.light_rows.values) < CUT_FROM:
        return np.array([[0, size], [0, columns], [0, heavy], [0, kept], [0, places], [0, light]])
    coordinates = _even_cuts(np.pad(graph.by_columns.starts, (0, heavy + light), "edge"), _BLOCKS)
    return np.array(
        [
            *(coordinates, np.minimum(coordinates, columns)),
            *(np.searchsorted(graph.heavy, coordinates), np.searchsorted(graph.kept, coordinates)),
            *(_even_cuts(graph.by_rows.starts, _BLOCKS), _even_cuts(graph.light_rows.starts, _BLOCKS)),
        ]
    )


class Projection:
    """`heavy` are the coordinates of the rows of `by_rows`, and `light` of those that are not in the factor.

    By default every row is in the factor. With no `analysis`, there is none.
    """

    def __init__(
        self,
        by_rows: Entries,
        columns: int,
        analysis: Analysis | None,
        heavy: np.ndarray | None = None,
        light: np.ndarray = _NO_ROWS.indices,
        light_rows: Entries = _NO_ROWS,
    ) -> None:
        self.columns, self.equations = columns, NormalEquations(by_rows, columns, analysis)
        graph = Graph(
            by_rows=self.equations.by_rows,
            by_columns=self.equations.by_columns,
            heavy=np.arange(columns, columns + self.equations.rows, dtype=INDEX) if heavy is None else heavy,
            place=self.equations.place,
            kept=self.equations.kept,
            light=light,
            light_rows=light_rows,
            light_columns=transposed(light_rows, columns) if len(light) else _NO_ROWS,
            light_changes=np.empty(len(light)),
            workspace=np.zeros((6, self.equations.room)),
            cuts=_NO_ROWS.starts,
            lengths=_NO_ROWS.values,
        )
        cuts = _cuts(graph, columns)
        self.graph = graph._replace(cuts=cuts, lengths=np.empty(cuts.shape[1] - 1))
        blocks = dict.fromkeys(PHASES, cuts.shape[1] - 1) | {TOP: 1, BARRIER: 1}
        blocks[FORWARD] = blocks[BACKWARD] = self.equations.blocks
        blocks[FOLLOW] *= len(light) > 0
        self.blocks = blocks  # by phase
        self.tasks = np.array([(phase, block) for phase in PHASES for block in range(blocks[phase])])

    def factorise(self, state: State, regularisation: float, pause: Pause, team: Team) -> None:
        self.graph.workspace[0] = 0.0  # a breakdown may have left NaN in a blank place
        self.equations.factorise(*self._weights(state), regularisation, pause, team)

    def _weights(self, state: State) -> tuple[Vector, Vector]:
        return state.weights[: self.columns], state.weights[self.columns :]

    def take_steps(
        self, state: State, step_settings: StepSettings, mu_state: Vector, left: int, count: int, team: Team
    ) -> None:
        """`count` of those that are `left` in the epoch."""
        given = state, self.graph, self.equations.factor, step_settings, mu_state
        if team.size == 1 or len(self.tasks) < len(PHASES):
            factored_steps(*given, left, count, self.tasks)
            return

        def run(task: tuple[int, int], member: int) -> None:
            factored_steps(*given, task[0], 1, self.tasks[task[1] : task[1] + 1])

        for remaining in range(left, left - count, -1):
            for begin, end in pairwise(accumulate(self.blocks.values(), initial=0)):
                team.share(run, [(remaining, k) for k in range(begin, end)])

    def precondition(self, state: State) -> None:
        """For conjugate gradients."""
        graph, weights, matrix = self.graph, state.weights, self.graph.by_columns
        diagonal, row_weights = graph.workspace[-2:]
        graph.workspace[1], row_weights[:] = 0.0, 1.0
        row_weights[graph.place[: len(graph.heavy)]] = weights[graph.heavy]
        diagonal[:] = row_weights + transposed_product(matrix._replace(values=matrix.values**2), weights, len(diagonal))


class ThinProjection(Projection):
    """`is_heavy` has an entry for each column, and then for each row. Only those are in the factor."""

    def __init__(self, by_rows: Entries, is_heavy: np.ndarray, whole: Analysis, reorders: bool, pause: Pause) -> None:
        columns = len(is_heavy) - len(by_rows.starts) + 1
        heavy, light = is_heavy[columns:].nonzero()[0], (~is_heavy[columns:]).nonzero()[0]
        self.is_heavy_column, every_column = is_heavy[:columns], np.ones(columns, bool)
        part = part_of(by_rows, heavy, self.is_heavy_column)
        analysis, self.is_reordered = analysis_within(whole, part, heavy, columns, reorders, pause)
        super().__init__(
            *(part_of(by_rows, heavy, every_column), columns, analysis),
            *((columns + heavy).astype(INDEX), (columns + light).astype(INDEX), part_of(by_rows, light, every_column)),
        )
        self.of_columns, self.of_light_rows = _magnitudes(self.graph.by_columns), _magnitudes(self.graph.light_rows)
        self.light_column_sums = product(self.of_columns, np.ones(self.equations.size)) * ~self.is_heavy_column
        self.light_row_sums = product(self.of_light_rows, np.ones(columns))

    def _restrain(self, state: State) -> Vector:
        """Lower the columns' weights to what the light rows allow, and return them."""
        own, stiffness = slice(self.columns), self.light_row_sums / state.weights[self.graph.light]
        weights = np.minimum(state.weights[own], 1 / transposed_product(self.of_light_rows, stiffness, self.columns))
        nearest = np.clip(state.z[own], state.lower[own], state.upper[own])
        state.z[own] = nearest + (state.z[own] - nearest) * (weights / state.weights[own])
        state.weights[own] = weights
        return weights

    def _weights(self, state: State) -> tuple[Vector, Vector]:
        graph, of_columns = self.graph, self._restrain(state)
        stand_in = transposed_product(self.of_columns, of_columns * self.light_column_sums, self.equations.size)
        return of_columns, state.weights[graph.heavy] + stand_in[graph.place[: len(graph.heavy)]]
