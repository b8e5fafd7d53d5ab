"""Puts each vertex to adr's own stopping test, and makes an answer of the best that passes."""

import math

import numpy as np

from ...checks.duality import HUGE, certificate_quality
from ...checks.rule import FAR, within
from ...problems.lp import LinearProgram, Vector
from ...splitting.arrays import BETWEEN, LOWER, UPPER, ArrayLP, Point, Sides
from ...splitting.cholesky.entries import product, transposed_product
from ...splitting.presolve.stages import Presolved
from ..adr.stopping import StoppingTest
from ..base import OptimalBasis, Request, Result, Status

_SHARP = 1e-9  # a vertex that breaks a row or a column by a larger share of its terms is worth more pivots
_WORDS = np.array(["lower", "basic", "upper", "zero"])  # by side, from LOWER
_ZERO = 3


def _sides_by_size(values: Vector, lower: Vector, upper: Vector, multipliers: Vector) -> np.ndarray:
    return np.select([multipliers >= values - lower, -multipliers >= upper - values], [LOWER, UPPER], BETWEEN)


def _reduced_costs(model: ArrayLP, y: Vector) -> Vector:
    return model.cost - transposed_product(model.by_rows, y, len(model.cost))


def partitioned(model: ArrayLP, x: Vector, y: Vector) -> Point:
    """A bound is taken to hold if its multiplier is larger than the distance to it."""
    columns = _sides_by_size(x, model.lower, model.upper, _reduced_costs(model, y))
    return Point(x, y, Sides(columns, _sides_by_size(product(model.by_rows, x), model.row_lower, model.row_upper, y)))


def _in_words(sides: np.ndarray, lower: Vector, upper: Vector, multipliers: Vector) -> np.ndarray:
    """Where the bounds are equal, the multiplier tells which one holds."""
    places = np.where(lower == upper, np.where(multipliers < 0, UPPER, LOWER), sides) - LOWER
    places[np.isinf(lower) & np.isinf(upper)] = _ZERO
    places[sides == BETWEEN] = BETWEEN - LOWER
    return _WORDS[places]


class BestVertex:
    def __init__(self, lp: LinearProgram, model: ArrayLP, request: Request) -> None:
        self.lp, self.model, self.stopping = lp, model, StoppingTest(lp, model, request)
        self.vertex: Point | None = None
        self.dearest = math.inf  # the highest cost at which a vertex is believed

    @property
    def is_found(self) -> bool:
        return self.vertex is not None

    def fall_back_on(self, presolved: Presolved, point: Point) -> None:
        """If the time runs out before a vertex has passed."""
        self.interior = lambda: (presolved.whole_x(point.x), presolved.whole_y(point.y))

    def expect(self, x: Vector) -> None:
        """No vertex may cost far more than this optimum. On an ill-conditioned LP such a one could still pass."""
        cost = float(self.model.cost @ x)
        self.dearest = cost + FAR * self.stopping.tol * (1 + abs(cost))

    def expect_no_optimum(self) -> None:
        self.dearest = -math.inf

    def _snapped(self, vertex: Point) -> Point:
        """Postsolve leaves rounding errors in what should be exactly at a bound, or exactly 0."""
        model, sides = self.model, vertex.sides
        bounds = np.where(sides.columns == LOWER, model.lower, model.upper)
        x = np.where(sides.columns == BETWEEN, vertex.x, np.where(np.isfinite(bounds), bounds, 0.0))
        is_idle = (sides.rows == BETWEEN) | np.isinf(np.where(vertex.y > 0, model.row_lower, model.row_upper))
        return Point(np.minimum(np.maximum(x, model.lower), model.upper), np.where(is_idle, 0.0, vertex.y), sides)

    def _is_lost_to_rounding(self, vertex: Point) -> bool:
        """At a bound that stands for infinity, the rule excuses almost any error as rounding."""
        model, sides, tol = self.model, vertex.sides, self.stopping.tol
        row_bounds = np.where(sides.rows == LOWER, model.row_lower, model.row_upper)
        held = np.abs(np.append(vertex.x[sides.columns != BETWEEN], row_bounds[sides.rows != BETWEEN]))
        return bool(held.max(initial=0.0) >= HUGE) and self.stopping.screen.estimate() > tol

    def is_sharp(self, vertex: Point) -> bool:
        """Whether it passes, and needs no more pivots. The last that passes is kept, as tolerances only tighten."""
        vertex = self._snapped(vertex)
        if self.model.cost @ vertex.x > self.dearest or not self.stopping.passes(vertex.x, vertex.y):
            return False
        if self._is_lost_to_rounding(vertex):
            return False
        self.vertex = vertex
        return not self.stopping.screen.is_off_by(_SHARP)

    def is_feasible(self, x: Vector) -> bool:
        quality = certificate_quality(self.lp, x, None)
        return within(quality.worst_row, self.stopping.tol) and within(quality.primal_residual, self.stopping.tol)

    def result(self) -> Result:
        lp, model = self.lp, self.model
        if self.vertex is None:
            x, y = self.interior()
            return Result(x, Status.TIME_LIMIT, y=lp.sign * y, objective=lp.objective(x))
        x, y, sides = self.vertex
        basis = OptimalBasis(
            columns=_in_words(sides.columns, model.lower, model.upper, _reduced_costs(model, y)),
            rows=_in_words(sides.rows, model.row_lower, model.row_upper, y),
        )
        return Result(x + 0.0, y=lp.sign * y + 0.0, objective=lp.objective(x), basis=basis)  # with no −0.0
