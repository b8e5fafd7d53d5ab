"""Minimises cᵀx over a box and the graph {(x, r): Ax = r}, an epoch at a time. When to stop is the caller's matter."""

import math
from collections.abc import Callable
from itertools import pairwise

import numpy as np

from .arrays import ArrayLP, Vector
from .cholesky.choice import cheapest_analysis
from .cholesky.entries import transposed
from .metric import FIXED_WEIGHT, Reweighting, middle_weight, refresh_reduced_costs, reweigh
from .pivoted import PivotedProjection
from .projection import Projection, ThinProjection
from .scaling import cost_factor, equilibrate
from .settings import MOST_REGULARISATION, SplittingSettings
from .steps import COORDINATES, MU, OPENING_STEPS, TARGET_MU, State, StepSettings, advance, project_iteratively, reflect
from .team import Team
from .thinning import REBUILDING, Thinning

_EPOCH_OVERHEAD = 2e4  # in the units of cholesky/choice.py, as is the next
_COST_BETWEEN_PAUSES = 2e7
_ITERATIVE_RANGE = 1e3  # wider weights would slow the conjugate gradients more than they help
_ITERATIVE_EPOCH = 10
_ITERATIVE_EPOCHS = 4  # before a costly factor: by then it can be thinned
_CHEAP_PASS = 5e5  # they take up to 500 passes each, so beyond this a factor is costly only in proportion
_STALLED = 0.7  # μ has hardly fallen, if an epoch leaves more than this share
_CENTRING_DECREASE = 0.87
_THINNED_EPOCH = 16  # steps at the least: with a thinned factor they converge more slowly
_THIN_BUDGET = 10  # epochs with the whole factor
_EXPLODED = 1e5
_MORE_REGULARISATION = 100.0
_FAR, _PERTURBATION = 1e3, 1e-14
_WIDE_START = 1e15  # times the largest cost, which is scaled like the bounds
_COSTLY_TO_PIVOT = 1e7  # as cholesky/choice.py estimates our own factor. SuperLU's cannot pause for the time limit.
_PIVOTED_EPOCH = 8


class Interrupted(Exception):
    """The time ran out during long work."""


class Engine:
    """Its constructor and `run_epoch` raise Interrupted soon after `is_out_of_time` turns True."""

    def __init__(
        self, model: ArrayLP, settings: SplittingSettings, is_out_of_time: Callable[[], bool], team: Team
    ) -> None:
        self.team, self.reorders = team, False
        self.settings, self.is_out_of_time, self.columns = settings, is_out_of_time, len(model.cost)
        self.matrix = matrix = model.by_rows._replace(values=model.by_rows.values.copy())
        self.row_scales, self.column_scales = equilibrate(matrix, self.columns, settings.scaling_passes)
        scales = np.concatenate([1 / self.column_scales, self.row_scales])
        self.state = state = State(*np.zeros((len(State._fields), len(scales))))
        state.lower[:] = np.concatenate([model.lower, model.row_lower]) * scales
        state.upper[:] = np.concatenate([model.upper, model.row_upper]) * scales
        self.cost = model.cost * self.column_scales
        self.cost_scale = cost_factor(self.cost, state.lower, state.upper)
        state.cost[: self.columns] = self.cost_scale * self.cost

        self.analysis = cheapest_analysis(
            matrix, transposed(matrix, self.columns), settings.most_fill, self._pause, settings.searches
        )
        self.projection = Projection(matrix, self.columns, self.analysis)
        self.pass_cost = 1.1 * len(matrix.values) + 1.5 * len(scales) + 200
        factor_cost = self.projection.equations.factor_cost
        is_costly = factor_cost > settings.costly_factor * max(1.0, self.pass_cost / _CHEAP_PASS)
        self.iterative_epochs = math.inf if self.analysis is None else _ITERATIVE_EPOCHS * is_costly
        self.thinning = Thinning(matrix, len(scales)) if factor_cost > settings.thins_above * self.pass_cost else None
        self.has_cheap_factor = self.analysis is not None and self.thinning is None
        self.thin_budget = _THIN_BUDGET * self._epoch_cost()
        self.before_thinning: tuple[State, Vector, float] | None = None
        self.steps = self.epochs = self.restarts = 0
        self.work = REBUILDING * self.pass_cost  # of the set-up
        self.start_from(np.zeros(len(scales)), np.zeros(len(scales)))

    def _pause(self) -> None:
        if self.is_out_of_time():
            raise Interrupted

    @property
    def is_iterative(self) -> bool:
        return self.epochs < self.iterative_epochs

    def start_from(self, point: Vector, reduced_costs: Vector) -> None:
        """With all weights at 1."""
        state = self.state
        state.p[:] = state.z[:] = np.minimum(np.maximum(point, state.lower), state.upper)
        state.reduced_costs[:], state.move[:], state.trend[:] = reduced_costs, 0.0, 1.0
        state.weights[:] = np.where(state.lower == state.upper, FIXED_WEIGHT / self.settings.weight_range, 1.0)
        state.z[:] -= state.weights * reduced_costs
        self.mu_state, self.middle, self.stalls, self.has_run = np.zeros(3), 1.0, 0, False
        self.regularisation = self.settings.regularisation

    def restart(self, point: Vector, reduced_costs: Vector, settings: SplittingSettings, factor: float) -> None:
        """From an earlier `p` and `reduced_costs`, with the cost multiplied by `factor`. Thinning ends."""
        self.cost_scale, self.settings, self.restarts = self.cost_scale * factor, settings, self.restarts + 1
        if self.thinning is not None:
            self._stop_thinning()
        self.start_from(point, factor * reduced_costs)
        self.state.cost[: self.columns] = self.cost_scale * self.cost
        self.state.cost[: self.columns] -= self._cost_perturbation()

    @property
    def can_afford_pivoting(self) -> bool:
        return self.analysis is not None and self.analysis.factor_cost < _COSTLY_TO_PIVOT

    def start_wide(self, settings: SplittingSettings) -> None:
        """Anew, with a barrier so wide that it holds any solution, as an interior point method would start."""
        zeros = np.zeros(len(self.state.z))
        self.restart(zeros, zeros, settings, 1.0)
        mu = (_WIDE_START * max(np.abs(self.state.cost).max(initial=0.0), 1.0)) ** 2
        self.mu_state[:] = mu, mu, OPENING_STEPS

    def _cost_perturbation(self) -> Vector:
        """A reduced cost that should be 0 is charged to the bound that its rounding error points at, which may be huge.

        With this taken off the cost, the errors point at the nearer bound.
        """
        state, matrix, own = self.state, self.matrix, slice(self.columns)
        duals = state.reduced_costs[self.columns :]
        terms = np.bincount(matrix.indices, np.abs(matrix.values * duals[matrix.lines]), self.columns)
        below, above = (state.p - state.lower)[own], (state.upper - state.p)[own]
        side = np.select([above > _FAR * below, below > _FAR * above], [1.0, -1.0])
        return _PERTURBATION * side * (terms + np.abs(state.cost[own]))

    def run_epoch(self, is_centring: bool = False) -> None:
        """While centring, μ falls slowly, so that the last few coordinates can catch up and q come into the box."""
        settings, earlier_mu, earlier_steps = self.settings, self.mu_state[MU], self.steps
        if self.has_run:
            self._reweigh()
            self._thin()
        refresh_reduced_costs(self.state, self.matrix)
        step_settings = StepSettings(
            settings.relaxation,
            settings.barrier_share,
            settings.mu_factor,
            _CENTRING_DECREASE if is_centring else settings.mu_decrease,
        )
        if settings.pivots:
            self._pivoted_epoch(step_settings)
        elif self.is_iterative:
            self._iterative_epoch(step_settings)
        else:
            self._factored_epoch(step_settings)
        equations = self.projection.equations
        self.work += equations.factor_cost + (self.steps - earlier_steps) * (self.pass_cost + equations.solve_cost)
        has_fallen = self.mu_state[MU] < _STALLED * earlier_mu or not self.has_run
        self.stalls, self.epochs, self.has_run = 0 if has_fallen else self.stalls + 1, self.epochs + 1, True

    def _reweigh(self) -> None:
        spread = _ITERATIVE_RANGE if self.is_iterative else self.settings.weight_range
        self.middle = middle = middle_weight(self.state, self.middle)
        limits = middle / spread, middle * spread
        reweighting = Reweighting(self.mu_state[MU], self.settings.max_weight_change, *limits, self.stalls)
        if len(cuts := self.projection.graph.cuts[COORDINATES]) == 2:
            reweigh(self.state, reweighting)
        else:
            blocks = [State(*(vector[begin:end] for vector in self.state)) for begin, end in pairwise(cuts)]
            self.team.share(lambda block, _: reweigh(block, reweighting), blocks)

    def _shortest_epoch(self) -> int:
        return (
            max(_THINNED_EPOCH, self.settings.epoch_steps)
            if isinstance(self.projection, ThinProjection)
            else self.settings.epoch_steps
        )

    def _epoch_cost(self) -> float:
        equations = self.projection.equations
        return equations.factor_cost + self._shortest_epoch() * (self.pass_cost + equations.solve_cost)

    def _thin(self) -> None:
        """A thinned factor can mislead the weights for good. So it has a budget, and then all that it did is undone."""
        if self.thinning is None or self.analysis is None or self.is_iterative:
            return
        if self.before_thinning is not None:
            self.thin_budget -= self._epoch_cost()
            if self.thin_budget < 0:
                self.state, self.mu_state, self.middle = self.before_thinning
                self._stop_thinning()
                return
        if self.thinning.chooses_again(self.state, self.middle, self.projection.equations.factor_cost / self.pass_cost):
            if self.before_thinning is None:
                self.before_thinning = State(*np.array(self.state)), self.mu_state.copy(), self.middle
            del self.projection  # or both factors would be in memory at once
            self.projection = ThinProjection(
                self.matrix, self.thinning.is_heavy, self.analysis, self.reorders, self._pause
            )
            self.reorders = self.projection.is_reordered
            self.thin_budget -= REBUILDING * self.pass_cost

    def _stop_thinning(self) -> None:
        del self.projection
        self.thinning, self.projection = None, Projection(self.matrix, self.columns, self.analysis)

    def _factored_epoch(self, step_settings: StepSettings) -> None:
        """Steps that explode show that rounding has spoilt the factor. They are taken again, with a larger diagonal."""
        z, reduced_costs, mu_state = self.state.z.copy(), self.state.reduced_costs.copy(), self.mu_state.copy()
        self._factored_steps(step_settings)
        if self.has_run and not self.mu_state[TARGET_MU] < _EXPLODED * max(mu_state[MU], mu_state[TARGET_MU]):
            self.state.z[:], self.state.reduced_costs[:], self.mu_state[:] = z, reduced_costs, mu_state
            self.regularisation = min(_MORE_REGULARISATION * self.regularisation, MOST_REGULARISATION)
            self._factored_steps(step_settings)
        self.regularisation = max(self.regularisation / 2, self.settings.regularisation)

    def _factored_steps(self, step_settings: StepSettings) -> None:
        settings, equations = self.settings, self.projection.equations
        self.projection.factorise(self.state, self.regularisation, self._pause, self.team)
        step_cost = self.pass_cost + equations.solve_cost
        in_steps = (equations.factor_cost + _EPOCH_OVERHEAD) / step_cost
        at_once = max(1, int(_COST_BETWEEN_PAUSES / step_cost))
        for left in range(self._shortest_epoch() + int(settings.steps_per_factor * in_steps), 0, -at_once):
            self._pause()
            self.projection.take_steps(self.state, step_settings, self.mu_state, left, min(at_once, left), self.team)
            self.steps += min(at_once, left)

    def _pivoted_epoch(self, step_settings: StepSettings) -> None:
        self._pause()
        projection = PivotedProjection(self.matrix, self.columns)
        if not projection.factorise(self.state):
            self._factored_epoch(step_settings)
            return
        for left in range(_PIVOTED_EPOCH, 0, -1):
            projection.step(self.state, step_settings, self.mu_state, left > 1)
            self.steps += 1

    def _iterative_epoch(self, step_settings: StepSettings) -> None:
        self.projection.precondition(self.state)
        for left in range(_ITERATIVE_EPOCH, 0, -1):
            self._pause()
            reflect(self.state, step_settings.barrier_share * self.mu_state[MU])
            project_iteratively(self.state, self.projection.graph)
            advance(self.state, step_settings, self.mu_state, left > 1)
            self.steps += 1

    def x(self) -> Vector:
        """That of q, which is on the graph, but not yet in the box."""
        return (self.state.p[: self.columns] + self.state.move[: self.columns]) * self.column_scales

    def y(self) -> Vector:
        return self.state.reduced_costs[self.columns :] * self.row_scales / self.cost_scale

    def barrier_gap(self) -> float:
        """About how far the soft clip holds the objective from the optimum."""
        return float(len(self.state.z) * self.settings.barrier_share * self.mu_state[MU] / self.cost_scale)

    def objective(self) -> float:
        """At p, and without the constant."""
        return float(self.state.cost @ self.state.p / self.cost_scale)

    def details(self) -> dict[str, object]:
        path = "iterative" if self.is_iterative else "factored"
        return {
            "path": "pivoted" if self.settings.pivots else path,
            "epochs": self.epochs,
            "restarts": self.restarts,
            "threads": self.team.size,
        }
