"""Minimises cᵀx over a box and the graph {(x, r): Ax = r}, an epoch at a time. When to stop is the caller's matter."""

import math
from dataclasses import dataclass

import numpy as np

from ...problems.lp import Vector
from ..base import OutOfTime, Request
from ..cholesky.entries import Entries
from ..cholesky.normal import NormalEquations
from .metric import Learning, refresh_slopes, reweigh
from .recipe import Recipe
from .scaling import equilibrate
from .steps import Graph, State, factored_steps, iterative_step

_EPOCH_OVERHEAD = 2e4  # in the units of cholesky/choice.py, as is the next
_COST_BETWEEN_PAUSES = 2e7
_FACTORS_TO_SAVE = 3  # conjugate gradients give way to a costly factor once they have cost this many
_ITERATIVE_RANGE = 30.0  # wider weights would slow the conjugate gradients more than they help
_ITERATIVE_EPOCH = 10
_FAR, _LEAN = 1e3, 1e-14
_FIXED_WEIGHT = 0.1  # times the least: next to immovable, yet dependent rows still factorise


@dataclass(frozen=True)
class Task:
    """The engine scales `by_rows` in place."""

    by_rows: Entries
    cost: Vector
    lower: Vector  # of the columns, and then of the rows
    upper: Vector


def _size(magnitudes: Vector, outlier: float) -> float:
    """The Euclidean length, with no entry counted at more than `outlier` times their geometric mean."""
    entries = magnitudes[magnitudes > 0]
    if len(entries) == 0:
        return 0.0
    entries = np.minimum(entries, outlier * math.exp(np.log(entries).sum() / len(entries)))
    return math.sqrt(entries @ entries)


class Engine:
    """Its constructor and `run_epoch` raise OutOfTime soon after the request has expired."""

    def __init__(self, task: Task, recipe: Recipe, request: Request) -> None:
        self.recipe, self.request, self.columns = recipe, request, len(task.cost)
        self.row_scales, self.column_scales = equilibrate(task.by_rows, self.columns, recipe.scaling_passes)
        self.equations = equations = NormalEquations(task.by_rows, self.columns, self._pause, recipe.searches)
        room = np.zeros((6, len(equations.place)))
        self.graph = Graph(equations.by_rows, equations.by_columns, equations.place, equations.kept, room)
        self.state = State(*np.zeros((len(State._fields), len(task.lower))))
        scales = np.concatenate([1 / self.column_scales, self.row_scales])
        self.state.lower[:], self.state.upper[:] = task.lower * scales, task.upper * scales
        self.cost = task.cost * self.column_scales
        self.cost_scale = self._bounds_size() / (_size(np.abs(self.cost), recipe.outlier) or 1.0)
        self.state.cost[: self.columns] = self.cost_scale * self.cost

        factor_cost, solve_cost = equations.factor_cost, equations.solve_cost
        self.pass_cost = 1.1 * len(task.by_rows.values) + 1.5 * len(task.lower) + 200
        self.step_cost, self.factor_cost = self.pass_cost + solve_cost, factor_cost
        self.iterative_budget = _FACTORS_TO_SAVE * factor_cost if factor_cost > recipe.costly_factor else 0.0
        if not equations.has_pattern:
            self.iterative_budget = math.inf
        self.steps = self.epochs = self.restarts = 0
        self.start_from(np.zeros(len(task.lower)), np.zeros(len(task.lower)))

    def _pause(self) -> None:
        if self.request.expired():
            raise OutOfTime

    def _bounds_size(self) -> float:
        """‖b‖₂; failing that, the same of the columns' bounds."""
        bounds = np.abs([self.state.lower, self.state.upper])
        largest = np.where(bounds < np.inf, bounds, 0.0).max(axis=0)
        return _size(largest[self.columns :], self.recipe.outlier) or _size(largest, self.recipe.outlier) or 1.0

    @property
    def is_iterative(self) -> bool:
        return self.iterative_budget > 0

    def start_from(self, point: Vector, slopes: Vector) -> None:
        """With all weights at 1."""
        state = self.state
        state.inside[:] = state.z[:] = np.minimum(np.maximum(point, state.lower), state.upper)
        state.slopes[:], state.move[:], state.clipped[:] = slopes, 0.0, 0.0
        state.weights[:] = np.where(state.lower == state.upper, _FIXED_WEIGHT / self.recipe.weight_range, 1.0)
        state.z[:] -= state.weights * slopes
        self.last_epoch = 0

    def restart(self, point: Vector, slopes: Vector, recipe: Recipe, factor: float) -> None:
        """From an earlier `inside` and `slopes`, with the cost multiplied by `factor`."""
        self.cost_scale, self.recipe, self.restarts = self.cost_scale * factor, recipe, self.restarts + 1
        self.start_from(point, factor * slopes)
        self.state.cost[: self.columns] = self.cost_scale * self.cost
        self.state.cost[: self.columns] -= self._lean()

    def _lean(self) -> Vector:
        """A reduced cost that should be 0 is charged to the bound that its rounding error points at, which may be huge.

        With this taken off the cost, the errors point at the nearer bound.
        """
        state, matrix, own = self.state, self.graph.by_rows, slice(self.columns)
        duals = np.zeros(len(self.graph.place))
        duals[self.graph.place[: self.equations.rows]] = state.slopes[self.columns :]
        terms = np.bincount(matrix.indices, np.abs(matrix.values * duals[matrix.lines]), self.columns)
        below, above = (state.inside - state.lower)[own], (state.upper - state.inside)[own]
        side = np.select([above > _FAR * below, below > _FAR * above], [1.0, -1.0])
        return _LEAN * side * (terms + np.abs(state.cost[own]))

    def run_epoch(self) -> None:
        recipe = self.recipe
        if self.last_epoch and recipe.reweighing > 1:
            weight_range = _ITERATIVE_RANGE if self.is_iterative else recipe.weight_range
            reweigh(self.state, self.last_epoch, Learning(recipe.reweighing, recipe.caution, weight_range))
        refresh_slopes(self.state, self.graph)
        self.last_epoch = self._iterative_epoch() if self.is_iterative else self._factored_epoch()
        self.epochs += 1

    def _factored_epoch(self) -> int:
        recipe, weights = self.recipe, self.state.weights
        self.equations.factorise(weights[: self.columns], weights[self.columns :], recipe.rounding, self._pause)
        in_steps = (self.factor_cost + _EPOCH_OVERHEAD) / self.step_cost
        length = recipe.shortest_epoch + int(recipe.epoch_per_factor * in_steps)
        at_once = max(1, int(_COST_BETWEEN_PAUSES / self.step_cost))
        for done in range(0, length, at_once):
            self._pause()
            count = min(at_once, length - done)
            factored_steps(self.state, self.graph, self.equations.factor, recipe.relaxation, count)
            self.steps += count
        return length

    def _iterative_epoch(self) -> int:
        graph, weights, matrix = self.graph, self.state.weights, self.graph.by_rows
        diagonal, row_weights = graph.room[-2:]
        row_weights[:] = 1.0
        row_weights[graph.place[: self.equations.rows]] = weights[self.columns :]
        diagonal[:] = row_weights + np.bincount(matrix.lines, matrix.values**2 * weights[matrix.indices], len(diagonal))
        for _ in range(_ITERATIVE_EPOCH):
            self._pause()
            passes = iterative_step(self.state, graph, self.recipe.relaxation)
            self.iterative_budget -= (1 + passes) * self.pass_cost
            self.steps += 1
        return _ITERATIVE_EPOCH

    def x(self) -> Vector:
        """That of q, which is on the graph, but not yet in the box."""
        return (self.state.inside[: self.columns] + self.state.move[: self.columns]) * self.column_scales

    def y(self) -> Vector:
        return self.state.slopes[self.columns :] * self.row_scales / self.cost_scale

    def details(self) -> dict[str, object]:
        return {
            "path": "iterative" if self.is_iterative else "factored",
            "epochs": self.epochs,
            "restarts": self.restarts,
        }
